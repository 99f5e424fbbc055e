"""What a campaign is, to the code that runs it here or on a cluster."""

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from systemserver.chaos.case import Case
from systemserver_binder.errors import SystemServerError

ResultT = TypeVar("ResultT")
TakenT = TypeVar("TakenT", contravariant=True)

NumberedCase = tuple[int, Case]
# Each list holds the results that have just come, with their cases' numbers.
Results = Generator[list[tuple[int, ResultT]], None, None]


class CampaignError(SystemServerError):
    """What runs the cases has failed, which says nothing about the cases."""


class Cases(Protocol):
    """Made on demand, so that a million take no room."""

    def __len__(self) -> int: ...

    def __getitem__(self, number: int) -> Case: ...


class Tally(Protocol[TakenT]):
    """A sum of results. It must not depend on their order, nor grow with their number."""

    def take(self, result: TakenT) -> None: ...

    def state(self) -> object:
        """What `restore` is later given, after a trip through JSON."""

    def restore(self, state: object) -> None: ...


class Engine(Protocol):
    def run_all(
        self, work: Callable[[Case], ResultT], cases: Iterator[NumberedCase], count: int
    ) -> Results[ResultT]: ...


@dataclass(frozen=True)
class Plan(Generic[ResultT]):
    work: Callable[[Case], ResultT]
    cases: Cases
    tallies: Mapping[str, Tally[ResultT]]
    count_failures: Callable[[], int]


@dataclass(frozen=True)
class SeededCases:
    seeds: Sequence[int]
    case_of: Callable[[int], Case]

    def __len__(self) -> int:
        return len(self.seeds)

    def __getitem__(self, number: int) -> Case:
        return self.case_of(self.seeds[number])
