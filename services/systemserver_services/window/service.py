"""The `window` process."""

from collections.abc import Sequence
from contextlib import suppress

from google.protobuf.empty_pb2 import Empty
from msgspec import Struct, structs

from systemserver_protos.common_pb2 import UserId
from systemserver_protos.window_pb2 import (
    SwitchId,
    Switching,
    WindowListenerRegistration,
    WindowState,
)
from systemserver_protos.window_rpc import WindowListenerProxy, WindowManagerServicer
from systemserver_services.api import (
    USER_NULL,
    USER_SYSTEM,
    Config,
    Context,
    DeadObjectError,
    Link,
    Service,
    current_caller,
)


class Screen(Struct, frozen=True):
    current_user_id: int = USER_SYSTEM
    switching: bool = False
    frozen: bool = False
    keyguard_showing: bool = False
    thawed_switch_id: int = 0
    home_user_id: int = USER_NULL


class WindowManagerService(Service, WindowManagerServicer):
    """Every change is journalled before it is acknowledged, so a restart loses nothing."""

    log_tag = "WindowManager"

    def __init__(self, ctx: Context, config: Config) -> None:
        super().__init__(ctx, config)
        self._journal = ctx.journal("screen", Screen)
        self._screen = self._journal.load() or Screen()
        self._listeners: dict[Link, WindowListenerProxy] = {}

    async def set_current_user(self, request: UserId) -> None:
        if request.user_id != self._screen.current_user_id:
            await self._change(current_user_id=request.user_id, home_user_id=USER_NULL)

    async def set_switching_user(self, request: Switching) -> None:
        await self._change(switching=request.switching)

    async def start_freezing_screen(self, request: SwitchId) -> None:
        await self._change(frozen=True)

    async def stop_freezing_screen(self, request: SwitchId) -> None:
        await self._change(frozen=False, thawed_switch_id=request.switch_id)

    async def resume_home(self, request: UserId) -> None:
        # `activity` stops waiting for this call after a while, so it may arrive a switch late.
        if request.user_id == self._screen.current_user_id:
            await self._change(home_user_id=request.user_id)

    async def lock_now(self, request: Empty) -> None:
        await self._change(keyguard_showing=True)

    async def dismiss_keyguard(self, request: Empty) -> None:
        await self._change(keyguard_showing=False)

    def get_window_state(self, request: Empty) -> WindowState:
        return WindowState(**structs.asdict(self._screen))

    async def register_window_listener(self, request: WindowListenerRegistration) -> None:
        link = current_caller().link
        if link not in self._listeners:
            link.link_to_death(lambda: self._forget(link))
        self._listeners[link] = link.proxy(WindowListenerProxy, request.listener)
        await self._tell(self._listeners[link])

    async def dump(self, args: Sequence[str]) -> str:
        screen = self._screen
        return (
            "WINDOW MANAGER (dumpsys window)\n"
            f"  mCurrentUserId={screen.current_user_id}\n"
            f"  mSwitchingUser={str(screen.switching).lower()}\n"
            f"  mDisplayFrozen={str(screen.frozen).lower()}\n"
            f"  mKeyguardShowing={str(screen.keyguard_showing).lower()}\n"
            f"  mHomeUserId={screen.home_user_id}\n"
        )

    async def _change(self, **changes: object) -> None:
        screen = structs.replace(self._screen, **changes)
        if screen == self._screen:
            return
        self._screen = screen
        self._journal.save(screen)
        self.ctx.trace.emit("window_state", **structs.asdict(screen))
        for listener in list(self._listeners.values()):
            await self._tell(listener)

    async def _tell(self, listener: WindowListenerProxy) -> None:
        # A listener that has died is sent the state when it registers again.
        with suppress(DeadObjectError):
            await listener.on_window_state_changed(**structs.asdict(self._screen))

    def _forget(self, link: Link) -> None:
        del self._listeners[link]
