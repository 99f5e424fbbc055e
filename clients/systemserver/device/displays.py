"""`device.displays`: which users are visible, and where."""

from contextlib import AbstractAsyncContextManager

from systemserver.device.connection import Connection
from systemserver_services.api import VisibilityListener, VisibilitySubscription


class Displays:
    """Which users are visible, and where. `start_user(user_id, display=...)` shows one."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._service = connection.peers.visibility

    async def users(self) -> dict[int, int]:
        """Each display's user: whoever holds it, or else the current user."""
        found = await self._service.get_visibility()
        return {display.display_id: display.user_id for display in found.displays}

    async def visible_users(self) -> dict[int, int]:
        """The visible users, each with its main display."""
        found = await self._service.get_visibility()
        return {user.user_id: user.display_id for user in found.users}

    async def is_visible(self, user_id: int, *, display: int | None = None) -> bool:
        """Whether the user is visible on that display, or on any."""
        found = await self._service.get_visibility()
        asked = (each for each in found.displays if display in (None, each.display_id))
        return any(user_id in each.visible_user_ids for each in asked)

    async def assign_extra(self, user_id: int, display: int) -> None:
        """Gives a visible user another display, besides its main one."""
        await self._service.assign_user_to_extra_display(user_id=user_id, display_id=display)

    async def unassign_extra(self, user_id: int, display: int) -> None:
        """Takes back a display that `assign_extra` gave."""
        await self._service.unassign_user_from_extra_display(user_id=user_id, display_id=display)

    def listen(self, listener: VisibilityListener) -> AbstractAsyncContextManager[None]:
        """Tells the listener of each change in visibility, for the length of a block."""
        return self._connection.subscribe(
            type(listener).__name__,
            lambda binder, name, token: VisibilitySubscription(binder, name, listener, token),
        )
