"""From BOOTING to RUNNING_LOCKED."""

from collections.abc import Sequence
from functools import cached_property

from systemserver_protos.system_service_rpc import SystemServiceProxy
from systemserver_services.activity.broadcast_rules import Kind
from systemserver_services.activity.life.base import LifeBase
from systemserver_services.activity.state import StartMode
from systemserver_services.activity.workflow import Step, Until
from systemserver_services.api import (
    USER_SYSTEM,
    Action,
    IllegalArgumentError,
    UserEvent,
    UserState,
)


class StartSteps(LifeBase):
    @cached_property
    def start_steps(self) -> dict[StartMode, Sequence[Step]]:
        return {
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
        await self._tell_services(
            self.tell_services_starting, "starting", SystemServiceProxy.on_user_starting
        )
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
