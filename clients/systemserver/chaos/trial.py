"""Running one case, and saying what became of it."""

import contextlib
import io
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from systemserver.chaos.case import Case, Failure
from systemserver.chaos.points import pin_faults, role_of
from systemserver.configuration import load_config
from systemserver.scenarios.loading import Scenario, load_scenario
from systemserver.scenarios.mixed.player import Player
from systemserver.scenarios.reporting import describe_errors, first_error, own_frame
from systemserver.scenarios.running import OverdueError, Run, run_on_processes, run_simulated
from systemserver_binder import errors
from systemserver_services.api.users import CreateRefusal
from systemserver_supervisor.sim.loop import SimulationError

Outcome = Literal["passed", "interrupted", "failed"]

# Real seconds. One case that hangs must not hold up a campaign.
REAL_TIME_LIMIT_S = 300.0
# A process that is paused or delayed for long is killed by the watchdog.
_CAUSES_OF_DEAD_OBJECT = ("kill", "drop", "partition", "power-cut", "pause", "delay")


@dataclass(frozen=True)
class Trial:
    case: Case
    outcome: Outcome
    failure: Failure | None
    # How many faults fired, by kind and target, and how many timeouts passed, by name.
    faults: Counter[tuple[str, str]]
    timeouts: Counter[str]
    # For a failure, the firings as exact rules.
    pinned: tuple[str, ...]
    # For an interrupted run, the error and the line that it ended at.
    interruption: str = ""


def run_case(case: Case, real: bool) -> Run:
    scenario = load_scenario(case.scenario)
    if (operations := case.operations) is not None:
        scenario = Scenario(lambda device: Player(device, operations).play())
    config = load_config(case.profile, case.config)
    if real:
        return run_on_processes(scenario, config, case.seed, case.faults, REAL_TIME_LIMIT_S)
    return run_simulated(scenario, config, case.seed, case.faults)


def run_quietly(case: Case, real: bool) -> Run:
    """What a scenario prints would be noise, thousands of times over."""
    with contextlib.redirect_stdout(io.StringIO()):
        return run_case(case, real)


def try_case(case: Case, real: bool = False) -> Trial:
    return assess(case, run_quietly(case, real), real)


def assess(case: Case, run: Run, real: bool) -> Trial:
    faults: Counter[tuple[str, str]] = Counter()
    timeouts: Counter[str] = Counter()
    for event in run.trace:
        if event["event"] == "fault":
            faults[event["action"], role_of(event["target"])] += 1
        elif event["event"] == "timeout":
            timeouts[event["timeout"]] += 1
    fired = {action for action, _ in faults}
    interruption = ""
    if run.error is not None and _is_from_a_fault(run.error, fired):
        interruption, run.error = _locate(run.error), None
    found = _find_failure(run)
    if found is None:
        outcome: Outcome = "interrupted" if interruption else "passed"
        return Trial(case, outcome, None, faults, timeouts, pinned=(), interruption=interruption)
    rule, report = found
    failure = Failure(rule=rule, report=tuple(report.splitlines()), real=real, case=case)
    pinned = pin_faults(run.trace, run.scenario.covers_boot)
    return Trial(case, "failed", failure, faults, timeouts, pinned)


def _find_failure(run: Run) -> tuple[str, str] | None:
    """A broken invariant comes first, since a scenario's own failure is often its effect."""
    verdict, report = run.verdict(), "\n".join(describe_errors(run))
    if verdict.violations:
        return verdict.violations[0].rule, str(verdict.violations[0])
    if run.error is not None:
        return _locate(run.error), report
    if run.device_error is not None:
        is_stuck = isinstance(run.device_error, SimulationError | OverdueError)
        return "stuck" if is_stuck else "unsettled", report
    return ("unknown-verdict", str(verdict)) if verdict.doubt else None


def _locate(error: BaseException) -> str:
    error = first_error(error)
    frame = own_frame(error)
    where = f" at {Path(frame.filename).name}:{frame.lineno}" if frame else ""
    return f"{type(error).__name__}{where}"


def _is_from_a_fault(error: BaseException, fired: set[str]) -> bool:
    """Whether it is the very error that a kind of fault which fired is meant to cause."""
    match error:
        case BaseExceptionGroup():
            return all(_is_from_a_fault(each, fired) for each in error.exceptions)
        case errors.DeadObjectError():
            return not fired.isdisjoint(_CAUSES_OF_DEAD_OBJECT)
        case errors.InjectedFaultError():
            return "fail" in fired
        case errors.DiskFullError() | errors.ServiceSpecificError(code=CreateRefusal.LOW_STORAGE):
            return "disk-full" in fired
        case errors.DiskError():
            return "io-error" in fired
    return False
