"""The started users: accepting starts and stops, and keeping their number within the limit."""

from collections.abc import Iterator

from systemserver_protos.common_rpc import OperationListenerProxy
from systemserver_services.activity.life import Life
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.state import StartMode, UserRun
from systemserver_services.api import (
    USER_SYSTEM,
    IllegalArgumentError,
    Listeners,
    ServiceSpecificError,
    UserState,
)
from systemserver_services.api.users import StopRefusal


class Lives:
    """Every method changes the state without waiting. The caller commits."""

    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._state = parts.state
        self._lives: dict[int, Life] = {}

    def __getitem__(self, user_id: int) -> Life:
        return self._lives[user_id]

    def recover(self) -> None:
        for run in self._state.runs.values():
            self._launch(run)
        if not self._state.runs:
            self._begin(UserRun(USER_SYSTEM, serial=0, flags=0, mode=StartMode.AT_BOOT))

    def is_past_saving(self, user_id: int) -> bool:
        """The user is in a stop that a start can no longer cancel."""
        run = self._state.runs.get(user_id)
        return run is not None and run.state in (UserState.SHUTDOWN, None)

    def start(
        self,
        user_id: int,
        serial: int,
        flags: int,
        mode: StartMode,
        listener: OperationListenerProxy | None = None,
    ) -> None:
        is_foreground = mode is StartMode.FOREGROUND
        self._parts.ctx.log.event("uc_start_user_internal", user_id, int(is_foreground), 0)
        life = self._lives.get(user_id)
        if life is None:
            run = UserRun(user_id, serial, flags, mode)
            run.may_start = run.may_boot = not is_foreground
            life = self._begin(run)
        elif life.record.is_being_removed:
            raise IllegalArgumentError(f"User {user_id} is being removed")
        else:
            life.request_start()
        life.start_listeners.add(listener)
        self._touch(user_id)
        if not is_foreground:
            self._touch(self._state.current_user_id)

    def make_current(self, user_id: int) -> None:
        self._state.current_user_id = user_id
        self._touch(user_id)

    def stop(
        self,
        user_id: int,
        listener: OperationListenerProxy | None = None,
        *,
        for_removal: bool = False,
    ) -> None:
        if user_id < 0:
            raise IllegalArgumentError(f"Can't stop invalid user {user_id}")
        if user_id == USER_SYSTEM:
            raise ServiceSpecificError("System user cannot be stopped", StopRefusal.IS_SYSTEM)
        if self._state.is_in_front(user_id):
            raise ServiceSpecificError("Can't stop current user", StopRefusal.IS_CURRENT)
        life = self._lives.get(user_id)
        if life is None:
            nothing_to_wait_for = Listeners(self._parts.ctx)
            nothing_to_wait_for.add(listener)
            nothing_to_wait_for.finish()
            return
        life.record.is_being_removed |= for_removal
        life.stop_listeners.add(listener)
        life.request_stop()

    def stop_the_excess(self) -> None:
        """The limit is soft: it refuses no start, and spares user 0 and whoever is in front."""
        running = [user_id for user_id, run in self._state.runs.items() if run.is_running]
        excess = max(len(running) - self._parts.config.max_running_users, 0)
        for user_id in list(self._stoppable(running))[:excess]:
            self._parts.ctx.log.info(f"Too many running users ({len(running)}). Stopping {user_id}")
            self.stop(user_id)

    def _stoppable(self, user_ids: list[int]) -> Iterator[int]:
        return (
            each for each in user_ids if each != USER_SYSTEM and not self._state.is_in_front(each)
        )

    def _touch(self, user_id: int) -> None:
        self._state.runs[user_id] = self._state.runs.pop(user_id)

    def _begin(self, run: UserRun) -> Life:
        self._state.runs[run.user_id] = run
        life = self._launch(run)
        life.enter(UserState.BOOTING)
        return life

    def _launch(self, run: UserRun) -> Life:
        life = self._lives[run.user_id] = Life(self._parts, run, self._on_end)

        async def live() -> None:
            await self._parts.ledger.changed.wait_for(self._parts.are_all_registered)
            await life.run()

        self._parts.ctx.work.start_background(live)
        return life

    def _on_end(self, life: Life) -> None:
        run = life.record
        del self._lives[run.user_id], self._state.runs[run.user_id]
        if run.has_parked_start:
            self.start(run.user_id, run.serial, run.flags, StartMode.BACKGROUND)
            self._lives[run.user_id].start_listeners = life.start_listeners
