"""The `window` process."""

from collections.abc import Awaitable, Sequence
from functools import partial
from typing import Any

from google.protobuf.empty_pb2 import Empty
from msgspec import Struct, structs

from systemserver_binder.link import check_size
from systemserver_protos.common_pb2 import ListenerRegistration, UserId, UserKey
from systemserver_protos.visibility_pb2 import UserDisplay
from systemserver_protos.window_pb2 import (
    KeyguardRequest,
    ScreenPower,
    SwitchId,
    Switching,
    Task,
    Tasks,
    WindowState,
)
from systemserver_protos.window_rpc import WindowListenerProxy, WindowManagerServicer
from systemserver_services.api import (
    DEFAULT_DISPLAY,
    USER_ALL,
    USER_NULL,
    USER_SYSTEM,
    CallbackList,
    Config,
    Context,
    IllegalStateError,
    Service,
    VisibilityListener,
    VisibilitySubscription,
)
from systemserver_services.api.app_intents import short_name
from systemserver_services.window.tasks import TaskList, top_of, without_extras


class Screen(Struct, frozen=True):
    current_user_id: int = USER_SYSTEM
    switching: bool = False
    frozen: bool = False
    keyguard_showing: bool = False
    thawed_switch_id: int = 0
    home_user_id: int = USER_NULL
    lock_count: int = 0
    screen_off_since_ns: int | None = None
    # Each display's id, with the user that it shows.
    other_displays: tuple[tuple[int, int], ...] = ()

    def to_fields(self) -> dict[str, Any]:
        displays = [UserDisplay(display_id=id_, user_id=user) for id_, user in self.other_displays]
        return structs.asdict(self) | {"other_displays": displays}


class WindowManagerService(Service, WindowManagerServicer, VisibilityListener):
    """Every change is journalled before it is acknowledged, so a restart loses nothing."""

    log_tag = "WindowManager"

    def __init__(self, ctx: Context, config: Config) -> None:
        super().__init__(ctx, config)
        self._journal = ctx.journal("screen", Screen)
        self._screen = self._journal.load() or Screen()
        self._tasks = TaskList(ctx)
        self._listeners = CallbackList(ctx, WindowListenerProxy)

    async def on_start(self) -> None:
        if self.config.displays:
            visibility = VisibilitySubscription(self.ctx.binder, "Displays", self)
            self.ctx.work.start_background(visibility.keep)

    async def on_user_stopped(self, user: UserKey) -> None:
        self._tasks.remove_user(user.user_id)

    async def on_displays_changed(self, user_by_display: dict[int, int]) -> None:
        others = (pair for pair in sorted(user_by_display.items()) if pair[0] != DEFAULT_DISPLAY)
        self._change(other_displays=tuple(others))

    def set_current_user(self, request: UserId) -> None:
        if request.user_id != self._screen.current_user_id:
            self._change(current_user_id=request.user_id, home_user_id=USER_NULL)

    def set_switching_user(self, request: Switching) -> None:
        self._change(switching=request.switching)

    def start_freezing_screen(self, request: SwitchId) -> None:
        self._change(frozen=True)

    def stop_freezing_screen(self, request: SwitchId) -> None:
        self._change(frozen=False, thawed_switch_id=request.switch_id)

    def resume_home(self, request: UserId) -> Tasks:
        # `activity` stops waiting for this call after a while, so it may arrive a switch late.
        if request.user_id == self._screen.current_user_id:
            self._change(home_user_id=request.user_id)
        return Tasks(tasks=map(top_of, self._tasks.of(request.user_id)[:1]))

    def move_task_to_front(self, request: Task) -> None:
        # A switch cannot go on until `resume_home` has returned it.
        check_size("an activity's intent", Tasks(tasks=[request]).ByteSize())
        self._tasks.move_to_front(request)

    def remove_tasks(self, request: Tasks) -> None:
        self._tasks.remove(request.tasks)

    def get_tasks(self, request: UserId) -> Tasks:
        return Tasks(tasks=map(without_extras, self._tasks.of(request.user_id)))

    def lock_now(self, request: KeyguardRequest) -> WindowState:
        is_needless = request.unless_showing and self._screen.keyguard_showing
        if self._applies(request) and not is_needless:
            self._change(keyguard_showing=True, lock_count=self._screen.lock_count + 1)
        return self.get_window_state(Empty())

    async def dismiss_keyguard(self, request: KeyguardRequest) -> None:
        seen = self._screen
        if not seen.keyguard_showing or not self._applies(request):
            return
        credential = request.credential if request.HasField("credential") else None
        await self.peers.lock_settings.verify_credential(
            user_id=seen.current_user_id, credential=credential
        )
        now = self._screen
        if (now.current_user_id, now.lock_count) != (seen.current_user_id, seen.lock_count):
            raise IllegalStateError("the screen was locked again, or the user was switched")
        self._change(keyguard_showing=False)

    async def set_screen_on(self, request: ScreenPower) -> None:
        if request.on:
            self._change(screen_off_since_ns=None)
            return
        user_id = self._screen.current_user_id
        lock = await self.peers.lock_settings.is_device_secure(user_id=user_id)
        screen = self._screen
        if screen.screen_off_since_ns is not None:
            return
        locks = not lock.lock_screen_disabled or screen.current_user_id != user_id
        self._change(
            screen_off_since_ns=self.ctx.clock.uptime_ns(),
            keyguard_showing=screen.keyguard_showing or locks,
            lock_count=screen.lock_count + int(locks),
        )

    def get_window_state(self, request: Empty) -> WindowState:
        return WindowState(**self._screen.to_fields())

    def register_window_listener(self, request: ListenerRegistration) -> None:
        self._listeners.add(request, partial(_tell, self._screen))

    async def dump(self, args: Sequence[str]) -> str:
        screen = self._screen
        displays = [(DEFAULT_DISPLAY, screen.current_user_id), *screen.other_displays]
        lines = [
            "WINDOW MANAGER (dumpsys window)",
            f"  mCurrentUserId={screen.current_user_id}",
            f"  mSwitchingUser={str(screen.switching).lower()}",
            f"  mDisplayFrozen={str(screen.frozen).lower()}",
            f"  mKeyguardShowing={str(screen.keyguard_showing).lower()}",
            f"  mAwake={str(screen.screen_off_since_ns is None).lower()}",
            f"  mHomeUserId={screen.home_user_id}",
            *(f"  Display: mDisplayId={id_} userId={user_id}" for id_, user_id in displays),
            *(
                f"  Task: u{task.user_id} {short_name(task.intent.package, task.intent.component)}"
                for task in self._tasks.of(USER_ALL)
            ),
        ]
        return "".join(f"{line}\n" for line in lines)

    def _applies(self, request: KeyguardRequest) -> bool:
        return not request.HasField("user_id") or request.user_id == self._screen.current_user_id

    def _change(self, **changes: object) -> None:
        screen = structs.replace(self._screen, **changes)
        if screen == self._screen:
            return
        self._screen = screen
        self._journal.save(screen)
        fields = structs.asdict(screen) | {"other_displays": list(map(list, screen.other_displays))}
        self.ctx.trace.emit("window_state", **fields)
        self._listeners.tell(partial(_tell, screen))


def _tell(screen: Screen, listener: WindowListenerProxy) -> Awaitable[None]:
    return listener.on_window_state_changed(**screen.to_fields())
