"""From STOPPING until the user's key is evicted."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from systemserver_protos.system_service_rpc import SystemServiceProxy
from systemserver_services.activity.life.start import StartSteps
from systemserver_services.activity.state import UserRun
from systemserver_services.activity.workflow import Step, Until
from systemserver_services.api import (
    Action,
    Config,
    IllegalArgumentError,
    UserFlag,
    UserState,
)


class StopSteps(StartSteps):
    @cached_property
    def cancellable_stop_steps(self) -> Sequence[Step]:
        return (self.send_user_stopping, Until(self.user_stopping_is_received))

    @cached_property
    def stop_steps(self) -> Sequence[Step]:
        return (
            # Services hear of no stop without its start, however soon the stop came.
            Until(self.the_device_has_booted),
            self.prepare_start,
            self.tell_services_starting,
            *self.cancellable_stop_steps,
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

    def send_user_stopping(self) -> None:
        self._parts.broadcasts.deliveries.skip_queued_for_user(self._id)
        self._send(Action.USER_STOPPING)

    def user_stopping_is_received(self) -> bool:
        return self._is_received(Action.USER_STOPPING)

    def enter_shutdown(self) -> None:
        self._log.event("uc_finish_user_stopping", self._id)
        self.enter(UserState.SHUTDOWN)

    async def tell_services_stopping(self) -> None:
        await self._tell_services(
            self.tell_services_stopping, "stopping", SystemServiceProxy.on_user_stopping
        )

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
        await self._tell_services(
            self.tell_services_stopped, "stopped", SystemServiceProxy.on_user_stopped
        )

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
        self._others.on_end(self._id)


def may_delay_locking(run: UserRun, config: Config) -> bool:
    user = run.traits
    is_allowed = config.delay_user_data_locking or user.allows_delayed_locking
    is_barred = user.has(UserFlag.EPHEMERAL) or user.stops_in_background or run.is_being_removed
    return run.may_stay_open and run.is_ce_open and is_allowed and not is_barred
