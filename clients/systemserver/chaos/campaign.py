"""Many cases: counting what became of them, and keeping one failure of each kind."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from systemserver.chaos.case import Failure
from systemserver.chaos.shrinking import shrink
from systemserver.chaos.trial import Trial, assess, run_quietly
from systemserver.viewer.page import save_page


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
    interruptions: dict[str, int]
    findings: list[tuple[Failure, tuple[str, ...], int]]


@dataclass
class Campaign:
    out: Path
    outcomes: Counter[str] = field(default_factory=Counter)
    faults: Counter[tuple[str, str]] = field(default_factory=Counter)
    timeouts: Counter[str] = field(default_factory=Counter)
    interruptions: Counter[str] = field(default_factory=Counter)
    findings: dict[str, Finding] = field(default_factory=dict)

    def failed(self) -> int:
        return self.outcomes["failed"]

    def shrink(self, finding: Finding) -> None:
        finding.failure = shrink(finding.failure, finding.pinned)
        finding.failure.save(self.out)

    def draw(self, finding: Finding) -> bool:
        """Runs the case once more, because a trial keeps no trace. Returns whether it failed so."""
        failure = finding.failure
        run = run_quietly(failure.case, failure.real)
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
        if trial.interruption:
            self.interruptions[trial.interruption] += 1
        if (failure := trial.failure) is None:
            return
        known = self.findings.get(failure.rule)
        if known is not None:
            known.count += 1
        if known is None or _size(failure, trial.pinned) < _size(known.failure, known.pinned):
            self._keep(failure, trial.pinned, known.count if known else 1)

    def state(self) -> object:
        findings = [(each.failure, each.pinned, each.count) for each in self.findings.values()]
        return _State(
            dict(self.outcomes),
            list(self.faults.items()),
            dict(self.timeouts),
            dict(self.interruptions),
            findings,
        )

    def restore(self, state: object) -> None:
        saved = msgspec.convert(state, _State)
        self.outcomes, self.timeouts = Counter(saved.outcomes), Counter(saved.timeouts)
        self.faults, self.interruptions = Counter(dict(saved.faults)), Counter(saved.interruptions)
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
