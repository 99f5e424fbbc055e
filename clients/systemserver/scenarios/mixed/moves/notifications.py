"""Moves on notifications."""

from systemserver.scenarios.mixed.moves.base import Moves, choose
from systemserver.scenarios.mixed.operation import Operation

THEME: dict[str, float] = {"notify-everyone": 2, "post-notification": 2, "cancel-notification": 1}
_IDS = (0, 1)


class NotificationMoves(Moves):
    async def notify_everyone(self, operation: Operation) -> None:
        for user in await self._device.users.list():
            await self._device.notifications.post("To everyone", user=user.id)

    async def post_notification(self, operation: Operation) -> None:
        user = await self._user(operation)
        await self._device.notifications.post("To one", id=choose(operation, _IDS), user=user.id)

    async def cancel_notification(self, operation: Operation) -> None:
        user = await self._user(operation)
        await self._device.notifications.cancel(id=choose(operation, _IDS), user=user.id)
