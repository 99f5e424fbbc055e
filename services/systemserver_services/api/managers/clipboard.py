"""`device.clipboard`, and an app's `context.clipboard`."""

from systemserver_binder.binder import Binder, TokenSource
from systemserver_protos.clipboard_rpc import ClipboardManagerProxy


class Clipboard:
    """`user` defaults to the caller's own. Another needs INTERACT_ACROSS_USERS_FULL."""

    def __init__(self, binder: Binder, token_source: TokenSource | None = None) -> None:
        self._service = binder.proxy(ClipboardManagerProxy, "device_policy", token_source)

    async def set(self, text: str, *, user: int | None = None) -> None:
        """The rest of the user's profile group gets it too, as far as restrictions allow."""
        await self._service.set_primary_clip(user_id=user, text=text)

    async def get(self, *, user: int | None = None) -> str | None:
        """None if there is no clip, or the user is locked or stopped."""
        clip = await self._service.get_primary_clip(user_id=user)
        return clip.text if clip.HasField("text") else None

    async def clear(self, *, user: int | None = None) -> None:
        await self._service.set_primary_clip(user_id=user)
