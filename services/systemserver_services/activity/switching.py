"""One switch of the foreground user."""

from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from functools import partial

import anyio

from systemserver_protos.system_service_rpc import SystemServiceProxy
from systemserver_services.activity.lives import Lives
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.policies import Policies
from systemserver_services.activity.state import Start, StartMode, Switch, Traits
from systemserver_services.activity.workflow import Step, Until, Workflow
from systemserver_services.api import (
    USER_NULL,
    Action,
    DeadObjectError,
    IllegalArgumentError,
    IllegalStateError,
    Listeners,
    ServiceSpecificError,
    UserEvent,
    move_on_after,
    repeat,
)


class SwitchWorkflow(Workflow):
    def __init__(
        self, parts: Parts, lives: Lives, policies: Policies, switch: Switch, listeners: Listeners
    ) -> None:
        super().__init__(parts.ctx, parts.ledger, f"switch to user {switch.user_id}", switch.done)
        self._parts = parts
        self._state = parts.state
        self._window = parts.peers.window
        self._lives = lives
        self._policies = policies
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
            self.ask_if_target_is_secure,
            self.lock_screen,
            self.await_keyguard,
            self.let_target_start,
            Until(self.the_target_is_prepared),
            self.arm_observer_timer,
            Until(self.the_target_has_started),
            self.resume_home,
            self.let_target_boot,
            self.tell_services_switching,
            self.ask_observers_switching,
            self.tell_user_manager,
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
        return self._state.has_booted or self._switch.is_boot

    async def check_target(self) -> None:
        try:
            traits = await self._parts.peers.user_internal.check_switch_target(user_id=self._id)
            self._switch.target = Traits.of(traits)
            require_switchable(self._switch.target, self._state.current_user_id)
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
            partial(
                show,
                switch_id=self._switch.id,
                user_id=self._id,
                user_name=self._switch.target.name,
            ),
        )

    def the_target_can_start(self) -> bool:
        return not self._lives.is_sure_to_end(self._id)

    def make_target_current(self) -> None:
        # Android cancels the target's stop only after the first phase, which can be too late.
        self._note("current_user")
        self._lives.start(Start(self._switch.target, StartMode.FOREGROUND))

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

    async def ask_if_target_is_secure(self) -> None:
        lock = await self._parts.peers.lock_settings.is_device_secure(user_id=self._id)
        self._switch.is_target_secure = lock.secure

    async def lock_screen(self) -> None:
        if self._switch.is_target_secure:
            self._switch.lock_count = (await self._window.lock_now(user_id=self._id)).lock_count

    async def await_keyguard(self) -> None:
        """Unlike the dialog, the keyguard is no courtesy: the switch does not go on without it."""
        if not self._switch.is_target_secure or self._switch.is_boot:
            return
        peers, config = self._parts.peers, self._parts.config
        drawn = partial(peers.systemui.await_keyguard, lock_count=self._switch.lock_count)
        with move_on_after(self._ctx, config.timeouts, "keyguard_shown", "systemui"):
            await repeat(self._ctx, "waiting for the keyguard", drawn)
            return
        fault = f"Keyguard is not shown in {config.timeouts.keyguard_shown * 1000:.0f} ms."
        self._ctx.log.error(fault)
        victim = "activity" if config.restart_policy == "android" else "systemui"
        await peers.supervisor.kill(name=victim)
        raise IllegalStateError(fault)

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
            front = (await self._window.resume_home(user_id=self._id)).tasks
            self._state.task_to_restore = front[0].SerializeToString() if front else b""

    def let_target_boot(self) -> None:
        """From here the target boots and unlocks beside the switch. Neither waits for the other."""
        self._ctx.log.event("am_switch_user", self._id)
        self._lives[self._id].record.may_boot = True

    async def tell_services_switching(self) -> None:
        services, old_user_id = self._parts.services, self._switch.old_user_id

        async def callback(service: SystemServiceProxy) -> None:
            await service.on_user_switching(
                from_user_id=old_user_id, user_id=self._id, serial=self._switch.target.serial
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

    async def tell_user_manager(self) -> None:
        both = await self._parts.peers.user_internal.on_user_left_foreground(
            from_user_id=self._switch.old_user_id, user_id=self._id
        )
        self._switch.old_user = Traits.of(both.old_user) if both.HasField("old_user") else None
        self._switch.target = Traits.of(both.new_user)

    def continue_switch(self) -> None:
        self._ctx.log.event("uc_continue_user_switch", self._switch.old_user_id, self._id)
        self._note("switch_continued")
        if self._switch.old_user is not None:
            self._policies.leave_behind(self._switch.old_user)
        self._policies.start_profiles(self._switch.target)
        self._policies.stop_excess_users()

    async def dismiss_keyguard(self) -> None:
        if self._switch.is_target_secure:
            return
        timer = move_on_after(
            self._ctx, self._parts.config.timeouts, "keyguard_dismissed", "window"
        )
        # `window` refuses if the user has set a credential meanwhile, or has locked the screen.
        with timer, suppress(ServiceSpecificError, IllegalStateError):
            await self._window.dismiss_keyguard(user_id=self._id)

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
        old_user = self._switch.old_user or Traits(self._switch.old_user_id, serial=USER_NULL)
        self._parts.send_to_group(Action.USER_BACKGROUND, old_user)
        self._parts.send_to_group(Action.USER_FOREGROUND, self._switch.target)
        self._parts.send_lifecycle(Action.USER_SWITCHED, self._switch.target)
        self._listeners.finish()
        self._end("completed")

    async def _animate(self, method: str, animation: Callable[[], Awaitable[None]]) -> None:
        """The dialog is a courtesy: a switch goes on without a SystemUI that is slow or dead."""
        timeout = move_on_after(self._ctx, self._parts.config.timeouts, "switch_dialog", "systemui")
        if not self._switch.is_boot:
            with timeout, suppress(DeadObjectError):
                await animation()
                return
            self._ctx.log.warning("The user switching dialog did not finish its animation")
        self._ctx.trace.emit("dialog_skipped", switch=self._switch.id, method=method)

    def _end(self, outcome: str) -> None:
        self.is_over = True
        self._state.switches.pop(0)
        self._note("switch_ended", outcome=outcome)
        journey_outcome = "refused" if outcome == "refused" else "success"
        self._parts.journeys.end("switch", self._id, self._switch.queued_ns, journey_outcome)

    def _note(self, event: str, **fields: object) -> None:
        self._ledger.note(event, switch=self._switch.id, user=self._id, **fields)


def require_switchable(user: Traits, current_user_id: int) -> None:
    if not user.is_switchable and user.user_id != current_user_id:
        raise IllegalArgumentError(
            f"Cannot switch to User #{user.user_id}: not supported for a profile, a headless "
            "system user, or one that is disabled or pre-created"
        )
