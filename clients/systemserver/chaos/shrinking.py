"""Cutting a failure down to the few operations and faults that it needs."""

import random
import re
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from msgspec.structs import replace

from systemserver.chaos.case import Case, Failure
from systemserver.chaos.trial import Trial, try_case
from systemserver.scenarios.operation import Operation

ItemT = TypeVar("ItemT")

RUNS_MAX = 600
# A race may need another interleaving once the run around it has changed.
SEEDS_TO_PIN = 12
SEEDS_TO_CUT = 2
_NTH = re.compile(r"nth=(\d+)")


def shrink(trial: Trial) -> Failure:
    """Always in simulation. A failure of real processes that will not happen there stays whole."""
    assert trial.failure is not None
    shrinker = _Shrinker(trial.failure)
    pinned = replace(trial.case, faults=trial.pinned)
    is_pinned = shrinker.attempt(_reseeded(pinned, SEEDS_TO_PIN))
    if trial.failure.real and not is_pinned:
        return replace(trial.failure, case=pinned)
    # Variants multiply the runs, so they wait until plain cuts have made the case small.
    for with_variants in (False, True):
        while shrinker.cut_something(with_variants):
            pass
    return shrinker.best


class _Shrinker:
    def __init__(self, failure: Failure) -> None:
        self.best = failure
        self._tried: set[str] = set()
        self._chance = random.Random(failure.case.seed)

    def attempt(self, cases: Iterator[Case]) -> bool:
        """Keeps the first of the cases that fails in the same way."""
        for case in cases:
            if repr(case) in self._tried or len(self._tried) >= RUNS_MAX:
                continue
            self._tried.add(repr(case))
            trial = try_case(case)
            if trial.failure is not None and trial.failure.rule == self.best.rule:
                self.best = trial.failure
                return True
        return False

    def cut_something(self, with_variants: bool) -> bool:
        cuts = [
            self._cut(
                lambda case: case.faults,
                lambda case, kept: replace(case, faults=kept),
                with_variants,
            ),
            self._cut(
                lambda case: case.operations or (),
                lambda case, kept: replace(case, operations=kept),
                with_variants,
            ),
            self._simplify_operations(),
        ]
        return any(cuts)

    def _cut(
        self,
        items_of: Callable[[Case], Sequence[ItemT]],
        keeping: Callable[[Case, tuple[ItemT, ...]], Case],
        with_variants: bool,
    ) -> bool:
        """Tries to do without ever smaller runs of items, from the end, where it costs least."""
        size = count = len(items_of(self.best.case))
        while size:
            end = len(items_of(self.best.case))
            while end > 0:
                items, start = items_of(self.best.case), max(end - size, 0)
                smaller = keeping(self.best.case, (*items[:start], *items[end:]))
                is_varied = with_variants and size == 1
                self.attempt(self._variants(smaller) if is_varied else iter([smaller]))
                end = start
            size //= 2
        return len(items_of(self.best.case)) < count

    def _simplify_operations(self) -> bool:
        case = self.best.case
        operations = case.operations or ()
        plainer = [
            tuple(Operation(each.do, slowness=each.slowness) for each in operations),
            tuple(replace(each, client=0) for each in operations),
            tuple(replace(each, pause_s=0) for each in operations),
            tuple(replace(each, hurry=False) for each in operations),
        ]
        return self.attempt(
            replace(case, operations=each) for each in plainer if each != operations
        )

    def _variants(self, case: Case) -> Iterator[Case]:
        """With less before it, a fault's point has a lower number."""
        yield from _reseeded(case, SEEDS_TO_CUT)
        for index, rule in enumerate(case.faults):
            nth = int(found[1]) if (found := _NTH.search(rule)) else 1
            lower = [nth - 1, nth - 2, 1, self._chance.randint(1, nth)]
            for number in dict.fromkeys(each for each in lower if 0 < each < nth):
                renumbered = _NTH.sub(f"nth={number}", rule)
                yield replace(
                    case, faults=(*case.faults[:index], renumbered, *case.faults[index + 1 :])
                )


def _reseeded(case: Case, count: int) -> Iterator[Case]:
    return (replace(case, seed=case.seed + offset) for offset in range(count))
