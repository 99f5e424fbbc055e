"""How far a campaign has got, and the file from which it resumes."""

import bisect
import hashlib
import json
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import msgspec

from systemserver.chaos.plan import Tally
from systemserver.configuration import ConfigError
from systemserver.replacing import replacing

FORMAT = "systemserver-progress"
VERSION = 1
SAVE_EVERY_S = 1.0
# Not .json, so that `failures/*.json` stays the failures.
_NAME = "campaign-{}.progress"


class Done:
    """A set of numbers, as ranges. It has no more gaps than there are cases under way."""

    def __init__(self, ranges: list[tuple[int, int]]) -> None:
        self.ranges = ranges

    def __len__(self) -> int:
        return sum(stop - start for start, stop in self.ranges)

    def add(self, number: int) -> None:
        start, stop = number, number + 1
        first = last = bisect.bisect(self.ranges, (start, stop))
        if first > 0 and self.ranges[first - 1][1] == start:
            first -= 1
            start = self.ranges[first][0]
        if last < len(self.ranges) and self.ranges[last][0] == stop:
            stop = self.ranges[last][1]
            last += 1
        self.ranges[first:last] = [(start, stop)]

    def missing(self, total: int) -> Iterator[int]:
        """Those below the total that are not in it now."""
        starts = [0, *(stop for _, stop in self.ranges)]
        stops = [*(start for start, _ in self.ranges), total]
        return (number for gap in map(range, starts, stops) for number in gap)


class _Saved(msgspec.Struct):
    format: str
    version: int
    campaign: object
    seconds: float
    done: list[tuple[int, int]]
    tallies: dict[str, object]


class Progress:
    def __init__(self, directory: Path, campaign: Mapping[str, object]) -> None:
        """`campaign` is all that decides the result. It names the file, so others' are safe."""
        self._campaign = campaign
        text = json.dumps(msgspec.to_builtins(campaign), sort_keys=True)
        self.path = directory / _NAME.format(hashlib.sha256(text.encode()).hexdigest()[:12])
        self.done = Done([])
        self._owns_directory = not directory.exists()
        self._began = self._saved_at = time.monotonic()
        self._has_warned = False

    @property
    def seconds(self) -> float:
        """With those before an interruption."""
        return time.monotonic() - self._began

    def others(self) -> list[Path]:
        return sorted(set(self.path.parent.glob(_NAME.format("*"))) - {self.path})

    def resume(self, tallies: Mapping[str, Tally[Any]]) -> None:
        if not self.path.exists():
            return
        try:
            content = json.loads(self.path.read_bytes())
            if content["format"] != FORMAT or content["version"] != VERSION:
                raise ValueError(f"it is not version {VERSION} of {FORMAT}")
            saved = msgspec.convert(content, _Saved)
            for name, tally in tallies.items():
                tally.restore(saved.tallies[name])
        except (ValueError, LookupError, TypeError, msgspec.ValidationError) as error:
            raise ConfigError(
                f"cannot resume from {self.path}: {error}; delete it to start again"
            ) from None
        self.done = Done(saved.done)
        self._began -= saved.seconds

    def save_if_due(self, tallies: Mapping[str, Tally[Any]]) -> None:
        if time.monotonic() - self._saved_at >= SAVE_EVERY_S:
            self.save(tallies)

    def save(self, tallies: Mapping[str, Tally[Any]]) -> None:
        """A campaign that cannot keep its progress is still worth finishing."""
        states = {name: tally.state() for name, tally in tallies.items()}
        saved = _Saved(FORMAT, VERSION, self._campaign, self.seconds, self.done.ranges, states)
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(self.path) as file:
                file.write(json.dumps(msgspec.to_builtins(saved)).encode())
        except OSError as error:
            if not self._has_warned:
                reason = f"Cannot write {self.path}: {error.strerror}"
                print(f"{reason}. If interrupted, this campaign may start again.", file=sys.stderr)
            self._has_warned = True
        self._saved_at = time.monotonic()

    def discard(self) -> None:
        if self.path.exists():
            self.path.unlink()
        if self._owns_directory:
            # It stays if it has failures in it.
            with suppress(OSError):
                self.path.parent.rmdir()
