"""Many cases: counting what became of them, and keeping one failure of each kind."""

import io
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import msgspec
from msgspec.structs import replace

from systemserver.chaos.case import Case, Failure
from systemserver.chaos.shrinking import shrink
from systemserver.chaos.storms import make_faults
from systemserver.chaos.trial import Trial, assess, run_case
from systemserver.configuration import load_config
from systemserver.scenarios.mixed.workload import make_workload
from systemserver.viewer.page import save_page
from systemserver_services.api import Config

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
    return map(partial(chaos_case, template, config), seeds)


def chaos_case(template: Case, config: Config, seed: int) -> Case:
    operations = tuple(make_workload(seed, config)) if template.scenario == "mixed" else None
    installs = any(operation.do == "install" for operation in operations or ())
    has_apps = installs or bool(config.apps) or template.scenario == "apps"
    faults = make_faults(seed, config, has_apps=has_apps)
    return replace(template, seed=seed, operations=operations, faults=faults)


@dataclass
class Finding:
    """The failures that share a rule, and the smallest of them."""

    failure: Failure
    # Its firings, as exact rules.
    pinned: tuple[str, ...]
    path: Path
    count: int = 1
    # The shrunk case's diagram, once it has been drawn.
    page: Path | None = None


class _State(msgspec.Struct):
    outcomes: dict[str, int]
    faults: list[tuple[tuple[str, str], int]]
    timeouts: dict[str, int]
    findings: list[tuple[Failure, tuple[str, ...], int]]


@dataclass
class Campaign:
    out: Path
    outcomes: Counter[str] = field(default_factory=Counter)
    faults: Counter[tuple[str, str]] = field(default_factory=Counter)
    timeouts: Counter[str] = field(default_factory=Counter)
    findings: dict[str, Finding] = field(default_factory=dict)

    def failed(self) -> int:
        return self.outcomes["failed"]

    def shrink(self, finding: Finding) -> None:
        found = finding.failure
        trial = Trial(found.case, "failed", found, Counter(), Counter(), finding.pinned)
        finding.failure = shrink(trial)
        finding.failure.save(self.out)

    def draw(self, finding: Finding) -> bool:
        """Runs the case once more, because a trial keeps no trace. Returns whether it failed so."""
        failure = finding.failure
        with redirect_stdout(io.StringIO()):
            run = run_case(failure.case, failure.real)
        again = assess(failure.case, run, failure.real).failure
        title = f"{failure.rule}, seed {failure.case.seed} of {failure.case.scenario}"
        is_reproduced = again is not None and again.rule == failure.rule
        if not is_reproduced:
            title += " (this run of the case did not fail that way)"
        page = finding.path.with_suffix(".html")
        save_page(run.trace, page, title, run.scenario.rules)
        finding.page = page
        return is_reproduced

    def take(self, trial: Trial) -> None:
        """Each failure is saved as it is found, so an interruption loses none."""
        self.outcomes[trial.outcome] += 1
        self.faults += trial.faults
        self.timeouts += trial.timeouts
        if (failure := trial.failure) is None:
            return
        known = self.findings.get(failure.rule)
        if known is not None:
            known.count += 1
        if known is None or _size(failure, trial.pinned) < _size(known.failure, known.pinned):
            self._keep(failure, trial.pinned, known.count if known else 1)

    def state(self) -> object:
        findings = [(each.failure, each.pinned, each.count) for each in self.findings.values()]
        return _State(dict(self.outcomes), list(self.faults.items()), dict(self.timeouts), findings)

    def restore(self, state: object) -> None:
        saved = msgspec.convert(state, _State)
        self.outcomes, self.timeouts = Counter(saved.outcomes), Counter(saved.timeouts)
        self.faults = Counter(dict(saved.faults))
        for failure, pinned, count in saved.findings:
            self._keep(failure, pinned, count)

    def _keep(self, failure: Failure, pinned: tuple[str, ...], count: int) -> None:
        path = failure.save(self.out)
        self.findings[failure.rule] = Finding(failure, pinned, path, count)
        # An earlier campaign's would show another case.
        path.with_suffix(".html").unlink(missing_ok=True)


def _size(failure: Failure, pinned: tuple[str, ...]) -> tuple[int, int, int, tuple[str, ...]]:
    """Total, so that the choice does not depend on which run ended first."""
    case = failure.case
    return len(pinned), len(case.operations or ()), case.seed, case.faults
