"""`device.car`: Garage Mode, on the automotive profile."""

from dataclasses import dataclass

from systemserver.device.connection import Connection
from systemserver_binder.backoff import Backoff
from systemserver_binder.errors import DeadObjectError, TimedOutError, describe
from systemserver_binder.work import backstop
from systemserver_protos import car_pb2
from systemserver_protos.car_rpc import CarProxy
from systemserver_services.api import await_operation


@dataclass(frozen=True)
class GarageMode:
    """Where Garage Mode stands."""

    # "off", "starting", "running" or "ending".
    phase: str
    # "finished", "timed-out" or "cancelled", once that is known. It stays until the next one.
    outcome: str
    # Those that it has started and not yet stopped.
    started_user_ids: tuple[int, ...]
    # Those that were last unlocked in front, the latest first.
    restart_user_ids: tuple[int, ...]


class Car:
    """Garage Mode, on the automotive profile."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._service = connection.binder.proxy(CarProxy, "car", connection.token)

    async def garage_mode(self) -> GarageMode:
        return _status(await self._service.get_garage_mode())

    async def enter_garage_mode(
        self, *, then_reboot: bool = False, wait: bool = True
    ) -> GarageMode:
        """Runs the background users' idle jobs, to the end; with `wait=False`, only begins."""
        status = await self._service.enter_garage_mode(then_reboot=then_reboot)
        return await self.wait_for_garage_mode() if wait else _status(status)

    async def cancel_garage_mode(self, *, wait: bool = True) -> GarageMode:
        """Returns when its jobs and its users have stopped; with `wait=False`, on acceptance."""
        status = await self._service.cancel_garage_mode()
        return await self.wait_for_garage_mode() if wait else _status(status)

    async def wait_for_garage_mode(self) -> GarageMode:
        """Returns when Garage Mode is off, whatever restarts of `car` come between."""
        timeouts, backoff = self._connection.client.config.timeouts, Backoff()
        budget_s = timeouts.garage_mode + timeouts.operation
        with backstop(budget_s):
            while True:
                try:
                    await self._await_the_end()
                    return await self.garage_mode()
                except DeadObjectError as error:
                    await backoff.pause(describe(error))
        raise TimedOutError(f"Garage Mode did not end in {budget_s:g} s")

    async def _await_the_end(self) -> None:
        token = await self._connection.token()
        link = await self._connection.binder.connect("car")
        car = link.proxy(CarProxy, token=token)
        await await_operation(link, lambda listener: car.await_garage_mode(listener=listener))


def _status(status: car_pb2.GarageModeStatus) -> GarageMode:
    return GarageMode(
        status.phase, status.outcome, tuple(status.started_user_ids), tuple(status.restart_user_ids)
    )
