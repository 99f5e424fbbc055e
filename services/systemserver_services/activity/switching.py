"""Switching the foreground user: one switch's steps, and the queue that runs one at a time."""

from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from functools import partial

import anyio

from systemserver_protos.common_rpc import OperationListenerProxy
from systemserver_protos.system_service_rpc import SystemServiceProxy
from systemserver_protos.user_pb2 import UserInfo
from systemserver_services.activity.lives import Lives
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.state import StartMode, Switch
from systemserver_services.activity.workflow import Step, Until, Workflow
from systemserver_services.api import (
    Action,
    DeadObjectError,
    IllegalArgumentError,
    IllegalStateError,
    Listeners,
    UserEvent,
    UserFlag,
    move_on_after,
)

SWITCHES_QUEUED_MAX = 256


class SwitchWorkflow(Workflow):
    def __init__(self, parts: Parts, lives: Lives, switch: Switch, listeners: Listeners) -> None:
        super().__init__(parts.ctx, parts.ledger, f"switch to user {switch.user_id}", switch.done)
        self._parts = parts
        self._state = parts.state
        self._window = parts.peers.window
        self._lives = lives
        self._switch = switch
        self._id = switch.user_id
        self._listeners = listeners
        self._refusal: IllegalArgumentError | None = None
        # Not journalled: after a crash the observers get their whole time again.
        self._timer_armed_at: float | None = None

        self._steps: Sequence[Step] = (
            Until(self.the_device_has_booted),
            self.check_target,
            self.begin,
            self.freeze_screen,
            self.show_dialog,
            Until(self.the_target_can_start),
            self.make_target_current,
            self.ask_observers_before_switching,
            self.set_window_user,
            self.set_switching,
            self.let_target_start,
            Until(self.the_target_is_prepared),
            self.arm_observer_timer,
            Until(self.the_target_has_started),
            self.resume_home,
            self.let_target_boot,
            self.tell_services_switching,
            self.ask_observers_switching,
            self.continue_switch,
            self.dismiss_keyguard,
            self.dismiss_dialog,
            self.thaw_screen,
            self.clear_switching,
            self.tell_observers_complete,
            self.complete,
        )

    def plan(self) -> Sequence[Step]:
        return (self.abandon,) if self._switch.is_abandoned else self._steps

    def the_device_has_booted(self) -> bool:
        return self._state.has_booted

    async def check_target(self) -> None:
        try:
            await self._parts.peers.user.check_switch_target(user_id=self._id)
        except IllegalArgumentError as refusal:
            self._refusal = refusal
        self._switch.is_abandoned = bool(self._refusal) or self._id == self._state.current_user_id

    def abandon(self) -> None:
        self._listeners.finish(self._refusal)
        self._end("unneeded" if self._id == self._state.current_user_id else "refused")

    def begin(self) -> None:
        self._switch.old_user_id = self._state.current_user_id
        self._note("switch_began", old_user=self._switch.old_user_id)

    async def freeze_screen(self) -> None:
        await self._window.start_freezing_screen(switch_id=self._switch.id)

    async def show_dialog(self) -> None:
        show = self._parts.peers.systemui.show_user_switching_dialog
        await self._animate(
            "ShowUserSwitchingDialog",
            partial(show, switch_id=self._switch.id, user_id=self._id, user_name=self._switch.name),
        )

    def the_target_can_start(self) -> bool:
        return not self._lives.is_past_saving(self._id)

    def make_target_current(self) -> None:
        # Android cancels the target's stop only after the first phase, which can be too late.
        self._lives.start(self._id, self._switch.serial, self._switch.flags, StartMode.FOREGROUND)
        self._lives.make_current(self._id)
        self._note("current_user")

    async def ask_observers_before_switching(self) -> None:
        await self._parts.observers.ask(
            "onBeforeUserSwitching",
            self._switch,
            lambda o, reply_id: o.on_before_user_switching(user_id=self._id, reply_id=reply_id),
        )

    async def set_window_user(self) -> None:
        await self._window.set_current_user(user_id=self._id)

    async def set_switching(self) -> None:
        await self._window.set_switching_user(switching=True)

    def let_target_start(self) -> None:
        self._lives[self._id].record.may_start = True

    def the_target_is_prepared(self) -> bool:
        life = self._lives[self._id]
        return life.has_done(life.prepare_start)

    def arm_observer_timer(self) -> None:
        """As on Android, the services' callbacks spend the observers' time."""
        self._timer_armed_at = anyio.current_time()

    def the_target_has_started(self) -> bool:
        life = self._lives[self._id]
        return life.has_done(life.send_user_starting) and life.has_done(life.tell_services_starting)

    async def resume_home(self) -> None:
        with move_on_after(self._ctx, self._parts.config.timeouts, "activity_idle", "window"):
            await self._window.resume_home(user_id=self._id)

    def let_target_boot(self) -> None:
        """From here the target boots and unlocks beside the switch. Neither waits for the other."""
        self._ctx.log.event("am_switch_user", self._id)
        self._lives[self._id].record.may_boot = True

    async def tell_services_switching(self) -> None:
        services, old_user_id = self._parts.services, self._switch.old_user_id

        async def callback(service: SystemServiceProxy) -> None:
            await service.on_user_switching(
                from_user_id=old_user_id, user_id=self._id, serial=self._switch.serial
            )

        services.announce("switching", self._id, old_user_id, self._id)
        call = partial(services.call, "switching", callback)
        await self.for_each(self.tell_services_switching, services.names, call)
        services.schedule_completed_event(self._lives[self._id].record, UserEvent.SWITCHING)

    async def ask_observers_switching(self) -> None:
        self._ctx.log.event("uc_dispatch_user_switch", self._switch.old_user_id, self._id)
        await self._parts.observers.ask(
            "onUserSwitching",
            self._switch,
            lambda o, reply_id: o.on_user_switching(user_id=self._id, reply_id=reply_id),
            since=self._timer_armed_at,
        )

    def continue_switch(self) -> None:
        old_user_id = self._switch.old_user_id
        self._ctx.log.event("uc_continue_user_switch", old_user_id, self._id)
        self._note("switch_continued")
        old = self._state.runs.get(old_user_id)
        if old is not None and old.flags & UserFlag.GUEST:
            self._lives.stop(old_user_id)
        self._lives.stop_the_excess()

    async def dismiss_keyguard(self) -> None:
        with move_on_after(self._ctx, self._parts.config.timeouts, "keyguard_dismissed", "window"):
            await self._window.dismiss_keyguard()

    async def dismiss_dialog(self) -> None:
        dismiss = self._parts.peers.systemui.dismiss_user_switching_dialog
        await self._animate(
            "DismissUserSwitchingDialog", partial(dismiss, switch_id=self._switch.id)
        )

    async def thaw_screen(self) -> None:
        await self._window.stop_freezing_screen(switch_id=self._switch.id)

    async def clear_switching(self) -> None:
        await self._window.set_switching_user(switching=False)

    async def tell_observers_complete(self) -> None:
        await self._parts.observers.tell(lambda o: o.on_user_switch_complete(user_id=self._id))

    def complete(self) -> None:
        self._parts.send_lifecycle(Action.USER_BACKGROUND, self._switch.old_user_id)
        self._parts.send_lifecycle(Action.USER_FOREGROUND, self._id)
        self._parts.send_lifecycle(Action.USER_SWITCHED, self._id)
        self._listeners.finish()
        self._end("completed")

    async def _animate(self, method: str, animation: Callable[[], Awaitable[None]]) -> None:
        """The dialog is a courtesy: a switch goes on without a SystemUI that is slow or dead."""
        timeout = move_on_after(self._ctx, self._parts.config.timeouts, "switch_dialog", "systemui")
        with timeout, suppress(DeadObjectError):
            await animation()
            return
        self._ctx.trace.emit("dialog_skipped", switch=self._switch.id, method=method)
        self._ctx.log.warning("The user switching dialog did not finish its animation")

    def _end(self, outcome: str) -> None:
        self.is_over = True
        self._state.switches.pop(0)
        self._note("switch_ended", outcome=outcome)

    def _note(self, event: str, **fields: object) -> None:
        self._ledger.note(event, switch=self._switch.id, user=self._id, **fields)


class SwitchQueue:
    def __init__(self, parts: Parts, lives: Lives) -> None:
        self._parts = parts
        self._state = parts.state
        self._lives = lives
        self._listeners: dict[int, Listeners] = {}

    def add(self, user: UserInfo, listener: OperationListenerProxy | None) -> None:
        """The caller commits."""
        if len(self._state.switches) >= SWITCHES_QUEUED_MAX:
            raise IllegalStateError(f"{SWITCHES_QUEUED_MAX} switches are queued already")
        self._state.switch_count += 1
        switch = Switch(self._state.switch_count, user.id, user.serial, user.flags, user.name)
        self._state.switches.append(switch)
        self._listeners[switch.id] = Listeners(self._parts.ctx)
        self._listeners[switch.id].add(listener)
        self._parts.ledger.note("switch_queued", switch=switch.id, user=user.id)

    async def run(self) -> None:
        changed = self._parts.ledger.changed
        await changed.wait_for(self._parts.are_all_registered)
        while True:
            await changed.wait_for(lambda: self._state.switches)
            switch = self._state.switches[0]
            listeners = self._listeners.pop(switch.id, None) or Listeners(self._parts.ctx)
            await SwitchWorkflow(self._parts, self._lives, switch, listeners).run()
