"""Many cases: counting what became of them, and keeping one failure of each kind."""

import io
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, redirect_stdout
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from systemserver.chaos.case import Case, Failure
from systemserver.chaos.pool import run_all
from systemserver.chaos.shrinking import shrink
from systemserver.chaos.storms import make_faults
from systemserver.chaos.trial import Trial, assess, run_case, try_case
from systemserver.configuration import load_config
from systemserver.scenarios.workload import make_workload
from systemserver.viewer.page import save_page

# Real processes wait in real time. The faults' durations shrink along with these.
QUICK_TIMEOUTS = {
    "timeouts.user_switch": 0.3,
    "timeouts.silent_observer": 0.3,
    "timeouts.switch_dialog": 0.3,
    "timeouts.broadcast_foreground": 0.4,
    "timeouts.broadcast_background": 0.6,
    "timeouts.garage_first_check": 0.5,
    "timeouts.garage_check": 0.1,
    "timeouts.watchdog": 3.0,
    "timeouts.operation": 120.0,
}


def chaos_cases(template: Case, seeds: Iterable[int]) -> Iterator[Case]:
    config = load_config(template.profile, template.config)
    for seed in seeds:
        operations = tuple(make_workload(seed, config)) if template.scenario == "mixed" else None
        installs = any(operation.do == "install" for operation in operations or ())
        has_apps = installs or bool(config.apps) or template.scenario == "apps"
        faults = make_faults(seed, config, has_apps=has_apps)
        yield replace(template, seed=seed, operations=operations, faults=faults)


@dataclass
class Finding:
    """The failures that share a rule, and the smallest of them."""

    trial: Trial
    failure: Failure
    path: Path
    count: int = 1
    # The shrunk case's diagram, once it has been drawn.
    page: Path | None = None


@dataclass
class Campaign:
    out: Path
    outcomes: Counter[str] = field(default_factory=Counter)
    faults: Counter[tuple[str, str]] = field(default_factory=Counter)
    timeouts: Counter[str] = field(default_factory=Counter)
    findings: dict[str, Finding] = field(default_factory=dict)

    def run(
        self,
        cases: Iterable[Case],
        *,
        real: bool,
        jobs: int,
        on_trial: Callable[[Trial], None] = lambda trial: None,
    ) -> None:
        """Each failure is saved as it is found, so an interruption loses none."""
        with closing(run_all(partial(try_case, real=real), cases, real=real, jobs=jobs)) as trials:
            for trial in trials:
                self.take(trial)
                on_trial(trial)

    def shrink(self, finding: Finding) -> None:
        finding.failure = shrink(finding.trial)
        finding.failure.save(self.out)

    def draw(self, finding: Finding) -> None:
        """Runs the case once more, because a trial keeps no trace."""
        failure = finding.failure
        with redirect_stdout(io.StringIO()):
            run = run_case(failure.case, failure.real)
        again = assess(failure.case, run, failure.real).failure
        title = f"{failure.rule}, seed {failure.case.seed} of {failure.case.scenario}"
        if again is None or again.rule != failure.rule:
            title += " (this run of the case did not fail that way)"
        page = finding.path.with_suffix(".html")
        save_page(run.trace, page, title, run.scenario.rules)
        finding.page = page

    def take(self, trial: Trial) -> None:
        self.outcomes[trial.outcome] += 1
        self.faults += trial.faults
        self.timeouts += trial.timeouts
        if (failure := trial.failure) is None:
            return
        known = self.findings.get(failure.rule)
        if known is not None:
            known.count += 1
        if known is None or _size(trial) < _size(known.trial):
            count = known.count if known else 1
            self.findings[failure.rule] = Finding(trial, failure, failure.save(self.out), count)
            # An earlier campaign's would show another case.
            self.findings[failure.rule].path.with_suffix(".html").unlink(missing_ok=True)


def _size(trial: Trial) -> tuple[int, int, int, tuple[str, ...]]:
    """Total, so that the choice does not depend on which run ended first."""
    case = trial.case
    return len(trial.pinned), len(case.operations or ()), case.seed, case.faults
