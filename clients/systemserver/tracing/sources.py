"""Where a client finds the events of a device's processes."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Protocol

import msgspec

from systemserver.tracing.events import Event
from systemserver.tracing.trace import Trace

READ_BYTES = 64 * 1024


class TraceCursor(Protocol):
    def read(self, until_clock: int | None) -> Iterator[Event]:
        """The events not read yet, in causal order, up to a barrier or else to the end."""


class TraceSource(Protocol):
    async def catch_up(self) -> None:
        """Fetches what is new, if the events are on another host."""

    def cursor(self) -> TraceCursor: ...

    def snapshot(self, until_clock: int | None) -> Trace: ...


class TraceDirectory:
    """The files that real processes append to. A paused or dead one's can be read too."""

    def __init__(self, path: Path) -> None:
        self._path = path

    async def catch_up(self) -> None:
        """They are written here."""

    def cursor(self) -> TraceCursor:
        return _DirectoryCursor(self._path)

    def snapshot(self, until_clock: int | None) -> Trace:
        return Trace._spool(self.cursor().read(until_clock))


class _DirectoryCursor:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._offsets: defaultdict[Path, int] = defaultdict(int)

    def read(self, until_clock: int | None) -> Iterator[Event]:
        files = [self._read_file(file, until_clock) for file in sorted(self._path.glob("*.jsonl"))]
        return heapq.merge(*files, key=lambda event: event["clock"])

    def _read_file(self, file: Path, until_clock: int | None) -> Iterator[Event]:
        while lines := self._whole_lines(file):
            for line in lines:
                event = msgspec.json.decode(line, type=Event)
                if until_clock is not None and event["clock"] > until_clock:
                    return
                self._offsets[file] += len(line)
                yield event

    def _whole_lines(self, file: Path) -> list[bytes]:
        """Opens the file anew each time, because a device may have thousands."""
        try:
            with file.open("rb") as opened:
                opened.seek(self._offsets[file])
                lines = opened.readlines(READ_BYTES)
        except FileNotFoundError:
            # Rotated away. The numbering shows the gap.
            return []
        return [line for line in lines if line.endswith(b"\n")]
