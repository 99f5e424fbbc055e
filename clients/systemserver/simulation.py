"""Getting a `Device` whose services are simulated."""

import asyncio
import itertools
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager
from functools import partial

import anyio

from systemserver.device.connection import Connection, open_client
from systemserver.device.device import Device
from systemserver.tracing.events import Event
from systemserver.tracing.sources import TraceCursor
from systemserver.tracing.trace import Trace
from systemserver_binder.errors import DeviceError, SystemServerError, ungrouped_errors
from systemserver_binder.platform import Platform
from systemserver_binder.work import is_arming_backstop
from systemserver_services.api import Config
from systemserver_supervisor.fault_rules import parse_rule
from systemserver_supervisor.idleness import describe_item, describe_pending
from systemserver_supervisor.sim.host import SimHost
from systemserver_supervisor.sim.loop import SimLoop, SimulationError
from systemserver_supervisor.supervisor import Supervisor, open_supervisor

TIME_LIMIT_S = 3600.0
# Without an event for this long, and with only backstops and periodic timers left, a run is stuck.
QUIET_S = 200.0
LOOKS_S = (0.0137, 0.419)


def backend_options(seed: int) -> dict[str, object]:
    """What makes `anyio.run` simulate."""
    return {"loop_factory": partial(SimLoop, seed)}


class Simulation:
    """One simulated device. Its trace can be read whatever became of it."""

    _supervisor: Supervisor

    def __init__(self, config: Config, time_limit_s: float = TIME_LIMIT_S) -> None:
        loop = asyncio.get_running_loop()
        if not isinstance(loop, SimLoop):
            raise SimulationError(
                "a simulated device needs the simulation's event loop, but another is running; "
                "a fixture of a wider scope may be holding that open"
            )
        loop.time_limit_s = 2 * time_limit_s + QUIET_S
        self.host = SimHost(loop)
        self._config = config
        self._time_limit_s = time_limit_s
        self._client_numbers = itertools.count(1)
        self._clients: list[Connection] = []

    async def catch_up(self) -> None:
        """The events are in this memory."""

    def cursor(self) -> TraceCursor:
        return _ListCursor(self.host.events)

    def snapshot(self, until_clock: int | None = None) -> Trace:
        events = self.host.events.copy()
        return Trace(lambda: iter(events))

    @asynccontextmanager
    async def boot(self, faults: Sequence[str] = ()) -> AsyncIterator[Device]:
        for rule in faults:
            parse_rule(rule, self._config)
        booted: asyncio.Future[None] = self.host.loop.create_future()
        process = self.host.start("supervisor", partial(self._supervise, faults, booted))
        try:
            await booted
            async with self._connect() as device:
                yield device
        finally:
            await self.host.close()
            if process.error is not None:
                raise process.error

    @asynccontextmanager
    async def guard(self) -> AsyncIterator[None]:
        """Ends the block with a `SimulationError` if it is stuck, or passes the time limit."""
        with ungrouped_errors():
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(self._watch)
                yield
                tasks.cancel_scope.cancel()

    async def _supervise(
        self, faults: Sequence[str], booted: asyncio.Future[None], platform: Platform
    ) -> None:
        try:
            async with (
                open_supervisor(platform, self.host, self._config) as self._supervisor,
                anyio.create_task_group() as tasks,
            ):
                for rule in faults:
                    self._supervisor.faults.add(rule)
                tasks.start_soon(self._supervisor.init.run)
                try:
                    await self._supervisor.wait_for_boot()
                    booted.set_result(None)
                except SystemServerError as error:
                    booted.set_exception(DeviceError(f"the boot failed: {error}"))
        finally:
            if not booted.done():
                booted.set_exception(DeviceError("the supervisor died"))

    @asynccontextmanager
    async def _connect(self) -> AsyncIterator[Device]:
        number = next(self._client_numbers)
        name = "client" if number == 1 else f"client-{number}"
        process = self.host.new_process(name)
        credentials = self._supervisor.client_credentials
        async with open_client(
            process.platform,
            name,
            credentials,
            self._config,
            self,
            self._connect,
            self.host.loop.seed,
        ) as client:
            self._clients.append(connection := Connection(client))
            try:
                yield Device(connection)
            finally:
                self._clients.remove(connection)
        if process.error is not None:
            raise process.error

    async def _watch(self) -> None:
        is_arming_backstop.set(True)
        loop, quiet_s = self.host.loop, max(QUIET_S, 2 * self._config.timeouts.watchdog)
        while True:
            seen = len(self.host.events)
            await anyio.sleep(min(quiet_s, max(self._time_limit_s - loop.time(), 0)))
            if loop.time() >= self._time_limit_s:
                fault = f"passed its limit of {self._time_limit_s:g} simulated seconds"
            elif await self._stays_quiet(seen):
                fault = "is stuck: only periodic timers are left"
            else:
                continue
            waits = await self._who_waits() or ["no service has anything to do"]
            raise SimulationError("\n  ".join([f"the run {fault}", *waits]))

    async def _stays_quiet(self, events_seen: int) -> bool:
        """Looks more than once, because a timer that has just fired is in no list."""
        for pause_s in LOOKS_S:
            await anyio.sleep(pause_s)
            are_backstops = (
                each.get(is_arming_backstop) for each in self.host.loop.timer_contexts()
            )
            if len(self.host.events) > events_seen or not all(are_backstops):
                return False
        return True

    async def _who_waits(self) -> list[str]:
        waits = []
        for process in [*(each.client.process for each in self._clients), self._supervisor.process]:
            items = process.work.report().items
            waits += [f"{process.tracer.process}: {describe_item(item)}" for item in items]
        return waits + await describe_pending(self._supervisor.init, self._config.timeouts.report)


class _ListCursor:
    def __init__(self, events: list[Event]) -> None:
        self._events = events
        self._position = 0

    def read(self, until_clock: int | None) -> Iterator[Event]:
        unread = self._events[self._position :]
        self._position += len(unread)
        return iter(unread)
