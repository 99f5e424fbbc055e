"""Many runs' orders, summed up pair by pair."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from systemserver.orderings.guarantees import guarantee
from systemserver.orderings.sighting import SENT, Label, Sighting


@dataclass(frozen=True)
class Pair:
    first: Label
    second: Label
    # In how many runs they came in this order, and the lowest seed among those.
    runs: int
    seed: int
    reversed_runs: int
    reversed_seed: int | None

    @property
    def races(self) -> bool:
        return self.reversed_runs > 0

    @property
    def guaranteed_by(self) -> tuple[str, ...]:
        return () if self.races else guarantee(self.first, self.second)


class View:
    def __init__(self) -> None:
        self._runs: Counter[tuple[Label, Label]] = Counter()
        self._seeds: dict[tuple[Label, Label], int] = {}
        self._places: defaultdict[Label, list[int]] = defaultdict(list)

    def take(self, seed: int, labels: list[Label]) -> None:
        for place, label in enumerate(labels):
            self._places[label].append(place)
        for order in itertools.combinations(labels, 2):
            self._runs[order] += 1
            self._seeds[order] = min(seed, self._seeds.get(order, seed))

    def pairs(self) -> Iterator[Pair]:
        """Each pair that shared a run, in its commoner order."""
        places = self._places
        labels = sorted(places, key=lambda label: (sum(places[label]) / len(places[label]), label))
        for order in itertools.combinations(labels, 2):
            common, rare = sorted([order, order[::-1]], key=lambda each: -self._runs[each])
            if runs := self._runs[common]:
                seed, rare_seed = self._seeds[common], self._seeds.get(rare)
                yield Pair(*common, runs, seed, self._runs[rare], rare_seed)


class Survey:
    def __init__(self) -> None:
        self.runs = 0
        # By seed. A run that failed proves no order.
        self.failures: dict[int, str] = {}
        self._views: defaultdict[str, View] = defaultdict(View)

    def take(self, sighting: Sighting) -> None:
        self.runs += 1
        if sighting.failure:
            self.failures[sighting.seed] = sighting.failure
            return
        for name, labels in sighting.views.items():
            self._views[name].take(sighting.seed, labels)

    def pairs_by_view(self) -> dict[str, list[Pair]]:
        names = sorted(self._views, key=lambda name: (name != SENT, name))
        return {name: list(self._views[name].pairs()) for name in names}


def neighbours(pairs: list[Pair]) -> list[Pair]:
    """Of the pairs that had one order, those which do not follow from two others as sure."""
    fixed = {(pair.first, pair.second): pair for pair in pairs if not pair.races}
    after: defaultdict[Label, list[Label]] = defaultdict(list)
    for first, second in fixed:
        after[first].append(second)

    def is_implied(pair: Pair) -> bool:
        for middle in after[pair.first]:
            if onward := fixed.get((middle, pair.second)):
                steps = (fixed[pair.first, middle], onward)
                if not pair.guaranteed_by or all(step.guaranteed_by for step in steps):
                    return True
        return False

    return [pair for pair in fixed.values() if not is_implied(pair)]
