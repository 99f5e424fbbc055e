"""Writing a trace in the formats that are for people."""

from collections.abc import Collection, Iterable
from typing import IO

from systemserver.tracing.graph import EventGraph
from systemserver.tracing.selection import select
from systemserver.tracing.trace import Event, Format
from systemserver_binder.errors import IllegalArgumentError


def write_view(
    events: Iterable[Event],
    format_: Format,
    file: IO[bytes],
    *,
    operation: str | None = None,
    users: Collection[int] = (),
    processes: Collection[str] = (),
) -> None:
    graph = EventGraph(events)
    selected = list(select(graph, operation=operation, users=users, processes=processes))
    raise IllegalArgumentError(f"{format_!r} of {len(selected)} events is not a format")
