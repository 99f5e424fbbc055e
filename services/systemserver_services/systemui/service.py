"""The `systemui` process."""

from collections.abc import Sequence

import anyio
from google.protobuf.empty_pb2 import Empty

from systemserver_protos.systemui_pb2 import Screen, SwitcherRow, SwitchingDialog
from systemserver_protos.systemui_rpc import SystemUiServicer
from systemserver_protos.window_pb2 import SwitchId, WindowState
from systemserver_protos.window_rpc import WindowListenerServicer, WindowManagerProxy
from systemserver_services.api import Config, Context, Link, Service, UserFlag
from systemserver_services.systemui.tracker import UserTracker


class WindowMirror(WindowListenerServicer):
    def __init__(self) -> None:
        self.state = WindowState()

    async def register(self, link: Link) -> None:
        await link.proxy(WindowManagerProxy).register_window_listener(listener=link.export(self))

    def on_window_state_changed(self, request: WindowState) -> None:
        self.state = request


class SystemUiService(Service, SystemUiServicer):
    """Keeps nothing across a restart: all that it shows, it can ask for again."""

    log_tag = "SystemUI"

    def __init__(self, ctx: Context, config: Config) -> None:
        super().__init__(ctx, config)
        self._tracker = UserTracker(ctx, self.peers)
        self._window = WindowMirror()
        self._dialog = SwitchingDialog()
        self._dismissed_switch_id = 0

    async def on_start(self) -> None:
        self._tracker.start()
        self.ctx.work.start_background(
            lambda: self.ctx.binder.stay_connected("window", self._window.register)
        )

    async def show_user_switching_dialog(self, request: SwitchingDialog) -> None:
        if request.switch_id > self._dialog.switch_id:
            self._dialog = request
        await self._animate()

    async def dismiss_user_switching_dialog(self, request: SwitchId) -> None:
        await self._animate()
        self._dismissed_switch_id = max(self._dismissed_switch_id, request.switch_id)

    def get_screen(self, request: Empty) -> Screen:
        rows = [
            SwitcherRow(user_id=user.id, name=user.name, guest=bool(user.flags & UserFlag.GUEST))
            for user in self._tracker.users
        ]
        return Screen(
            current_user_id=self._tracker.current_user_id,
            dialog=self._dialog_text(),
            keyguard_showing=self._window.state.keyguard_showing,
            users=sorted(rows, key=lambda row: row.guest),
        )

    async def dump(self, args: Sequence[str]) -> str:
        screen = self.get_screen(Empty())
        lines = [
            "SYSTEM UI (dumpsys statusbar)",
            f"  Current user: {screen.current_user_id}",
            f"  Dialog: {screen.dialog or 'none'}",
            f"  Keyguard showing: {str(screen.keyguard_showing).lower()}",
            "  Switcher:",
            *(f"    {row.user_id}: {row.name}" for row in screen.users),
        ]
        return "\n".join(lines) + "\n"

    def _dialog_text(self) -> str | None:
        # A switch does not wait long for us. If its dismissal never came, the thaw stands for it.
        over = max(self._dismissed_switch_id, self._window.state.thawed_switch_id)
        return f"Switching to {self._dialog.user_name}…" if self._dialog.switch_id > over else None

    async def _animate(self) -> None:
        if self.config.animation_s:
            await anyio.sleep(self.config.animation_s)
