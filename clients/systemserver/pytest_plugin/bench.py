"""The device of one test: booting it, checking it, and saying what happened if the test fails."""

import functools
import shlex
from collections import deque
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Mapping
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager
from pathlib import Path
from typing import Any

import pytest
from anyio.from_thread import BlockingPortal, start_blocking_portal

from systemserver.configuration import load_config
from systemserver.device.blocking import Blocking
from systemserver.device.booting import boot
from systemserver.device.device import Device
from systemserver.scenarios.running import warn_of_unfired
from systemserver.scenarios.settling import settle
from systemserver.simulation import Simulation
from systemserver.tracing import text
from systemserver.tracing.trace import Trace
from systemserver.viewer.page import save_page
from systemserver_binder.errors import SystemServerError

LAST_EVENTS_SHOWN = 15


class Bench:
    _device: Device

    def __init__(
        self,
        item: pytest.Item,
        options: Mapping[str, Any],
        base_config: Mapping[str, object],
        folders: pytest.TempPathFactory,
    ) -> None:
        self.simulation: Simulation | None = None
        self._item = item
        self._options = options
        self._config = load_config(options.get("profile", "phone"), base_config, *options["config"])
        faults = options.get("faults", ())
        self._fault_rules = [faults] if isinstance(faults, str) else faults
        self._folders = folders
        self._portal: BlockingPortal | None = None
        self._is_judged = False

    @asynccontextmanager
    async def boot(self, is_simulated: bool) -> AsyncIterator[Device]:
        self.simulation = Simulation(self._config) if is_simulated else None
        adb_port = 0 if "adb_serial" in getattr(self._item, "fixturenames", ()) else None
        booting = (
            self.simulation.boot() if self.simulation else boot(config=self._config, adb=adb_port)
        )
        async with booting as self._device:
            for rule in self._fault_rules:
                await self._device.faults.add(rule)
            yield self._device
            # For a test that we could not wrap, such as one of hypothesis's.
            await self.check()

    @contextmanager
    def boot_blocking(self) -> Iterator[Blocking]:
        with (
            start_blocking_portal() as self._portal,
            self._portal.wrap_async_context_manager(self.boot(False)) as device,
        ):
            yield Blocking(device, self._portal)

    def call_blocking(self, step: Callable[[], Awaitable[None]]) -> None:
        if self._portal is not None:
            self._portal.call(step)

    async def check(self) -> None:
        __tracebackhide__ = True
        if self._is_judged or not self._options.get("check", True):
            return
        try:
            await settle(self._device)
            trace = await self._device.trace()
            trace.check(*self._options.get("rules", ()))
        except Exception:
            await self.report_failure()
            raise
        self._is_judged = True
        warn_of_unfired(trace, self._fault_rules, self._config)

    async def report_failure(self) -> None:
        if self._is_judged:
            return
        self._is_judged = True
        try:
            trace = self.simulation.snapshot() if self.simulation else await self._device.trace()
            lines = self._describe(trace)
        except SystemServerError as error:
            lines = [f"The trace could not be read: {error}"]
        self._item.add_report_section("call", "systemserver", "\n".join(lines))

    def _describe(self, trace: Trace) -> list[str]:
        path = self._folders.mktemp("trace") / "trace.jsonl"
        trace.save(path)
        lines = ["The last events:", *deque(text.lines(trace), LAST_EVENTS_SHOWN)]
        if self.simulation is not None:
            seed, test = self._device.seed, self._item.nodeid.partition("[")[0]
            lines.append(
                f"Seed {seed}. Again: pytest {shlex.quote(test)} --systemserver-seed {seed}"
            )
        lines.append(f"The whole trace: systemserver trace show {shlex.quote(str(path))}")
        return [*lines, self._draw(trace, path.with_suffix(".html"))]

    def _draw(self, trace: Trace, path: Path) -> str:
        try:
            save_page(trace, path, self._item.nodeid, self._options.get("rules", ()))
        except Exception as error:
            # A user's rule may be what raised, and the test's own failure must still be reported.
            return f"The diagram could not be drawn: {error!r}"
        return f"As a diagram: {path.as_uri()}"


def supervised(
    test: Callable[..., Awaitable[object]], benches: list[Bench]
) -> Callable[..., Awaitable[None]]:
    @functools.wraps(test)
    async def run(**arguments: object) -> None:
        __tracebackhide__ = True
        try:
            async with AsyncExitStack() as guards:
                for bench in benches:
                    if bench.simulation is not None:
                        await guards.enter_async_context(bench.simulation.guard())
                await test(**arguments)
                for bench in benches:
                    await bench.check()
        except (Exception, pytest.fail.Exception):
            for bench in benches:
                await bench.report_failure()
            raise

    return run
