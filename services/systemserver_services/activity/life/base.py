"""What the steps of a life share: its record, its listeners, and ways to tell others."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import Protocol

from systemserver_protos.user_pb2 import UserTraits
from systemserver_services.activity.broadcast_rules import Kind
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.state import NEXT_STATES, Traits, UserRun
from systemserver_services.activity.workflow import Step, Workflow
from systemserver_services.api import (
    Action,
    Listeners,
    SystemServerError,
    UserState,
)

_NOT_FOR_PRIVATE_SPACE = (Action.LOCKED_BOOT_COMPLETED, Action.BOOT_COMPLETED)

# One of `SystemServiceProxy`'s `on_user_` methods.
UserHook = Callable[..., Awaitable[None]]


class OtherLives(Protocol):
    """What a life needs of `Lives`, which owns it."""

    def try_to_unlock_profiles(self, parent_id: int) -> None: ...

    def on_end(self, user_id: int) -> None: ...


class LifeBase(Workflow):
    def __init__(self, parts: Parts, run: UserRun, others: OtherLives) -> None:
        super().__init__(parts.ctx, parts.ledger, f"user {run.user_id}", run.done)
        self.record = run
        self.start_listeners = Listeners(parts.ctx)
        # Those of a start that must wait for the next life.
        self.parked_listeners = Listeners(parts.ctx)
        self.stop_listeners = Listeners(parts.ctx)
        self._id = run.user_id
        self._parts = parts
        self._peers = parts.peers
        self._log = parts.ctx.log
        self._others = others
        self._state = parts.state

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

    async def lock_screen(self) -> None:
        await self._peers.window.lock_now(user_id=self._id)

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

    async def _tell_services(self, step: Step, what: str, hook: UserHook) -> None:
        """`what` is the hook's word in the log."""
        if not self.record.was_refused:
            self._parts.services.announce(what, self._id)
            await self._call_services(step, what, hook, self._parts.services.names)

    async def _call_services(
        self, step: Step, what: str, hook: UserHook, names: Sequence[str]
    ) -> None:
        callback = partial(hook, user_id=self._id, serial=self.record.serial)
        await self.for_each(step, names, partial(self._parts.services.call, what, callback))
