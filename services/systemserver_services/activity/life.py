"""One life of a user: start, unlock and stop.

Each started user has one task, which runs these steps one at a time. A request only changes the
user's state, and the task takes up the plan for the new state after the step that it is in.
"""

from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Protocol

from systemserver_protos.common_rpc import OperationListenerProxy
from systemserver_protos.user_pb2 import UserTraits
from systemserver_services.activity.broadcast_rules import Kind
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.state import NEXT_STATES, Start, StartMode, Traits, UserRun
from systemserver_services.activity.workflow import Step, Until, Workflow
from systemserver_services.api import (
    USER_SYSTEM,
    Action,
    Config,
    DiskError,
    IllegalArgumentError,
    Listeners,
    OperationCancelledError,
    SystemServerError,
    UserEvent,
    UserFlag,
    UserState,
)

_NOT_FOR_PRIVATE_SPACE = (Action.LOCKED_BOOT_COMPLETED, Action.BOOT_COMPLETED)


class Household(Protocol):
    """The other lives."""

    def try_to_unlock_profiles(self, parent_id: int) -> None: ...

    def on_end(self, life: "Life") -> None: ...


class Life(Workflow):
    def __init__(self, parts: Parts, run: UserRun, household: Household) -> None:
        super().__init__(parts.ctx, parts.ledger, f"user {run.user_id}", run.done)
        self.record = run
        self.start_listeners = Listeners(parts.ctx)
        self.parked_listeners = Listeners(parts.ctx)
        self.stop_listeners = Listeners(parts.ctx)
        self._id = run.user_id
        self._parts = parts
        self._peers = parts.peers
        self._log = parts.ctx.log
        self._household = household
        self._state = parts.state

        self._start_steps: dict[StartMode, Sequence[Step]] = {
            StartMode.BACKGROUND: (
                Until(self.the_device_has_booted),
                self.prepare_start,
                self.load_apps,
                self.send_user_started,
                self.enter_locked,
                self.send_user_starting,
                self.tell_services_starting,
            ),
            StartMode.FOREGROUND: (
                Until(self.the_switch_starts_it),
                self.prepare_start,
                self.load_apps,
                self.send_user_started,
                self.send_user_starting,
                self.tell_services_starting,
                Until(self.its_home_is_idle),
                Until(self.the_system_user_has_booted),
                self.enter_locked,
            ),
            StartMode.AT_BOOT: (
                Until(self.the_system_is_ready),
                self.prepare_start,
                self.load_apps,
                self.tell_services_starting,
                self.send_user_started,
                self.send_user_starting,
                Until(self.the_device_has_booted),
                self.lock_screen_if_secure,
                self.resume_home,
                self.enter_locked,
            ),
        }
        self._unlock_steps: Sequence[Step] = (
            Until(self.its_parent_has_gone_first),
            self.open_ce_storage,
            Until(self.ce_storage_is_open, at_rest=True),
            self.prepare_unlock,
            self.enter_unlocking,
            self.tell_services_unlocking,
            self.enter_unlocked,
            self.report_started,
            self.send_pre_boot_completed,
            Until(self.pre_boot_is_received),
            self.record_login,
            self.send_user_initialize,
            self.tell_services_unlocked,
            self.send_boot_completed,
            Until(self.user_initialize_is_received),
            self.make_initialized,
            Until(self.boot_completed_is_received),
            self.finish_boot,
        )
        self._relock_steps: Sequence[Step] = (
            self.lock_screen,
            self.tell_services_relocked,
            self.relock,
        )
        self._cancellable_stop_steps: Sequence[Step] = (
            self.send_user_stopping,
            Until(self.user_stopping_is_received),
        )
        self._stop_steps: Sequence[Step] = (
            # Services hear of no stop without its start, however soon the stop came.
            Until(self.the_device_has_booted),
            self.prepare_start,
            self.tell_services_starting,
            *self._cancellable_stop_steps,
            self.enter_shutdown,
            self.tell_services_stopping,
            self.send_shutdown,
            Until(self.shutdown_is_received),
            self.kill_apps,
            Until(self.its_apps_are_dead),
            self.enter_stopped,
            self.report_user_stopped,
            self.tell_services_stopped,
            self.tell_user_manager_stopped,
            self.lock_ce_storage,
            self.end,
        )

    def plan(self) -> Sequence[Step]:
        run = self.record
        if run.mode is StartMode.ONLY_TO_LOCK:
            return (self.lock_ce_storage, self.end)
        if not run.is_running:
            return self._stop_steps
        if run.has_lost_key:
            return self._relock_steps
        return (*self._start_steps[run.mode], self.tell_observers_locked_boot, *self._unlock_steps)

    # Requests. The caller commits.

    def enter(self, new: UserState | None) -> None:
        run, old = self.record, self.record.state
        assert new in NEXT_STATES[old], f"user {self._id} cannot go from {old!r} to {new!r}"
        run.state = new
        names = {"old": None if old is None else old.name, "new": None if new is None else new.name}
        marks = {"pre_created": True} if run.is_warm_up else {}
        self._ledger.note("user_state", user=self._id, serial=run.serial, **names, **marks)
        if old is not None and new is not None:
            self._log.info(f"User {self._id} state changed from {old.name} to {new.name}")
            self._log.event("am_user_state_changed", self._id, int(new))

    def request_start(self, start: Start, listener: OperationListenerProxy | None) -> None:
        """Cancels a stop that has not come far. One that has is followed by a new life."""
        run = self.record
        if run.is_past_saving:
            run.parked_start = start
            self.parked_listeners.add(listener)
            return
        if run.state is UserState.STOPPING:
            self.enter(run.state_before_stop)
            self.do_again(self.send_user_started, self.send_user_starting)
            self.do_again(*self._cancellable_stop_steps)
            self._end_journey("stop", "cancelled")
            run.journeys["start"] = self._parts.journeys.now()
            cancelled = f"the stop of user {self._id} was cancelled by a start"
            self.stop_listeners.finish(OperationCancelledError(cancelled))
        self.request_unlock(listener)

    def request_unlock(self, listener: OperationListenerProxy | None = None) -> None:
        self.start_listeners.add(listener)
        self.record.stays_locked = False
        if self.record.is_ce_open:
            self.do_again(self.report_started)
        else:
            self.do_again(Until(self.its_parent_has_gone_first), self.open_ce_storage)

    def request_stop(self, *, may_stay_open: bool) -> None:
        run, stopped = self.record, OperationCancelledError(f"user {self._id} was stopped")
        run.may_stay_open = may_stay_open and (run.is_running or run.may_stay_open)
        run.parked_start = None
        self.parked_listeners.finish(stopped)
        self._report_start("cancelled", stopped)
        self._begin_stop()

    def report_lost_key(self) -> None:
        self.record.has_lost_key, self.record.is_ce_open = True, False

    # Start.

    def the_system_is_ready(self) -> bool:
        return self._state.is_system_ready

    def the_device_has_booted(self) -> bool:
        return self._state.has_booted

    def the_switch_starts_it(self) -> bool:
        return self.record.may_start

    def its_home_is_idle(self) -> bool:
        return self.record.may_boot

    def the_system_user_has_booted(self) -> bool:
        """On a headless device the boot user has started first, and users boot in id order."""
        return self._state.runs[USER_SYSTEM].state is not UserState.BOOTING

    async def prepare_start(self) -> None:
        run, prepare = self.record, self._peers.user_internal.on_before_start_user
        try:
            self._refresh(await prepare(user_id=self._id, serial=run.serial))
        except IllegalArgumentError as refusal:
            if self._state.is_in_front(self._id):
                raise
            # The user's removal, or its quiet mode, began after the start was accepted.
            run.was_refused = True
            self._report_start("refused", refusal)
            self._begin_stop()

    async def load_apps(self) -> None:
        ask = self._peers.package.get_user_apps
        self._parts.accept_apps(await ask(user_id=self._id, serial=self.record.serial))

    def send_user_started(self) -> None:
        self._send(Action.USER_STARTED)

    def send_user_starting(self) -> None:
        self._send(Action.USER_STARTING)

    async def tell_services_starting(self) -> None:
        await self._tell_services(self.tell_services_starting, "starting")
        self._parts.services.schedule_completed_event(self.record, UserEvent.STARTING)

    async def lock_screen_if_secure(self) -> None:
        if (await self._peers.lock_settings.is_device_secure(user_id=self._id)).secure:
            await self.lock_screen()

    async def resume_home(self) -> None:
        await self._peers.window.resume_home(user_id=self._id)

    def enter_locked(self) -> None:
        self._log.event("uc_finish_user_boot", self._id)
        self.enter(UserState.RUNNING_LOCKED)
        is_device_boot = self.record.mode is StartMode.AT_BOOT
        self._send(Action.LOCKED_BOOT_COMPLETED, Kind.COMPLETED if is_device_boot else None)

    async def tell_observers_locked_boot(self) -> None:
        await self._parts.observers.tell(lambda o: o.on_locked_boot_complete(user_id=self._id))

    # Unlock.

    def its_parent_has_gone_first(self) -> bool:
        parent_id = self.record.traits.parent_id
        if parent_id is None or not self._state.is_running(parent_id):
            return True
        return self._state.is_unlocked(parent_id) or self._state.runs[parent_id].stays_locked

    async def open_ce_storage(self) -> None:
        run, parent_id = self.record, self.record.traits.parent_id
        self._log.event("uc_unlock_user", self._id)
        try:
            if parent_id is None or self._state.is_unlocked(parent_id):
                unlock = self._peers.storage.unlock_ce_storage
                run.is_ce_open = (await unlock(user_id=self._id, serial=run.serial)).open
        except DiskError as error:
            self._log.error(f"Failed to unlock user {self._id}: {error}")
            self._stay_locked(error)
            return
        if not run.is_ce_open and self._id == self._state.current_user_id:
            await self._peers.window.lock_now(user_id=self._id, unless_showing=True)
        if not run.is_ce_open and not self.is_step_overtaken:
            self._stay_locked(None)

    def ce_storage_is_open(self) -> bool:
        return self.record.is_ce_open

    async def prepare_unlock(self) -> None:
        self._log.event("uc_finish_user_unlocking", self._id)
        self._log.debug(f"Started unlocking user {self._id}")
        await self._peers.user_internal.on_before_unlock_user(
            user_id=self._id, serial=self.record.serial
        )

    def enter_unlocking(self) -> None:
        self.enter(UserState.RUNNING_UNLOCKING)
        self._household.try_to_unlock_profiles(self._id)

    async def tell_services_unlocking(self) -> None:
        await self._tell_services(self.tell_services_unlocking, "unlocking")

    def enter_unlocked(self) -> None:
        self._log.event("uc_finish_user_unlocked", self._id)
        self.enter(UserState.RUNNING_UNLOCKED)
        self._send(Action.USER_UNLOCKED)
        if self.record.traits.parent_id is not None:
            self._send(Action.PROFILE_ACCESSIBLE)
            if self.record.traits.has(UserFlag.MANAGED_PROFILE):
                self._send(Action.MANAGED_PROFILE_UNLOCKED)

    def report_started(self) -> None:
        self._report_start("success")

    def send_pre_boot_completed(self) -> None:
        if (
            self.record.traits.is_upgrade
            and Action.PRE_BOOT_COMPLETED not in self.record.broadcasts
        ):
            self._send(Action.PRE_BOOT_COMPLETED)

    def pre_boot_is_received(self) -> bool:
        return self._is_received(Action.PRE_BOOT_COMPLETED)

    async def record_login(self) -> None:
        self._log.event("uc_finish_user_unlocked_completed", self._id)
        await self._record_if_possible("login", self._peers.user_internal.on_user_logged_in)

    def send_user_initialize(self) -> None:
        if self._is_new and Action.USER_INITIALIZE not in self.record.broadcasts:
            self._send(Action.USER_INITIALIZE)

    async def tell_services_unlocked(self) -> None:
        await self._tell_services(self.tell_services_unlocked, "unlocked")
        self._parts.services.schedule_completed_event(self.record, UserEvent.UNLOCKED)

    def send_boot_completed(self) -> None:
        self._log.info(f"Posting BOOT_COMPLETED user #{self._id}")
        self._send(Action.BOOT_COMPLETED)

    def user_initialize_is_received(self) -> bool:
        return self._is_received(Action.USER_INITIALIZE)

    async def make_initialized(self) -> None:
        if self._is_new:
            await self._record_if_possible(
                "initialization", self._peers.user_internal.make_initialized
            )

    def boot_completed_is_received(self) -> bool:
        return self._is_received(Action.BOOT_COMPLETED)

    def finish_boot(self) -> None:
        self._log.info(f"Finished processing BOOT_COMPLETED for u{self._id}")
        if self.record.is_warm_up:
            self._begin_stop()

    # Relock, after the user's key has died with `storage`.

    async def lock_screen(self) -> None:
        await self._peers.window.lock_now(user_id=self._id)

    async def tell_services_relocked(self) -> None:
        """The core services read the key's fate from `storage`."""
        services, key = self._parts.services, {"user_id": self._id, "serial": self.record.serial}
        call = partial(services.call, "relocked", lambda proxy: proxy.on_user_relocked(**key))
        await self.for_each(self.tell_services_relocked, services.added_names, call)

    def relock(self) -> None:
        run = self.record
        run.has_lost_key = run.is_ce_open = run.stays_locked = False
        self.do_again(*self._relock_steps, *self._unlock_steps)
        if self._state.is_unlocked(self._id):
            self._log.warning(
                f"User {self._id} has lost its CE key, and needs its credential again"
            )
            self._parts.app_processes.kill_user(self._id, f"user {self._id} was locked again")
            self.enter(UserState.RUNNING_LOCKED)

    # Stop.

    def send_user_stopping(self) -> None:
        self._parts.broadcasts.deliveries.skip_queued_for_user(self._id)
        self._send(Action.USER_STOPPING)

    def user_stopping_is_received(self) -> bool:
        return self._is_received(Action.USER_STOPPING)

    def enter_shutdown(self) -> None:
        self._log.event("uc_finish_user_stopping", self._id)
        self.enter(UserState.SHUTDOWN)

    async def tell_services_stopping(self) -> None:
        await self._tell_services(self.tell_services_stopping, "stopping")

    def send_shutdown(self) -> None:
        self._send(Action.SHUTDOWN)

    def shutdown_is_received(self) -> bool:
        return self._is_received(Action.SHUTDOWN)

    def kill_apps(self) -> None:
        self._parts.app_processes.kill_user(self._id, f"stop user {self._id}")

    def its_apps_are_dead(self) -> bool:
        return all(process.user_id != self._id for process in self._state.app_processes.values())

    def enter_stopped(self) -> None:
        self._log.event("uc_finish_user_stopped", self._id)
        self.enter(None)
        self._parts.broadcasts.forget_sticky(self._id)
        self._parts.app_tables.forget(self._id)
        self._send(Action.USER_STOPPED)
        if self.record.traits.parent_id is not None:
            self._send(Action.PROFILE_INACCESSIBLE)

    async def report_user_stopped(self) -> None:
        await self.stop_listeners.user_stopped(self._id)

    async def tell_services_stopped(self) -> None:
        await self._tell_services(self.tell_services_stopped, "stopped")

    async def tell_user_manager_stopped(self) -> None:
        tell = self._peers.user_internal.on_after_stop_user
        # A user that `user` no longer has needs nothing more from it.
        with suppress(IllegalArgumentError):
            self._refresh(await tell(user_id=self._id, serial=self.record.serial))

    async def lock_ce_storage(self) -> None:
        run = self.record
        run.may_stay_open = may_delay_locking(run, self._parts.config)
        if run.parked_start is None and not run.may_stay_open:
            await self._peers.storage.lock_ce_storage(user_id=self._id, serial=run.serial)

    def end(self) -> None:
        self.is_over = True
        self._ledger.note("life_ended", user=self._id, serial=self.record.serial)
        self._end_journey("stop", "success")
        self.stop_listeners.finish_stop(self._id)
        self._household.on_end(self)

    @property
    def _is_new(self) -> bool:
        return self._id != USER_SYSTEM and not self.record.traits.has(UserFlag.INITIALIZED)

    def _refresh(self, traits: UserTraits) -> None:
        self.record.traits = Traits.of(traits)
        self.record.traits.profiles.clear()

    def _begin_stop(self) -> None:
        run = self.record
        if run.is_running:
            run.state_before_stop, run.stop_at_ns = run.state, None
            run.journeys["stop"] = self._parts.journeys.now()
            self._parts.visibility.release(self._id)
            self.enter(UserState.STOPPING)

    def _stay_locked(self, error: DiskError | None) -> None:
        self.record.stays_locked = True
        self._ledger.note("stays_locked", user=self._id)
        self._report_start("refused" if error else "success", error)
        if self.record.is_warm_up:
            self._begin_stop()

    def _report_start(self, outcome: str, error: SystemServerError | None = None) -> None:
        self._end_journey("start", outcome)
        self.start_listeners.finish(error)

    def _end_journey(self, journey: str, outcome: str) -> None:
        if (began_ns := self.record.journeys.pop(journey, None)) is not None:
            self._parts.journeys.end(journey, self._id, began_ns, outcome)

    def _send(self, action: str, kind: Kind | None = None) -> None:
        run = self.record
        is_spared = run.traits.is_private and action in _NOT_FOR_PRIVATE_SPACE
        if not (run.was_refused or run.is_warm_up or is_spared):
            run.broadcasts[action] = self._parts.send_lifecycle(action, run.traits, kind)

    def _is_received(self, action: str) -> bool:
        broadcast_id = self.record.broadcasts.get(action)
        return broadcast_id is None or self._parts.broadcasts.is_finished(broadcast_id)

    async def _tell_services(self, step: Step, what: str) -> None:
        if self.record.was_refused:
            return
        services, key = self._parts.services, {"user_id": self._id, "serial": self.record.serial}
        services.announce(what, self._id)
        call = partial(services.call, what, lambda proxy: getattr(proxy, f"on_user_{what}")(**key))
        await self.for_each(step, services.names, call)

    async def _record_if_possible(self, what: str, record: Callable[..., Awaitable[None]]) -> None:
        """A full disk must not keep a user from running. The next start tries again."""
        try:
            await record(user_id=self._id, serial=self.record.serial)
        except DiskError as error:
            self._log.warning(f"Could not record the {what} of user {self._id}: {error}")


def may_delay_locking(run: UserRun, config: Config) -> bool:
    user = run.traits
    is_allowed = config.delay_user_data_locking or user.allows_delayed_locking
    is_barred = user.has(UserFlag.EPHEMERAL) or user.stops_in_background or run.is_being_removed
    return run.may_stay_open and run.is_ce_open and is_allowed and not is_barred
