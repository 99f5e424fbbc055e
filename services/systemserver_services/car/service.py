"""The `car` process: whom Garage Mode is to start, and the calls that control it."""

from collections.abc import Mapping, Sequence

from google.protobuf.empty_pb2 import Empty

from systemserver_protos.car_pb2 import GarageModeListener, GarageModeRequest, GarageModeStatus
from systemserver_protos.car_rpc import CarServicer
from systemserver_services.car.garage_mode import GarageMode
from systemserver_services.sdk import (
    USER_SYSTEM,
    IllegalStateError,
    OperationListeners,
    SystemService,
    User,
    UserFlag,
    callers_listener,
    current_caller,
)

LISTENERS_MAX = 1000


class CarService(SystemService, CarServicer):
    log_tag = "CarService"

    async def on_start(self) -> None:
        self._journal = self.ctx.journal("restart", list[int])
        # Of the users that were unlocked in front, the latest first.
        self._serials = self._journal.load() or []
        self._listeners = OperationListeners(self.ctx)
        self._listener_count = 0
        self._garage = GarageMode(self, self._tell_listeners)
        self._garage.recover()

    async def on_user_unlocked(self, user: User) -> None:
        self._note_if_unlocked_in_front(user)

    async def on_user_switching(self, from_user_id: int, user: User) -> None:
        self._note_if_unlocked_in_front(user)

    def enter_garage_mode(self, request: GarageModeRequest) -> GarageModeStatus:
        if request.then_reboot:
            current_caller().identity.require("REBOOT", "rebooting after Garage Mode")
        self._garage.enter(self._restart_list(), then_reboot=request.then_reboot)
        return self._status()

    def cancel_garage_mode(self, request: Empty) -> GarageModeStatus:
        self._garage.cancel()
        return self._status()

    def await_garage_mode(self, request: GarageModeListener) -> None:
        if self._listener_count >= LISTENERS_MAX:
            raise IllegalStateError(f"{LISTENERS_MAX} callers wait for Garage Mode already")
        self._listeners.add(callers_listener(request.listener))
        self._listener_count += 1
        if self._garage.state.phase == "off":
            self._tell_listeners()

    def get_garage_mode(self, request: Empty) -> GarageModeStatus:
        return self._status()

    async def dump(self, args: Sequence[str]) -> str:
        status = self._status()
        return (
            f"GarageMode is {status.phase}\n"
            f"  Outcome: {status.outcome or 'none'}\n"
            f"  Users started: {list(status.started_user_ids)}\n"
            f"  Users to restart: {list(status.restart_user_ids)}\n"
        )

    async def audit(self) -> Mapping[str, object]:
        status = self._status()
        user_ids = {*status.started_user_ids, *status.restart_user_ids}
        return {"user_ids": sorted(user_ids), "phase": status.phase}

    def _note_if_unlocked_in_front(self, user: User) -> None:
        is_in_front = user.id == self.users.current_id and user.id != USER_SYSTEM
        if is_in_front and self.users.is_unlocked(user) and UserFlag.EPHEMERAL not in user.flags:
            others = [each.serial for each in self._restart_list() if each.serial != user.serial]
            self._serials = [user.serial, *others][: self.config.max_running_users - 1]
            self._journal.save(self._serials)

    def _restart_list(self) -> list[User]:
        known = {user.serial: user for user in self.users if UserFlag.EPHEMERAL not in user.flags}
        return [known[serial] for serial in self._serials if serial in known]

    def _status(self) -> GarageModeStatus:
        state = self._garage.state
        return GarageModeStatus(
            phase=state.phase,
            outcome=state.outcome,
            started_user_ids=[user.id for user in state.started if self.users.exists(user)],
            restart_user_ids=[user.id for user in self._restart_list()],
        )

    def _tell_listeners(self) -> None:
        self._listeners.finish()
        self._listener_count = 0
