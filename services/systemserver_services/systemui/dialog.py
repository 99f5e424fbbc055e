"""The "Switching to…" dialog, which covers the screen during a switch."""

import anyio

from systemserver_protos.systemui_pb2 import (
    SwitchingDialog,
)
from systemserver_services.api.callbacks.window_mirror import WindowMirror


class SwitchDialog:
    """Calls may come late or twice, so it goes by the switches' ids, which only rise."""

    def __init__(self, animation_s: float, window: WindowMirror) -> None:
        self._animation_s = animation_s
        self._window = window
        self._latest = SwitchingDialog()
        self._dismissed_switch_id = 0

    @property
    def text(self) -> str | None:
        # A switch does not wait long for us. If its dismissal never came, the thaw stands for it.
        over = max(self._dismissed_switch_id, self._window.state.thawed_switch_id)
        return f"Switching to {self._latest.user_name}…" if self._latest.switch_id > over else None

    async def show(self, request: SwitchingDialog) -> None:
        if request.switch_id > self._latest.switch_id:
            self._latest = request
        await self._fade()

    async def dismiss(self, switch_id: int) -> None:
        await self._fade()
        self._dismissed_switch_id = max(self._dismissed_switch_id, switch_id)

    async def _fade(self) -> None:
        if self._animation_s:
            await anyio.sleep(self._animation_s)
