"""Android's SystemServiceManager: tells each service, in boot order, of a user's progress."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial

import anyio

from systemserver_protos.system_service_rpc import SystemServiceProxy
from systemserver_services.activity.state import State, UserRun
from systemserver_services.api import (
    Config,
    Context,
    DeadObjectError,
    SystemServerError,
    UserEvent,
    UserState,
    describe,
    repeat,
)
from systemserver_services.api.roster import CORE_NAMES, services_of

Callback = Callable[[SystemServiceProxy], Awaitable[None]]

# The word in "Calling on...User", by the word in the event tag.
_LOG_WORDS = {
    "starting": "Start",
    "switching": "Switch",
    "unlocking": "Unlocking",
    "unlocked": "Unlocked",
    "relocked": "Relocked",
    "stopping": "Stop",
    "stopped": "Cleanup",
    "completed_event": "CompletedEvent",
}


@dataclass
class _RecentEvents:
    events: UserEvent
    timer: anyio.CancelScope


class ServiceCallbacks:
    def __init__(self, ctx: Context, config: Config, state: State) -> None:
        self.names = [spec.name for spec in services_of(config) if spec.gets_user_callbacks]
        self.added_names = [name for name in self.names if name not in CORE_NAMES]
        self._ctx = ctx
        self._timeouts = config.timeouts
        self._state = state
        self._log = ctx.log.tagged("SystemServiceManager")
        self._recent: dict[int, _RecentEvents] = {}

    def announce(self, what: str, user_id: int, *event_values: int) -> None:
        self._log.event(f"ssm_user_{what}", *(event_values or [user_id]))
        self._log.info(f"Calling on{_LOG_WORDS[what]}User {user_id}")

    async def call(self, what: str, callback: Callback, service: str) -> None:
        """Only a death is raised, so that the call is repeated. Other errors are only logged."""
        began = anyio.current_time()
        try:
            await callback(self._ctx.binder.proxy(SystemServiceProxy, service))
        except DeadObjectError:
            raise
        except SystemServerError as error:
            self._log.error(f"Failure reporting {what} to service {service}: {describe(error)}")
        took_s = anyio.current_time() - began
        if took_s > self._timeouts.slow_service:
            self._log.warning(
                f"Service {service} took {took_s * 1000:.0f} ms in on{_LOG_WORDS[what]}User"
            )

    def schedule_completed_event(self, run: UserRun, event: UserEvent) -> None:
        """It is a hint, and is not journalled: a crash of `activity` drops it."""
        is_quick = event is UserEvent.UNLOCKED and run.user_id != self._state.current_user_id
        timeouts = self._timeouts
        delay_s = (
            timeouts.background_user_completed_event if is_quick else timeouts.user_completed_event
        )
        deadline = anyio.current_time() + delay_s
        if (recent := self._recent.get(run.user_id)) is not None:
            recent.events |= event
            recent.timer.deadline = deadline
        else:
            self._recent[run.user_id] = _RecentEvents(event, anyio.CancelScope(deadline=deadline))
            self._ctx.work.start_background(partial(self._send_completed_event, run.user_id))

    async def _send_completed_event(self, user_id: int) -> None:
        with self._recent[user_id].timer:
            await anyio.sleep_forever()
        events = self._still_true(user_id, self._recent.pop(user_id).events)
        if not events:
            return
        serial = self._state.runs[user_id].serial

        async def callback(service: SystemServiceProxy) -> None:
            if self._state.is_running(user_id):
                await service.on_user_completed_event(user_id=user_id, serial=serial, events=events)

        self.announce("completed_event", user_id, user_id, int(events))
        with self._ctx.work.begin(f"user {user_id}: completed event"):
            for name in self.names:
                call = partial(self.call, "completed_event", callback, name)
                await repeat(self._ctx, f"telling {name} of a completed event", call)

    def _still_true(self, user_id: int, events: UserEvent) -> UserEvent:
        if not self._state.is_running(user_id):
            return UserEvent(0)
        if self._state.runs[user_id].state is not UserState.RUNNING_UNLOCKED:
            events &= ~UserEvent.UNLOCKED
        if self._state.current_user_id != user_id:
            events &= ~UserEvent.SWITCHING
        return events
