"""Cutting a failure down to the few operations and faults that it needs."""

import random
import re
from collections.abc import Iterable, Iterator
from typing import Literal

from msgspec.structs import replace

from systemserver.chaos.case import Case, Failure
from systemserver.chaos.trial import try_case
from systemserver.scenarios.mixed.operation import Operation

RUNS_MAX = 600
# A race may need another interleaving once the run around it has changed.
SEEDS_TO_PIN = 12
SEEDS_TO_CUT = 2
_NTH = re.compile(r"nth=(\d+)")


def shrink(failure: Failure, pinned_faults: tuple[str, ...]) -> Failure:
    """Always in simulation. A failure of real processes that will not happen there stays whole."""
    shrinker = _Shrinker(failure)
    pinned = replace(failure.case, faults=pinned_faults)
    is_pinned = shrinker.attempt(_reseeded(pinned, SEEDS_TO_PIN))
    if failure.real and not is_pinned:
        return replace(failure, case=pinned)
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

    def attempt(self, cases: Iterable[Case]) -> bool:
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
            self._cut("faults", with_variants),
            self._cut("operations", with_variants),
            self._simplify_operations(),
        ]
        return any(cuts)

    def _cut(self, field: Literal["faults", "operations"], with_variants: bool) -> bool:
        """Tries to do without ever smaller runs of items, from the end, where it costs least."""

        def items() -> tuple[object, ...]:
            return getattr(self.best.case, field) or ()

        size = count = len(items())
        while size:
            end = len(items())
            while end > 0:
                start = max(end - size, 0)
                smaller = replace(self.best.case, **{field: items()[:start] + items()[end:]})
                self.attempt(self._variants(smaller) if with_variants and size == 1 else [smaller])
                end = start
            size //= 2
        return len(items()) < count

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
