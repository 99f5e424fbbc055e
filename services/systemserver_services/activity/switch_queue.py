"""Accepts switches, and runs one at a time."""

from systemserver_protos.common_rpc import OperationListenerProxy
from systemserver_services.activity.lives import Lives
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.policies import Policies
from systemserver_services.activity.state import Switch, Traits
from systemserver_services.activity.switching import SwitchWorkflow, require_switchable
from systemserver_services.api import (
    IllegalStateError,
    Listeners,
    OperationCancelledError,
)

SWITCHES_QUEUED_MAX = 256
# Ids rise in the order in which switches run, and the boot's runs first.
BOOT_SWITCH_ID = 0


class SwitchQueue:
    """Every plain method changes the state without waiting. The caller commits."""

    def __init__(self, parts: Parts, lives: Lives, policies: Policies) -> None:
        self._parts = parts
        self._state = parts.state
        self._lives = lives
        self._policies = policies
        self._listeners: dict[int, Listeners] = {}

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

    def drop_waiting(self, user_id: int, error: OperationCancelledError) -> None:
        """Those to that user. One that is under way goes on."""
        for switch in [each for each in self._state.switches[1:] if each.user_id == user_id]:
            self._state.switches.remove(switch)
            self._parts.ledger.note(
                "switch_ended", switch=switch.id, user=user_id, outcome="refused"
            )
            self._parts.journeys.end("switch", user_id, switch.queued_ns, "cancelled")
            if listeners := self._listeners.pop(switch.id, None):
                listeners.finish(error)

    async def run(self) -> None:
        changed = self._parts.ledger.changed
        await changed.wait_for(self._parts.are_all_registered)
        while True:
            await changed.wait_for(lambda: self._state.switches)
            switch = self._state.switches[0]
            listeners = self._listeners.pop(switch.id, None) or Listeners(self._parts.ctx)
            await SwitchWorkflow(self._parts, self._lives, self._policies, switch, listeners).run()

    def _enqueue(self, switch: Switch) -> None:
        self._state.switches.append(switch)
        self._parts.ledger.note("switch_queued", switch=switch.id, user=switch.user_id)
