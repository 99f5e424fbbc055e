"""Many runs' orders, summed up pair by pair."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import msgspec

from systemserver.orderings.guarantees import guarantee
from systemserver.orderings.run_order import SENT, Label, RunOrder

FAILURES_LISTED_MAX = 1000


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


class _ViewState(msgspec.Struct):
    # Each with the sum of its places, and how many those are.
    labels: list[tuple[Label, int, int]]
    # Two indices of labels, the runs that had them in that order, and the lowest seed.
    orders: list[tuple[int, int, int, int]]


class _State(msgspec.Struct):
    runs: int
    failed: int
    failures: list[tuple[int, str]]
    views: dict[str, _ViewState]


class View:
    def __init__(self) -> None:
        self._runs: Counter[tuple[Label, Label]] = Counter()
        self._seeds: dict[tuple[Label, Label], int] = {}
        self._place_sums: Counter[Label] = Counter()
        self._counts: Counter[Label] = Counter()

    def take(self, seed: int, labels: list[Label]) -> None:
        for place, label in enumerate(labels):
            self._place_sums[label] += place
            self._counts[label] += 1
        for order in itertools.combinations(labels, 2):
            self._runs[order] += 1
            self._seeds[order] = min(seed, self._seeds.get(order, seed))

    def state(self) -> _ViewState:
        index = {label: number for number, label in enumerate(self._counts)}
        return _ViewState(
            [(label, self._place_sums[label], count) for label, count in self._counts.items()],
            [
                (index[first], index[second], self._runs[first, second], seed)
                for (first, second), seed in self._seeds.items()
            ],
        )

    def restore(self, saved: _ViewState) -> None:
        for label, place_sum, count in saved.labels:
            self._place_sums[label], self._counts[label] = place_sum, count
        for first, second, runs, seed in saved.orders:
            order = saved.labels[first][0], saved.labels[second][0]
            self._runs[order], self._seeds[order] = runs, seed

    def pairs(self) -> Iterator[Pair]:
        """Each pair that shared a run, in its commoner order."""
        sums, counts = self._place_sums, self._counts
        labels = sorted(counts, key=lambda label: (sums[label] / counts[label], label))
        for order in itertools.combinations(labels, 2):
            common, rare = sorted([order, order[::-1]], key=lambda each: -self._runs[each])
            if runs := self._runs[common]:
                seed, rare_seed = self._seeds[common], self._seeds.get(rare)
                yield Pair(*common, runs, seed, self._runs[rare], rare_seed)


class Survey:
    def __init__(self) -> None:
        self.runs = 0
        # A run that failed proves no order.
        self.failed = 0
        # Those with the lowest seeds, by seed.
        self.failures: dict[int, str] = {}
        self._views: defaultdict[str, View] = defaultdict(View)

    def take(self, run: RunOrder) -> None:
        self.runs += 1
        if run.failure:
            self.failed += 1
            self.failures[run.seed] = run.failure
            if len(self.failures) > FAILURES_LISTED_MAX:
                del self.failures[max(self.failures)]
            return
        for name, labels in run.views.items():
            self._views[name].take(run.seed, labels)

    def state(self) -> object:
        views = {name: view.state() for name, view in self._views.items()}
        return _State(self.runs, self.failed, list(self.failures.items()), views)

    def restore(self, state: object) -> None:
        saved = msgspec.convert(state, _State)
        self.runs, self.failed, self.failures = saved.runs, saved.failed, dict(saved.failures)
        for name, view in saved.views.items():
            self._views[name].restore(view)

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
