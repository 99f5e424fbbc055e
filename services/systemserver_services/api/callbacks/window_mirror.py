"""Another process's copy of `window`'s state."""

from systemserver_binder.conditions import Conditions
from systemserver_binder.context import Context
from systemserver_binder.link import Link
from systemserver_protos.window_pb2 import WindowState
from systemserver_protos.window_rpc import WindowListenerServicer, WindowManagerProxy


class WindowMirror(WindowListenerServicer):
    def __init__(self, ctx: Context) -> None:
        self.state = WindowState()
        self.changed = Conditions()
        self._ctx = ctx

    async def follow(self) -> None:
        """Keeps the copy fresh, across restarts of `window`. Never ends."""
        await self._ctx.binder.stay_connected("window", self._register)

    def on_window_state_changed(self, request: WindowState) -> None:
        self.state = request
        self.changed.notify()

    async def _register(self, link: Link) -> None:
        window = link.proxy(WindowManagerProxy)
        await window.register_window_listener(name="mirror", listener=link.export(self))
