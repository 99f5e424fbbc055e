"""The trace's file format.

A file is JSON Lines: a header, the events in an order that respects causality, and a trailer that
counts them. Without the trailer it has been cut off.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import msgspec

from systemserver.tracing.events import Envelope, Event
from systemserver_binder.errors import SystemServerError

FORMAT = "systemserver-trace"
VERSION = 1
LINE_BYTES_MAX = 8 * 1024 * 1024


class TraceFileError(SystemServerError):
    """A file is not a trace that this version can read."""


class DamagedTraceError(TraceFileError):
    """Raised by iteration, after the last good event of a trace that is cut off or damaged."""


def require_whole(damage: str) -> None:
    if damage:
        raise DamagedTraceError(damage)


@contextmanager
def requiring_fields() -> Iterator[None]:
    """For readers of events. A file's lines are checked only for what every event has."""
    try:
        yield
    except KeyError as error:
        raise DamagedTraceError(f"an event of the trace lacks the field {error}") from error


def write_events(events: Iterable[Event], file: IO[bytes]) -> None:
    encode = msgspec.json.Encoder().encode
    file.write(encode({"format": FORMAT, "version": VERSION}) + b"\n")
    count = 0
    for event in events:
        file.write(encode(event) + b"\n")
        count += 1
    file.write(encode({"format": FORMAT, "events": count}) + b"\n")


def check_header(path: Path) -> None:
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
        raise TraceFileError(
            f"{path} is not a trace; `systemserver trace export` writes one, "
            "as does `replay FAILURE --trace FILE`"
        )
    if header["version"] > VERSION:
        raise TraceFileError(
            f"{path} has version {header['version']}; upgrade systemserver to read it"
        )


def read_events(path: Path) -> Iterator[Event]:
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
                msgspec.convert(event, Envelope)
            except msgspec.ValidationError:
                raise DamagedTraceError(f"line {count + 2} of {path} is not an event") from None
            yield event
    raise DamagedTraceError(f"{path} has been cut off")


def _decode(line: bytes) -> Event:
    try:
        return msgspec.json.decode(line.removeprefix(b"\xef\xbb\xbf"), type=Event)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        return {}
