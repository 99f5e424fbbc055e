"""Simulated processes: each is a task, with links and a disk that can be cut from under it."""

import asyncio
import contextvars
import itertools
from collections.abc import Awaitable, Callable, Mapping
from typing import Any, NoReturn

import anyio

from systemserver_binder.errors import describe, sole_error
from systemserver_binder.platform import Platform
from systemserver_supervisor.host import POWER_LOST, AppLaunch, Exit, Launch, Signal
from systemserver_supervisor.service_main import run_process
from systemserver_supervisor.sim.files import Directory, SimFiles
from systemserver_supervisor.sim.loop import SimLoop, current_process
from systemserver_supervisor.sim.network import Killed, SimNetwork, Wires

# 2025-01-01T00:00:00Z
POWER_ON_WALL_MS = 1_735_689_600_000
FIRST_PID = 100
START_UP_RANGE_S = (0.002, 0.03)
KILLED = Exit(was_killed=True, description="signal 9 (Killed)")


class SimClock:
    def __init__(self, loop: SimLoop) -> None:
        self._loop = loop

    def uptime_ns(self) -> int:
        return int(self._loop.time() * 1e9)

    def wall_ms(self) -> int:
        return POWER_ON_WALL_MS + int(self._loop.time() * 1000)


class SimProcess:
    def __init__(self, host: "SimHost", name: str, pid: int) -> None:
        self.pid = pid
        self.exit: Exit | None = None
        # What ended it, if that was an error of its own.
        self.error: BaseException | None = None
        self._host = host
        self._ended = asyncio.Event()
        self._scope = anyio.CancelScope()
        self._context = host.base_context.copy()
        self._context.run(current_process.set, self)
        self._network = SimNetwork(host.wires, self._context, self._crash)
        self.platform = Platform(
            pid=pid,
            network=self._network,
            clock=SimClock(host.loop),
            random=host.loop.random_stream(name),
            trace_sink=self._record,
            data=SimFiles(host.data, self._require_alive),
            scratch=SimFiles(host.scratch, self._require_alive),
            die=self._die,
        )

    def start(self, main: Callable[[Platform], Awaitable[None]]) -> asyncio.Task[None]:
        return self._host.loop.create_task(self._run(main), context=self._context.copy())

    def signal(self, signal: Signal) -> None:
        if signal is Signal.KILL:
            self._end(KILLED)
        elif signal is Signal.CONTINUE:
            self._host.loop.resume(self)
        elif self.exit is None:
            self._host.loop.pause(self)

    async def wait(self) -> Exit:
        await self._ended.wait()
        # Its peers may hear of the death before or after the supervisor does.
        await anyio.sleep(self._host.wires.latency_s())
        assert self.exit is not None
        return self.exit

    async def _run(self, main: Callable[[Platform], Awaitable[None]]) -> None:
        try:
            with self._scope:
                await main(self.platform)
            self._end(Exit(was_killed=False, description="exit status 0"))
        except (Exception, BaseExceptionGroup, Killed) as error:
            self._crash(error)

    def _crash(self, error: BaseException) -> None:
        # Whatever a dead process's code raises as it unwinds never happened.
        if self.exit is None:
            self.error = sole_error(error)
            self._end(Exit(was_killed=False, description=describe(self.error)))

    def _end(self, exit_: Exit) -> None:
        if self.exit is None:
            self.exit = exit_
            self._network.cut()
            self._host.loop.resume(self)
            self._scope.cancel()
            self._ended.set()

    def _die(self, with_the_device: bool) -> NoReturn:
        self._end(POWER_LOST if with_the_device else KILLED)
        raise Killed

    def _require_alive(self) -> None:
        if self.exit is not None:
            raise Killed

    def _record(self, event: Mapping[str, Any]) -> None:
        if self.exit is None:
            self._host.events.append(event)


class SimHost:
    is_local = True

    def __init__(self, loop: SimLoop) -> None:
        self.loop = loop
        self.wires = Wires(loop)
        self.data = Directory()
        self.scratch = Directory()
        # In the order in which they happened, which respects causality.
        self.events: list[Any] = []
        self.base_context = contextvars.copy_context()
        self._chance = loop.random_stream("host")
        self._pids = itertools.count(FIRST_PID)
        self._running: dict[asyncio.Task[None], SimProcess] = {}

    def address_of(self, name: str) -> str:
        return f"sim:{name}"

    def new_process(self, name: str) -> SimProcess:
        return SimProcess(self, name, next(self._pids))

    def start(self, name: str, main: Callable[[Platform], Awaitable[None]]) -> SimProcess:
        process = self.new_process(name)
        task = process.start(main)
        self._running[task] = process
        task.add_done_callback(self._running.pop)
        return process

    async def spawn(self, launch: Launch | AppLaunch) -> SimProcess:
        start_up_s = self._chance.uniform(*START_UP_RANGE_S)

        async def main(platform: Platform) -> None:
            await anyio.sleep(start_up_s)
            await run_process(platform, launch)

        return self.start(f"{launch.name}.{launch.incarnation}", main)

    async def flush_signals(self) -> None:
        """They act at once."""

    async def gather_traces(self) -> None:
        """They are all in one memory."""

    def lose_unsynced_writes(self) -> None:
        self.data.lose_unsynced(self._chance)

    async def close(self) -> None:
        """Kills every process, the supervisor first, and waits until their tasks have unwound."""
        with anyio.CancelScope(shield=True):
            while self._running:
                for process in list(self._running.values()):
                    process.signal(Signal.KILL)
                await asyncio.wait(self._running)
