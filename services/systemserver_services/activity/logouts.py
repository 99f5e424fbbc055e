"""Logging a user out: a switch to user 0 if it is in front, and then its stop."""

from systemserver_protos.common_rpc import OperationListenerProxy
from systemserver_services.activity.lives import Lives
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.state import Traits
from systemserver_services.activity.switch_queue import SwitchQueue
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


class Logouts:
    def __init__(self, parts: Parts, lives: Lives, switches: SwitchQueue) -> None:
        self._parts = parts
        self._state = parts.state
        self._lives = lives
        self._switches = switches
        self._listeners: dict[int, Listeners] = {}

    def add(self, user_id: int, listener: OperationListenerProxy | None) -> None:
        """The caller commits."""
        if user_id == USER_SYSTEM:
            raise ServiceSpecificError("System user cannot log out", StopRefusal.IS_SYSTEM)
        if user_id < 0:
            raise IllegalArgumentError(f"Can't log out invalid user {user_id}")
        if not self._parts.config.is_system_user_switchable:
            raise UnsupportedOperationError("device does not support logoutUser")
        if not self._state.has_booted:
            raise IllegalStateError("the device is still booting")
        cancelled = OperationCancelledError(f"user {user_id} has been logged out")
        self._switches.drop_waiting(user_id, cancelled)
        self._listeners.setdefault(user_id, Listeners(self._parts.ctx)).add(listener)
        if user_id not in self._state.logouts:
            self._state.logouts.append(user_id)

    async def run(self) -> None:
        state = self._state
        while True:
            await self._parts.ledger.changed.wait_for(self._can_advance)
            for user_id in [each for each in state.logouts if not state.is_in_front(each)]:
                self._stop(user_id)
            if state.logouts and not state.switches:
                self._switches.add(Traits(USER_SYSTEM, serial=0, is_switchable=True))
            self._parts.ledger.commit()

    def _can_advance(self) -> bool:
        """A user that is in front during a switch must wait for that to end."""
        state = self._state
        return any(not (state.switches and state.is_in_front(each)) for each in state.logouts)

    def _stop(self, user_id: int) -> None:
        self._state.logouts.remove(user_id)
        self._lives.stop(user_id)
        listeners = self._listeners.pop(user_id, None) or Listeners(self._parts.ctx)
        if user_id in self._state.runs:
            self._lives[user_id].stop_listeners.take_over(listeners)
        else:
            listeners.finish_stop(user_id)
