"""The started users: accepting starts, unlocks and stops."""

from msgspec import structs

from systemserver_protos.common_rpc import OperationListenerProxy
from systemserver_protos.storage_rpc import StorageManagerProxy
from systemserver_services.activity.life import Life
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.state import Start, StartMode, Traits, UserRun
from systemserver_services.api import (
    DEFAULT_DISPLAY,
    USER_SYSTEM,
    IllegalArgumentError,
    IllegalStateError,
    Link,
    Listeners,
    ServiceSpecificError,
    UserFlag,
    UserState,
)
from systemserver_services.api.users import StopRefusal


class Lives:
    """Every plain method changes the state without waiting. The caller commits."""

    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._config = parts.config
        self._state = parts.state
        self._lives: dict[int, Life] = {}

    def __getitem__(self, user_id: int) -> Life:
        return self._lives[user_id]

    def recover(self) -> None:
        for run in self._state.runs.values():
            self._launch(run)
        if not self._state.runs:
            self._begin(Start(Traits(USER_SYSTEM, serial=0), StartMode.AT_BOOT))

    async def reconcile_keys(self, storage: Link) -> None:
        """For each new link to `storage`, which may be a new process without the keys."""
        opened = [life for life in self._lives.values() if life.record.is_ce_open]
        if opened:
            # A credential may have loaded a lost key again, but only for a moment.
            kept = (await storage.proxy(StorageManagerProxy).get_storage_state()).claimed_user_ids
            for life in opened:
                if life.record.user_id not in kept:
                    life.report_lost_key()
        for life in self._lives.values():
            if life.record.stays_locked:
                life.request_unlock()
        self._parts.ledger.commit()

    def is_sure_to_end(self, user_id: int) -> bool:
        return user_id in self._lives and self._lives[user_id].record.is_sure_to_end

    def start(self, start: Start, listener: OperationListenerProxy | None = None) -> None:
        user_id, is_foreground = start.user.user_id, start.mode is StartMode.FOREGROUND
        display_id = start.display_id or DEFAULT_DISPLAY
        self._parts.ctx.log.event("uc_start_user_internal", user_id, int(is_foreground), display_id)
        self._check_start(start)
        was_running = self._state.is_running(user_id)
        life = self._lives.get(user_id)
        is_new = life is None
        if life is None:
            life = self._begin(start)
            life.start_listeners.add(listener)
        else:
            life.request_start(start, listener)
            if life.record.is_sure_to_end:
                return
        if is_foreground and (is_new or not self._state.has_booted):
            # Nothing of its start has happened yet, so the switch leads it.
            life.record.mode = StartMode.FOREGROUND
            life.record.may_start = life.record.may_boot = False
        self._parts.visibility.place(start)
        self._schedule_stop(life.record, start, was_running)
        if is_foreground:
            self._state.current_user_id = user_id
        for each in (user_id, start.user.parent_id, self._state.current_user_id):
            if each in self._state.runs:
                # Moves it to the end, as the most recently used.
                self._state.runs[each] = self._state.runs.pop(each)

    def unlock(self, user_id: int, listener: OperationListenerProxy | None) -> None:
        if not self._state.is_running(user_id):
            raise IllegalStateError(f"User {user_id} is not running")
        self._lives[user_id].request_unlock(listener)

    def stop(
        self,
        user_id: int,
        listener: OperationListenerProxy | None = None,
        *,
        may_stay_open: bool = False,
        spare_related: bool = False,
    ) -> None:
        """Its profiles stop beside it."""
        if user_id < 0:
            raise IllegalArgumentError(f"Can't stop invalid user {user_id}")
        if refusal := self.stop_refusal(user_id, spare_related=spare_related):
            raise refusal
        for each in (user_id, *self._state.started_profiles(user_id)):
            if not may_stay_open and each in self._state.stopped_open:
                self._lock_stopped(each)
            if each in self._lives:
                self._lives[each].request_stop(may_stay_open=may_stay_open)
        if user_id in self._lives:
            self._lives[user_id].stop_listeners.add(listener)
        else:
            Listeners(self._parts.ctx, listener).finish_stop(user_id)

    def stop_for_removal(self, user_id: int, listener: OperationListenerProxy | None) -> None:
        self.stop(user_id, listener)
        self._state.parents.pop(user_id, None)
        if user_id in self._lives:
            self._lives[user_id].record.is_being_removed = True

    def stop_refusal(self, user_id: int, *, spare_related: bool) -> ServiceSpecificError | None:
        if user_id == USER_SYSTEM:
            return ServiceSpecificError("System user cannot be stopped", StopRefusal.IS_SYSTEM)
        if self._state.is_in_front(user_id):
            return ServiceSpecificError("Can't stop current user", StopRefusal.IS_CURRENT)
        parent_id = self._state.parents.get(user_id) if user_id in self._lives else None
        is_related = parent_id is not None and (
            parent_id == USER_SYSTEM or self._state.is_in_front(parent_id)
        )
        if spare_related and is_related:
            message = f"Can't stop user {user_id} - one of its related users can't be stopped"
            return ServiceSpecificError(message, StopRefusal.RELATED_USERS_CANNOT_STOP)
        return None

    def enter_background(self, user: Traits) -> None:
        """Schedules its stop, on a device that limits how long a user runs there."""
        run, limit_s = self._state.runs[user.user_id], self._config.background_user_stop_s
        is_spared = user.user_id == USER_SYSTEM or user.has(UserFlag.MAIN | UserFlag.PROFILE)
        if limit_s >= 0 and self._config.visibility == "SUSD" and run.is_running and not is_spared:
            run.stop_at_ns = self._parts.ctx.clock.uptime_ns() + int(limit_s * 1e9)

    def try_to_unlock_profiles(self, parent_id: int) -> None:
        for profile_id in self._state.started_profiles(parent_id):
            if not self._lives[profile_id].record.is_ce_open:
                self._lives[profile_id].request_unlock()

    def on_end(self, user_id: int) -> None:
        state = self._state
        life, run = self._lives.pop(user_id), state.runs.pop(user_id)
        if run.parked_start is not None:
            self._replay(run.parked_start, life.parked_listeners)
        elif run.may_stay_open:
            state.stopped_open[run.user_id] = run.traits
            started = sum(each.state is not None for each in state.runs.values())
            is_over_limit = started + len(state.stopped_open) > self._config.max_running_users
            if self._config.delay_user_data_locking and is_over_limit:
                self._lock_stopped(next(iter(state.stopped_open)))

    def _check_start(self, start: Start) -> None:
        user, is_foreground = start.user, start.mode is StartMode.FOREGROUND
        run = self._state.runs.get(user.user_id)
        if run is not None and run.is_being_removed:
            raise IllegalArgumentError(f"User {user.user_id} is being removed")
        if user.has(UserFlag.QUIET_MODE):
            raise IllegalStateError(f"User {user.user_id} is in quiet mode; turn that off instead")
        if start.display_id is not None and (user.pre_created or user.has(UserFlag.DISABLED)):
            raise IllegalStateError(f"User {user.user_id} is pre-created or disabled")
        is_in_front = is_foreground or user.user_id == self._state.current_user_id
        is_guest = user.has(UserFlag.GUEST) and not user.pre_created
        if is_guest and self._config.guest_runs_only_in_front and not is_in_front:
            raise IllegalStateError("On this device a guest runs only in front; switch to it")
        self._parts.visibility.check(start)

    def _schedule_stop(self, run: UserRun, start: Start, was_running: bool) -> None:
        """Of temporary starts the latest deadline wins. Any other start outlasts them."""
        if start.for_s is not None and (run.is_temporary or not was_running):
            due_ns = self._parts.ctx.clock.uptime_ns() + int(start.for_s * 1e9)
            run.stop_at_ns, run.is_temporary = max(due_ns, run.stop_at_ns or 0), True
        elif start.for_s is None:
            run.stop_at_ns, run.is_temporary = None, False
            if start.mode is StartMode.BACKGROUND and run.user_id != self._state.current_user_id:
                self.enter_background(start.user)

    def _replay(self, start: Start, listeners: Listeners) -> None:
        try:
            self.start(start)
        except IllegalStateError as refusal:
            # Its display has been taken meanwhile, and the stop has left its key for it.
            listeners.finish(refusal)
            self._state.stopped_open[start.user.user_id] = start.user
            self._lock_stopped(start.user.user_id)
        else:
            self._lives[start.user.user_id].start_listeners.take_over(listeners)

    def _lock_stopped(self, user_id: int) -> None:
        """As a life, so that a start waits until the key is gone, and a crash loses nothing."""
        traits = self._state.stopped_open.pop(user_id)
        self._launch(UserRun(traits, StartMode.ONLY_TO_LOCK, done=[]))

    def _begin(self, start: Start) -> Life:
        user = structs.replace(start.user, profiles=[])
        run = UserRun(user, start.mode, done=[], is_warm_up=user.pre_created)
        run.journeys["start"] = self._parts.journeys.now()
        self._state.stopped_open.pop(user.user_id, None)
        if user.parent_id is not None:
            self._state.parents[user.user_id] = user.parent_id
        life = self._launch(run)
        life.enter(UserState.BOOTING)
        return life

    def _launch(self, run: UserRun) -> Life:
        self._state.runs[run.user_id] = run
        life = self._lives[run.user_id] = Life(self._parts, run, self)

        async def live() -> None:
            await self._parts.ledger.changed.wait_for(self._parts.are_all_registered)
            await life.run()

        self._parts.ctx.work.start_background(live)
        return life
