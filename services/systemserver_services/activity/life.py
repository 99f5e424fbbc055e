"""One life of a user: start, unlock and stop.

Each started user has one task, which runs these steps one at a time. A request only changes the
user's state, and the task takes up the plan for the new state after the step that it is in.
"""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial

from systemserver_services.activity.broadcast_rules import Kind
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.state import NEXT_STATES, StartMode, UserRun
from systemserver_services.activity.workflow import Step, Until, Workflow
from systemserver_services.api import (
    USER_SYSTEM,
    Action,
    DiskError,
    IllegalArgumentError,
    Listeners,
    OperationCancelledError,
    UserEvent,
    UserFlag,
    UserState,
)


class Life(Workflow):
    def __init__(self, parts: Parts, run: UserRun, on_end: Callable[["Life"], None]) -> None:
        super().__init__(parts.ctx, parts.ledger, f"user {run.user_id}", run.done)
        self.record = run
        self.start_listeners = Listeners(parts.ctx)
        self.stop_listeners = Listeners(parts.ctx)
        self._id = run.user_id
        self._parts = parts
        self._peers = parts.peers
        self._log = parts.ctx.log
        self._on_end = on_end

        self._start_steps: dict[StartMode, Sequence[Step]] = {
            StartMode.BACKGROUND: (
                Until(self.the_device_has_booted),
                self.prepare_start,
                self.send_user_started,
                self.enter_locked,
                self.send_user_starting,
                self.tell_services_starting,
            ),
            StartMode.FOREGROUND: (
                Until(self.the_switch_starts_it),
                self.prepare_start,
                self.send_user_started,
                self.send_user_starting,
                self.tell_services_starting,
                Until(self.its_home_is_idle),
                self.enter_locked,
            ),
            StartMode.AT_BOOT: (
                Until(self.the_system_is_ready),
                self.prepare_start,
                self.tell_services_starting,
                self.send_user_started,
                self.send_user_starting,
                self.come_to_the_front,
                Until(self.the_device_has_booted),
                self.resume_home,
                self.enter_locked,
            ),
        }
        self._unlock_steps: Sequence[Step] = (
            self.tell_observers_locked_boot,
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
            self.log_readiness,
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
            self.enter_stopped,
            self.report_user_stopped,
            self.tell_services_stopped,
            self.lock_ce_storage,
            self.end,
        )

    def plan(self) -> Sequence[Step]:
        if self.record.is_running:
            return (*self._start_steps[self.record.mode], *self._unlock_steps)
        return self._stop_steps

    # Requests. The caller commits.

    def enter(self, new: UserState | None) -> None:
        run, old = self.record, self.record.state
        assert new in NEXT_STATES[old], f"user {self._id} cannot go from {old!r} to {new!r}"
        run.state = new
        names = {"old": None if old is None else old.name, "new": None if new is None else new.name}
        self._ledger.note("user_state", user=self._id, serial=run.serial, **names)
        if old is not None and new is not None:
            self._log.info(f"User {self._id} state changed from {old.name} to {new.name}")
            self._log.event("am_user_state_changed", self._id, int(new))

    def request_start(self) -> None:
        """Cancels a stop that has not come far. One that has is followed by a new life."""
        run = self.record
        if run.state is UserState.STOPPING:
            self.enter(run.state_before_stop)
            self.do_again(self.send_user_started, self.send_user_starting)
            self.do_again(*self._cancellable_stop_steps)
            cancelled = OperationCancelledError(
                f"the stop of user {self._id} was cancelled by a start"
            )
            self.stop_listeners.finish(cancelled)
        if not run.is_running:
            run.has_parked_start = True
        elif run.is_ce_open:
            self.do_again(self.report_started)
        else:
            self.do_again(self.open_ce_storage)

    def request_stop(self) -> None:
        run = self.record
        run.has_parked_start = False
        self.start_listeners.finish(OperationCancelledError(f"user {self._id} was stopped"))
        if run.is_running:
            run.state_before_stop = run.state
            self.enter(UserState.STOPPING)

    # Start.

    def the_system_is_ready(self) -> bool:
        return self._parts.state.is_system_ready

    def the_device_has_booted(self) -> bool:
        return self._parts.state.has_booted

    def the_switch_starts_it(self) -> bool:
        return self.record.may_start

    def its_home_is_idle(self) -> bool:
        return self.record.may_boot

    async def prepare_start(self) -> None:
        run = self.record
        try:
            user = await self._peers.user.on_before_start_user(user_id=self._id, serial=run.serial)
        except IllegalArgumentError as refusal:
            if self._parts.state.is_in_front(self._id):
                raise
            # The user's removal began after the start was accepted.
            run.was_refused = run.is_being_removed = True
            self.start_listeners.finish(refusal)
            self.request_stop()
            return
        run.flags = user.flags
        run.is_upgrade = user.last_logged_in_fingerprint != self._parts.config.build_fingerprint

    def send_user_started(self) -> None:
        self._send(Action.USER_STARTED)

    def send_user_starting(self) -> None:
        self._send(Action.USER_STARTING)

    async def tell_services_starting(self) -> None:
        await self._tell_services(self.tell_services_starting, "starting")
        self._parts.services.schedule_completed_event(self.record, UserEvent.STARTING)

    def come_to_the_front(self) -> None:
        self._send(Action.USER_FOREGROUND)
        self._send(Action.USER_SWITCHED)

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

    async def open_ce_storage(self) -> None:
        self._log.event("uc_unlock_user", self._id)
        try:
            await self._peers.storage.unlock_ce_storage(user_id=self._id, serial=self.record.serial)
            self.record.is_ce_open = True
        except DiskError as error:
            self._log.error(f"Failed to unlock user {self._id}: {error}")
            self.start_listeners.finish(error)

    def ce_storage_is_open(self) -> bool:
        return self.record.is_ce_open

    async def prepare_unlock(self) -> None:
        self._log.event("uc_finish_user_unlocking", self._id)
        self._log.debug(f"Started unlocking user {self._id}")
        await self._peers.user.on_before_unlock_user(user_id=self._id, serial=self.record.serial)

    def enter_unlocking(self) -> None:
        self.enter(UserState.RUNNING_UNLOCKING)

    async def tell_services_unlocking(self) -> None:
        await self._tell_services(self.tell_services_unlocking, "unlocking")

    def enter_unlocked(self) -> None:
        self._log.event("uc_finish_user_unlocked", self._id)
        self.enter(UserState.RUNNING_UNLOCKED)
        self._send(Action.USER_UNLOCKED)

    def report_started(self) -> None:
        self.start_listeners.finish()

    def send_pre_boot_completed(self) -> None:
        if self.record.is_upgrade:
            self._send(Action.PRE_BOOT_COMPLETED)

    def pre_boot_is_received(self) -> bool:
        return self._is_received(Action.PRE_BOOT_COMPLETED)

    async def record_login(self) -> None:
        self._log.event("uc_finish_user_unlocked_completed", self._id)
        await self._record_if_possible("login", self._peers.user.on_user_logged_in)

    def send_user_initialize(self) -> None:
        if self._id != USER_SYSTEM and not self.record.flags & UserFlag.INITIALIZED:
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
        if Action.USER_INITIALIZE in self.record.broadcasts:
            await self._record_if_possible("initialization", self._peers.user.make_initialized)

    def boot_completed_is_received(self) -> bool:
        return self._is_received(Action.BOOT_COMPLETED)

    def log_readiness(self) -> None:
        self._log.info(f"Finished processing BOOT_COMPLETED for u{self._id}")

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

    def enter_stopped(self) -> None:
        self._log.event("uc_finish_user_stopped", self._id)
        self.enter(None)
        self._parts.broadcasts.forget_sticky(self._id)
        self._send(Action.USER_STOPPED)

    async def report_user_stopped(self) -> None:
        await self.stop_listeners.user_stopped(self._id)

    async def tell_services_stopped(self) -> None:
        await self._tell_services(self.tell_services_stopped, "stopped")

    async def lock_ce_storage(self) -> None:
        if not self.record.has_parked_start:
            await self._peers.storage.lock_ce_storage(user_id=self._id, serial=self.record.serial)

    def end(self) -> None:
        self.is_over = True
        self._ledger.note("life_ended", user=self._id, serial=self.record.serial)
        self.stop_listeners.finish()
        self._on_end(self)

    def _send(self, action: str, kind: Kind | None = None) -> None:
        if not self.record.was_refused:
            self.record.broadcasts[action] = self._parts.send_lifecycle(action, self._id, kind)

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
