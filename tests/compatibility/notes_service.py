"""A service of a user's own, so that a recorded device has what one stores."""

from systemserver.services import SystemService


class NotesService(SystemService):
    async def on_start(self):
        self.notes = self.user_store("notes", list[str])

    async def dump(self, args):
        """`dumpsys notes WORD...` adds the words to user 0's."""
        owner = await self.users.require(0)
        if args:
            self.notes.save(owner, [*self.notes.get(owner), *args])
        return " ".join(self.notes.get(owner)) + "\n"
