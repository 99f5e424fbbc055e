"""Writing a trace in the formats that are for people."""

from collections.abc import Collection, Iterable
from typing import IO

from systemserver.tracing.events import Event
from systemserver.tracing.graph import EventGraph
from systemserver.tracing.operations import operations_in
from systemserver.tracing.selection import find_operation, select, slowest
from systemserver.tracing.trace import Format
from systemserver_binder.errors import IllegalArgumentError


def write_view(
    events: Iterable[Event],
    format_: Format,
    file: IO[bytes],
    *,
    operation: str | None = None,
    users: Collection[int] = (),
    processes: Collection[str] = (),
) -> str:
    """Of a trace that is cut off it writes what there is, and returns what is wrong."""
    graph = EventGraph(events)
    operations = operations_in(graph)
    chosen = find_operation(operations, operation) if operation else None
    if format_ == "mermaid":
        chosen = chosen or slowest(operations, users)
    selected = select(graph, chosen, users, processes)
    # Each format's imports are paid for only by those who ask for it.
    match format_:
        case "html":
            from systemserver.viewer.page import render_page

            is_filtered = bool(chosen or users or processes)
            title = chosen.title if chosen else "trace"
            page = render_page(graph, title=title, selected=selected if is_filtered else None)
            file.write(page.encode())
        case "perfetto":
            from systemserver.tracing.perfetto import render_perfetto

            file.write(render_perfetto(graph, selected, [chosen] if chosen else operations))
        case "mermaid" if chosen:
            from systemserver.tracing.mermaid import render_mermaid

            file.write(render_mermaid(graph, chosen, selected).encode())
        case _:
            raise IllegalArgumentError(f"{format_!r} is not html, perfetto or mermaid")
    return graph.damage
