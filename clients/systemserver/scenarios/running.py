"""One scenario on a fresh device: the run, the settling, the audit and the checker."""

import tempfile
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import anyio

from systemserver.checker.checking import InvariantError, Verdict, judge
from systemserver.checker.rule import Rule
from systemserver.configuration import ConfigSource, load_config
from systemserver.device.booting import boot
from systemserver.device.device import Device
from systemserver.scenarios.loading import Scenario, ScenarioFunction
from systemserver.scenarios.settling import probe, settle
from systemserver.simulation import TIME_LIMIT_S, Simulation, backend_options
from systemserver.tracing.sources import TraceDirectory
from systemserver.tracing.trace import Trace
from systemserver_binder.errors import DeviceError, SystemServerError, sole_error
from systemserver_services.api import Config
from systemserver_supervisor.fault_rules import parse_rule
from systemserver_supervisor.real.directory import DeviceDirectory


class OverdueError(DeviceError):
    """A run on processes has passed its time limit."""


@dataclass
class Run:
    scenario: Scenario
    config: Config
    faults: Sequence[str]
    trace: Trace = field(default_factory=lambda: Trace(lambda: iter(())))
    # What the scenario raised.
    error: BaseException | None = None
    # Why the device did not boot, or did not settle afterwards.
    device_error: Exception | None = None

    def verdict(self) -> Verdict:
        return judge(self.trace, self.scenario.rules)

    def unfired_rules(self) -> list[str]:
        return _unfired(self.trace, self.faults, self.config)

    @property
    def boot_faults(self) -> Sequence[str]:
        return self.faults if self.scenario.covers_boot else ()

    async def play(self, device: Device) -> None:
        for rule in () if self.scenario.covers_boot else self.faults:
            await device.faults.add(rule)
        device._process.tracer.emit("scenario_began")
        try:
            await self.scenario.function(device)
        except (anyio.get_cancelled_exc_class(), KeyboardInterrupt):
            raise
        except BaseException as error:
            # Not only `Exception`: pytest's failures are not one, and nor is `sys.exit`.
            self.error = sole_error(error)
        await settle(device)
        if self.faults:
            device._process.tracer.emit("probe_began")
            await probe(device)


def run_simulated(
    scenario: Scenario,
    config: Config,
    seed: int,
    faults: Sequence[str] = (),
    time_limit_s: float = TIME_LIMIT_S,
) -> Run:
    run = _new_run(scenario, config, faults)

    async def main() -> None:
        simulation = Simulation(config, time_limit_s)
        try:
            async with simulation.boot(run.boot_faults) as device, simulation.guard():
                await run.play(device)
        finally:
            run.trace = simulation.snapshot()

    try:
        anyio.run(main, backend_options=backend_options(seed))
    except SystemServerError as error:
        run.device_error = error
    return run


def run_on_processes(
    scenario: Scenario,
    config: Config,
    seed: int,
    faults: Sequence[str] = (),
    time_limit_s: float = TIME_LIMIT_S,
) -> Run:
    run = _new_run(scenario, config, faults)

    async def main(directory: str) -> None:
        async with boot(directory, config=config, faults=run.boot_faults, seed=seed) as device:
            with anyio.move_on_after(time_limit_s) as limit:
                await run.play(device)
            if limit.cancelled_caught:
                raise OverdueError(f"the run passed its limit of {time_limit_s:g} seconds")

    with tempfile.TemporaryDirectory(prefix="device-") as directory:
        try:
            anyio.run(main, directory)
        except SystemServerError as error:
            run.device_error = error
        run.trace = TraceDirectory(DeviceDirectory(directory).trace).snapshot(None)
    return run


def simulate(
    scenario: ScenarioFunction,
    *,
    seed: int = 0,
    profile: str = "phone",
    config: ConfigSource | Config = None,
    faults: Sequence[str] = (),
    rules: Iterable[type[Rule]] = (),
    time_limit_s: float = TIME_LIMIT_S,
) -> Trace:
    """Runs a scenario on a simulated device, lets that settle, and checks and returns its trace.

    One seed gives one trace. It raises what the scenario raised, `SimulationError` for a run that
    is stuck, or `InvariantError`; each has the trace as its `trace` attribute.
    """
    settings = config if isinstance(config, Config) else load_config(profile, config)
    run = run_simulated(Scenario(scenario, tuple(rules)), settings, seed, faults, time_limit_s)
    error = run.error or run.device_error
    if error is None and (verdict := run.verdict()).status != "passed":
        error = InvariantError(verdict)
    if error is not None:
        error.add_note(f"simulated with seed={seed}")
        vars(error)["trace"] = run.trace
        raise error
    warn_of_unfired(run.trace, run.faults, settings)
    return run.trace


def warn_of_unfired(trace: Trace, faults: Sequence[str], config: Config) -> None:
    for rule in _unfired(trace, faults, config):
        warnings.warn(f"the fault rule `{rule}` never fired", stacklevel=3)


def _unfired(trace: Trace, faults: Sequence[str], config: Config) -> list[str]:
    rules = [parse_rule(rule, config) for rule in faults]
    fired = {event["text"] for event in trace.events("fault")} if rules else set()
    return [rule.text for rule in rules if rule.text not in fired and rule.action != "heal"]


def _new_run(scenario: Scenario, config: Config, faults: Sequence[str]) -> Run:
    rules = [faults] if isinstance(faults, str) else faults
    for rule in rules:
        parse_rule(rule, config)
    return Run(scenario, config, rules)
