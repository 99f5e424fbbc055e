"""A device's trace, and its file format.

A file is JSON Lines: a header, the events in an order that respects causality, and a trailer that
counts them. Without the trailer it has been cut off.
"""

import os
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Literal, Self

import msgspec

from systemserver_binder.errors import SystemServerError

if TYPE_CHECKING:
    from systemserver.checker.checking import Verdict
    from systemserver.checker.rule import Rule
    from systemserver.tracing.operations import Operation

Event = dict[str, Any]
Format = Literal["html", "perfetto", "mermaid"]

FORMAT = "systemserver-trace"
VERSION = 1
LINE_BYTES_MAX = 8 * 1024 * 1024


class TraceFileError(SystemServerError):
    """A file is not a trace that this version can read."""


class DamagedTraceError(TraceFileError):
    """Raised by iteration, after the last good event of a trace that is cut off or damaged."""


class _Envelope(msgspec.Struct):
    """What every event has."""

    event: str
    id: str
    process: str
    clock: int
    time: float
    cause: str | None


class Trace:
    """What happened on a device. Iterate it, as often as you like, for its events."""

    def __init__(self, read: Callable[[], Iterator[Event]]) -> None:
        self._read = read

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Opens a saved trace. The events are read when they are needed, not kept in memory."""
        file = Path(path)
        _check_header(file)
        return cls(lambda: _read_events(file))

    @classmethod
    def _spool(cls, events: Iterable[Event]) -> Self:
        """Copies events to a file of the trace's own, so that it outlives their source."""
        with tempfile.NamedTemporaryFile(prefix="trace-", suffix=".jsonl", delete=False) as file:
            trace = cls(lambda: _read_events(Path(file.name)))
            weakref.finalize(trace, os.unlink, file.name)
            write_events(events, file.file)
        return trace

    def __iter__(self) -> Iterator[Event]:
        # A generator, so that an iterator keeps the trace, and with it a spooled file, alive.
        yield from self._read()

    def events(self, event: str | None = None, /, **fields: object) -> list[Event]:
        """The events of that kind with those fields: `events("call", method="SwitchUser")`."""
        wanted = fields if event is None else {"event": event, **fields}
        return [e for e in self if all(e.get(name) == value for name, value in wanted.items())]

    def operations(self, kind: str | None = None) -> "list[Operation]":
        """Its boots, switches, starts, stops, creations, removals and broadcasts, in order."""
        from systemserver.tracing.graph import EventGraph
        from systemserver.tracing.operations import operations_in

        return [each for each in operations_in(EventGraph(self)) if kind in (None, each.kind)]

    def export(
        self,
        path: str | os.PathLike[str],
        *,
        format: Format = "html",
        operation: str | None = None,
    ) -> None:
        """Writes it for people to read. `operation` picks one: "3", "switch" or "stop:10"."""
        from systemserver.tracing.exporting import write_view

        with replacing(path) as file:
            write_view(self, format, file, operation=operation)

    def verdict(self, *more_rules: "type[Rule]") -> "Verdict":
        """What the checker makes of it: passed, failed, or unknown if the trace is not whole."""
        # The checker is itself a reader of traces.
        from systemserver.checker.checking import judge

        return judge(self, more_rules)

    def check(self, *more_rules: "type[Rule]") -> None:
        """Raises `InvariantError` unless it passes the built-in rules, and those given."""
        from systemserver.checker.checking import InvariantError

        __tracebackhide__ = True
        if (verdict := self.verdict(*more_rules)).status != "passed":
            raise InvariantError(verdict)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it as JSON Lines, for `Trace.load` and `systemserver trace`."""
        with replacing(path) as file:
            write_events(self, file)


def part_of(event: Event) -> str:
    """One run of a process, such as `activity.2`."""
    return str(event["id"].rpartition(":")[0])


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Writes through another file, in case the target is the very one that is being read."""
    unfinished = Path(f"{os.fspath(path)}.unfinished")
    try:
        with unfinished.open("wb") as file:
            yield file
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def write_events(events: Iterable[Event], file: IO[bytes]) -> None:
    encode = msgspec.json.Encoder().encode
    file.write(encode({"format": FORMAT, "version": VERSION}) + b"\n")
    count = 0
    for event in events:
        file.write(encode(event) + b"\n")
        count += 1
    file.write(encode({"format": FORMAT, "events": count}) + b"\n")


def _check_header(path: Path) -> None:
    try:
        with path.open("rb") as file:
            first_line = file.readline(4096)
    except OSError as error:
        raise TraceFileError(f"cannot read the trace {path}: {error.strerror}") from None
    if not first_line:
        # An empty file is a trace that was cut off early, and iteration says so.
        return
    header = _decode(first_line)
    if header.get("format") != FORMAT or not isinstance(header.get("version"), int):
        raise TraceFileError(f"{path} is not a trace; `systemserver trace export` writes one")
    if header["version"] > VERSION:
        raise TraceFileError(
            f"{path} has version {header['version']}; upgrade systemserver to read it"
        )


def _read_events(path: Path) -> Iterator[Event]:
    with path.open("rb") as file:
        lines = iter(lambda: file.readline(LINE_BYTES_MAX + 1), b"")
        next(lines, None)
        for count, line in enumerate(lines):
            if len(line) > LINE_BYTES_MAX:
                raise DamagedTraceError(
                    f"line {count + 2} of {path} is longer than {LINE_BYTES_MAX} bytes"
                )
            event = _decode(line)
            if event.get("format") == FORMAT and "event" not in event:
                if event.get("events") != count:
                    raise DamagedTraceError(f"{path} has {count} events, not {event.get('events')}")
                if any(rest.strip() for rest in lines):
                    raise DamagedTraceError(f"{path} goes on after its end, at line {count + 3}")
                return
            try:
                msgspec.convert(event, _Envelope)
            except msgspec.ValidationError:
                raise DamagedTraceError(f"line {count + 2} of {path} is not an event") from None
            yield event
    raise DamagedTraceError(f"{path} has been cut off")


def _decode(line: bytes) -> Event:
    try:
        return msgspec.json.decode(line.removeprefix(b"\xef\xbb\xbf"), type=Event)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        return {}
