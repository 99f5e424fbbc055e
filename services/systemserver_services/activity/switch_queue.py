"""Runs one switch at a time, and logs users out."""

from systemserver_protos.common_rpc import OperationListenerProxy
from systemserver_services.activity.lives import Lives
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.policies import Policies
from systemserver_services.activity.state import Switch, Traits
from systemserver_services.activity.switching import SwitchWorkflow, require_switchable
from systemserver_services.api import (
    USER_SYSTEM,
    IllegalArgumentError,
    IllegalStateError,
    Listeners,
    OperationCancelledError,
    ServiceSpecificError,
    UnsupportedOperationError,
)
from systemserver_services.api.users import StopRefusal

SWITCHES_QUEUED_MAX = 256
# Below every other, however early that was asked for.
BOOT_SWITCH_ID = 0


class SwitchQueue:
    """Every plain method changes the state without waiting. The caller commits."""

    def __init__(self, parts: Parts, lives: Lives, policies: Policies) -> None:
        self._parts = parts
        self._state = parts.state
        self._lives = lives
        self._policies = policies
        self._listeners: dict[int, Listeners] = {}
        self._logout_listeners: dict[int, Listeners] = {}

    def add(self, user: Traits, listener: OperationListenerProxy | None = None) -> None:
        state, early = self._state, self._state.early_switches
        require_switchable(user, state.current_user_id)
        if len(state.switches) + len(early or ()) >= SWITCHES_QUEUED_MAX:
            raise IllegalStateError(f"{SWITCHES_QUEUED_MAX} switches are queued already")
        run = state.runs.get(user.user_id)
        if run is not None and run.is_warm_up and run.is_running:
            # It was pre-created a moment ago. That life must end, and a target may not be stopped.
            self._lives.stop(user.user_id)
        state.switch_count += 1
        switch = Switch(state.switch_count, user, self._parts.journeys.now(), done=[])
        self._listeners[switch.id] = Listeners(self._parts.ctx, listener)
        if early is None:
            self._enqueue(switch)
        else:
            early.append(switch)

    def add_for_boot(self, user: Traits) -> None:
        self._enqueue(
            Switch(BOOT_SWITCH_ID, user, self._parts.journeys.now(), done=[], is_boot=True)
        )

    def admit_early_switches(self) -> None:
        early, self._state.early_switches = self._state.early_switches, None
        for switch in early or ():
            self._enqueue(switch)

    def log_out(self, user_id: int, listener: OperationListenerProxy | None) -> None:
        state = self._state
        if user_id == USER_SYSTEM:
            raise ServiceSpecificError("System user cannot log out", StopRefusal.IS_SYSTEM)
        if user_id < 0:
            raise IllegalArgumentError(f"Can't log out invalid user {user_id}")
        if not self._parts.config.is_system_user_switchable:
            raise UnsupportedOperationError("device does not support logoutUser")
        if not state.has_booted:
            raise IllegalStateError("the device is still booting")
        for switch in [each for each in state.switches[1:] if each.user_id == user_id]:
            self._drop(switch)
        self._logout_listeners.setdefault(user_id, Listeners(self._parts.ctx)).add(listener)
        if user_id not in state.logouts:
            state.logouts.append(user_id)

    async def run(self) -> None:
        changed = self._parts.ledger.changed
        await changed.wait_for(self._parts.are_all_registered)
        while True:
            await changed.wait_for(lambda: self._state.switches)
            switch = self._state.switches[0]
            listeners = self._listeners.pop(switch.id, None) or Listeners(self._parts.ctx)
            await SwitchWorkflow(self._parts, self._lives, self._policies, switch, listeners).run()

    async def run_logouts(self) -> None:
        """Stops each user once it is not in front, and queues a switch if that takes one."""
        state = self._state
        while True:
            await self._parts.ledger.changed.wait_for(
                lambda: any(not (state.switches and state.is_in_front(u)) for u in state.logouts)
            )
            for user_id in [each for each in state.logouts if not state.is_in_front(each)]:
                self._stop_logged_out(user_id)
            if state.logouts and not state.switches:
                self.add(Traits(USER_SYSTEM, serial=0, is_switchable=True))
            self._parts.ledger.commit()

    def _stop_logged_out(self, user_id: int) -> None:
        self._state.logouts.remove(user_id)
        self._lives.stop(user_id)
        listeners = self._logout_listeners.pop(user_id, None) or Listeners(self._parts.ctx)
        if user_id in self._state.runs:
            self._lives[user_id].stop_listeners.take_over(listeners)
        else:
            listeners.finish_stop(user_id)

    def _enqueue(self, switch: Switch) -> None:
        self._state.switches.append(switch)
        self._parts.ledger.note("switch_queued", switch=switch.id, user=switch.user_id)

    def _drop(self, switch: Switch) -> None:
        user_id = switch.user_id
        self._state.switches.remove(switch)
        self._parts.ledger.note("switch_ended", switch=switch.id, user=user_id, outcome="refused")
        self._parts.journeys.end("switch", user_id, switch.queued_ns, "cancelled")
        if listeners := self._listeners.pop(switch.id, None):
            listeners.finish(OperationCancelledError(f"user {user_id} has been logged out"))
