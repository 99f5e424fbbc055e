"""Every single crash: each service killed at each point of a scenario."""

from collections.abc import Iterator
from dataclasses import dataclass

import msgspec
from msgspec.structs import replace

from systemserver.chaos.case import Case
from systemserver.chaos.points import CallPoint, Point, passed_points, role_of
from systemserver.chaos.trial import Trial, assess, run_quietly
from systemserver_services.api.roster import services_of

POWER = "power"
MARKS = {"passed": ".", "interrupted": "i", "failed": "F", "missed": "-"}
LEGEND = (
    ". passed   i the scenario got DeadObjectError, and the rest passed   F failed   "
    "- the point was not reached\n"
    "A callee is killed before and after its handler; a writer, and the power, before, during and "
    "after the write."
)


@dataclass(frozen=True)
class Crash:
    point: str
    column: str
    rule: str


class _State(msgspec.Struct):
    # Real processes may pass other points when the sweep resumes, so the first list is kept.
    points: list[str]
    crashes: list[Crash]
    marks: dict[str, str]


class Sweep:
    def __init__(self, template: Case, real: bool) -> None:
        """Runs the scenario once without faults, to record its points."""
        run = run_quietly(template, real)
        self.baseline = assess(template, run, real)
        # If it fails without a fault, a failure with one would say nothing.
        points = [] if self.baseline.failure else passed_points(run.trace, run.scenario.covers_boot)
        self.points = [str(point) for point in points]
        self._services = [spec.name for spec in services_of(run.config)]
        self.crashes = [
            crash for point in points for crash in _crashes_at(point, self._services, real)
        ]
        self._template = template
        self._marks: dict[str, str] = {}

    def __len__(self) -> int:
        return len(self.crashes)

    def __getitem__(self, number: int) -> Case:
        return replace(self._template, faults=(self.crashes[number].rule,))

    def take(self, trial: Trial) -> None:
        is_missed = not trial.faults and trial.outcome != "failed"
        for rule in trial.case.faults:
            self._marks[rule] = MARKS["missed" if is_missed else trial.outcome]

    def state(self) -> object:
        return _State(self.points, self.crashes, self._marks)

    def restore(self, state: object) -> None:
        saved = msgspec.convert(state, _State)
        self.points, self.crashes, self._marks = saved.points, saved.crashes, saved.marks

    @property
    def missed(self) -> int:
        return sum(mark == MARKS["missed"] for mark in self._marks.values())

    def rows(self) -> dict[str, dict[str, str]]:
        """Each point's marks, by column."""
        rows: dict[str, dict[str, str]] = {point: {} for point in self.points}
        for crash in self.crashes:
            row = rows[crash.point]
            row[crash.column] = row.get(crash.column, "") + self._marks.get(crash.rule, "?")
        return rows

    def table(self) -> Iterator[str]:
        widths = {column: max(len(column), 3) for column in (*self._services, "app", POWER)}
        yield " ".join(column.ljust(width) for column, width in widths.items()) + " point"
        for point, row in self.rows().items():
            marks = (row.get(column, "").ljust(width) for column, width in widths.items())
            yield " ".join([*marks, point])
        yield LEGEND


def _crashes_at(point: Point, services: list[str], real: bool) -> Iterator[Crash]:
    """A real run costs a boot, so there only the services that a point involves are killed.

    So it is with apps on both hosts, because one may not be running at another point.
    """
    is_call = isinstance(point, CallPoint)
    involved = (point.caller, point.callee) if isinstance(point, CallPoint) else (point.callee,)
    whens = ("before", "after") if is_call else ("before", "during", "after")
    apps = [name for name in involved if role_of(name) == "app"]
    for victim in (*services, *apps):
        if victim in involved or not real:
            # To a bystander, just after one point is the same as just before the next.
            for when in whens if victim == point.callee else whens[:1]:
                yield Crash(str(point), role_of(victim), f"kill {victim} {point.filters(when)}")
    for when in () if is_call else whens:
        yield Crash(str(point), POWER, f"power-cut {point.filters(when)}")
