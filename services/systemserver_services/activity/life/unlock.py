"""From RUNNING_LOCKED to BOOT_COMPLETED, and back if the key is lost."""

from collections.abc import Awaitable, Callable, Sequence
from functools import cached_property

from systemserver_protos.system_service_rpc import SystemServiceProxy
from systemserver_services.activity.life.base import LifeBase
from systemserver_services.activity.workflow import Step, Until
from systemserver_services.api import (
    USER_SYSTEM,
    Action,
    DiskError,
    UserEvent,
    UserFlag,
    UserState,
)


class UnlockSteps(LifeBase):
    @cached_property
    def unlock_steps(self) -> Sequence[Step]:
        return (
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

    @cached_property
    def relock_steps(self) -> Sequence[Step]:
        """For a user whose key has died with `storage`."""
        return (self.lock_screen, self.tell_services_relocked, self.relock)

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
        self._others.try_to_unlock_profiles(self._id)

    async def tell_services_unlocking(self) -> None:
        await self._tell_services(
            self.tell_services_unlocking, "unlocking", SystemServiceProxy.on_user_unlocking
        )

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
        await self._tell_services(
            self.tell_services_unlocked, "unlocked", SystemServiceProxy.on_user_unlocked
        )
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

    async def tell_services_relocked(self) -> None:
        """Only the added ones: a core service reads the key's fate from `storage`."""
        hook, names = SystemServiceProxy.on_user_relocked, self._parts.services.added_names
        await self._call_services(self.tell_services_relocked, "relocked", hook, names)

    def relock(self) -> None:
        run = self.record
        run.has_lost_key = run.is_ce_open = run.stays_locked = False
        self.do_again(*self.relock_steps, *self.unlock_steps)
        if self._state.is_unlocked(self._id):
            self._log.warning(
                f"User {self._id} has lost its CE key, and needs its credential again"
            )
            self._parts.app_processes.kill_user(self._id, f"user {self._id} was locked again")
            self.enter(UserState.RUNNING_LOCKED)

    @property
    def _is_new(self) -> bool:
        return self._id != USER_SYSTEM and not self.record.traits.has(UserFlag.INITIALIZED)

    def _stay_locked(self, error: DiskError | None) -> None:
        self.record.stays_locked = True
        self._ledger.note("stays_locked", user=self._id)
        self._report_start("refused" if error else "success", error)
        if self.record.is_warm_up:
            self._begin_stop()

    async def _record_if_possible(self, what: str, record: Callable[..., Awaitable[None]]) -> None:
        """A full disk must not keep a user from running. The next start tries again."""
        try:
            await record(user_id=self._id, serial=self.record.serial)
        except DiskError as error:
            self._log.warning(f"Could not record the {what} of user {self._id}: {error}")
