from systemserver import apps


class Reminders(apps.ContentProvider):
    async def call(self, method, values):
        return {"key": (await self.context.notifications.post(method)).key}
