"""What an event is."""

from typing import Any

import msgspec

Event = dict[str, Any]


class Envelope(msgspec.Struct):
    """What every event has."""

    event: str
    id: str
    process: str
    clock: int
    time: float
    cause: str | None


def part_of(event: Event) -> str:
    """One run of a process, such as `activity.2`."""
    return str(event["id"].rpartition(":")[0])
