"""The faults of one seed: which kinds are on, and at what rates."""

import random
from collections.abc import Callable

from systemserver_services.api import Config
from systemserver_services.api.roster import CORE_NAMES, services_of

KIND_IS_ON_CHANCE = 0.25
# A death ends most scenarios early. In these seeds they run to their end, and meet their races.
SLOWNESS_ALONE_CHANCE = 0.25
SLOWDOWN_IS_ON_CHANCE = 0.5
APP_KIND_IS_ON_CHANCE = 0.4
# Of any call, and of the calls to one process.
RATES = (0.005, 0.02, 0.06)
TARGETED_RATES = (0.04, 0.15, 0.4)
WRITE_RATES = (0.1, 0.3, 0.7)
JOURNAL_RATES = (0.01, 0.04, 0.15)
# Each rule has a budget, so that the faults end and the workload can.
FIRINGS_MAX = 4
# A partition begins at one of the first calls, and ends by its duration, not by a count.
PARTITION_NTH_MAX = 12
PARTITION_FIRINGS = 10_000
OPTIONAL_TARGETS_MAX = 2
WRITERS = ("user", "user", "storage", "package")
JOURNAL_KEEPERS = ("activity", "activity", "activity", "user", "window", "storage")


def make_faults(seed: int, config: Config, *, has_apps: bool) -> tuple[str, ...]:
    """Most kinds are off in any one seed, so that those that are on are not drowned out."""
    maker = _RuleMaker(random.Random(f"{seed}/faults"), config)
    if maker.chance.random() < SLOWNESS_ALONE_CHANCE:
        offered, share = maker.slowdowns, SLOWDOWN_IS_ON_CHANCE
    else:
        offered, share = [*maker.slowdowns, *maker.breakages], KIND_IS_ON_CHANCE
    kinds = [kind for kind in offered if maker.chance.random() < share]
    kinds = kinds or [maker.chance.choice(offered)]
    kinds += [
        kind
        for kind in maker.for_apps
        if has_apps and maker.chance.random() < APP_KIND_IS_ON_CHANCE
    ]
    return tuple(kind() for kind in kinds)


def _some_added_services(chance: random.Random, config: Config) -> list[str]:
    """All the owner's, and few enough of ours that the core services still get most faults."""
    own = [entry.name for entry in config.services]
    ours = [spec.name for spec in services_of(config) if not spec.is_core and spec.name not in own]
    return [*own, *own, *chance.sample(ours, min(len(ours), OPTIONAL_TARGETS_MAX))]


class _RuleMaker:
    def __init__(self, chance: random.Random, config: Config) -> None:
        self.chance = chance
        self._timeouts = config.timeouts
        self._services = [*CORE_NAMES, *_some_added_services(chance, config)]
        self._writers = [*WRITERS, *self._services[len(CORE_NAMES) :]]
        self._journal_keepers = [*JOURNAL_KEEPERS, *self._services[len(CORE_NAMES) :]]
        self.slowdowns: list[Callable[[], str]] = [
            lambda: f"delay {self._duration()} {self._at_calls()}",
            lambda: f"delay {self._duration()} from=client {self._rate(TARGETED_RATES)}",
            lambda: f"pause {self._duration()} {self._at_calls(self._services)}",
        ]
        self.breakages: list[Callable[[], str]] = [
            lambda: f"kill {self._at_calls(self._services)}",
            lambda: f"kill {chance.choice(self._services)} {self._at_calls()}",
            lambda: f"kill activity {self._at_calls()}",
            # In a switch, where most of the calls that must bear repeating are.
            lambda: (
                f"kill from=activity {self._at_callee(['window', 'window', 'user', 'storage'])}"
            ),
            lambda: f"kill at=write {self._at_writes('before', 'during', 'after')}",
            lambda: f"kill at=journal {self._at_journals()}",
            lambda: f"power-cut {self._at_calls()}",
            lambda: f"power-cut at=write {self._at_writes('before', 'during', 'after')}",
            lambda: f"drop {self._at_calls()}",
            lambda: f"fail {self._at_calls(self._services)}",
            self._partition,
            lambda: f"disk-full {self._at_writes('before', 'during')}",
            lambda: f"io-error {self._at_writes('before', 'during')}",
        ]
        self.for_apps: list[Callable[[], str]] = [
            lambda: f"{chance.choice(['kill', 'kill', 'drop'])} {self._at_callee(['app'])}",
            lambda: (
                f"{chance.choice(['delay', 'pause'])} {self._duration()} {self._at_callee(['app'])}"
            ),
            lambda: f"kill activity from=app {self._rate(TARGETED_RATES)}",
        ]

    def _at_calls(self, callees: list[str] | None = None) -> str:
        if self.chance.random() < 0.5:
            return f"when={self.chance.choice(['before', 'after'])} {self._rate(RATES)}"
        return self._at_callee(callees or [*self._services, "client"])

    def _at_callee(self, callees: list[str]) -> str:
        pick = self.chance.choice
        return f"to={pick(callees)} when={pick(['before', 'after'])} {self._rate(TARGETED_RATES)}"

    def _at_writes(self, *whens: str) -> str:
        pick = self.chance.choice
        return f"to={pick(self._writers)} when={pick(whens)} {self._rate(WRITE_RATES)}"

    def _at_journals(self) -> str:
        pick = self.chance.choice
        when = pick(["before", "after"])
        return f"to={pick(self._journal_keepers)} when={when} {self._rate(JOURNAL_RATES)}"

    def _partition(self) -> str:
        callee = self.chance.choice(self._services)
        others = [name for name in ("activity", "user", "client") if name != callee]
        caller = f"from={self.chance.choice(others)} " if self.chance.random() < 0.5 else ""
        nth = self.chance.randint(1, PARTITION_NTH_MAX)
        return (
            f"partition {self._duration()} {caller}to={callee} nth={nth} times={PARTITION_FIRINGS}"
        )

    def _rate(self, rates: tuple[float, ...]) -> str:
        return f"chance={self.chance.choice(rates)} times={self.chance.randint(1, FIRINGS_MAX)}"

    def _duration(self) -> str:
        """On either side of the timeouts that matter."""
        timeouts = self._timeouts
        weights = {
            0.01: 3,
            timeouts.user_switch * 0.4: 3,
            timeouts.user_switch * 1.4: 3,
            timeouts.broadcast_foreground * 1.2: 1,
            timeouts.watchdog * 1.4: 0.7,
        }
        (seconds,) = self.chance.choices(list(weights), list(weights.values()))
        return f"{seconds:.3f}".rstrip("0").rstrip(".") + "s"
