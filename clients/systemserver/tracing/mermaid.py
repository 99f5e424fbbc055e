"""One operation as a Mermaid sequence diagram, short enough for a bug report."""

import re
from collections.abc import Iterator, Sequence

from systemserver.tracing.events import Event
from systemserver.tracing.explaining import duration
from systemserver.tracing.graph import EventGraph
from systemserver.tracing.operations import Operation
from systemserver.tracing.text import describe, describe_call

# Mermaid refuses a diagram of over 50,000 characters.
CHARACTERS_MAX = 45_000
LABEL_CHARACTERS_MAX = 120
# A reply gets an arrow of its own if it failed, or took this long.
SLOW_REPLY_S = 0.05

_NOTED = frozenset(
    {"app_event", "broadcast_sent", "death", "fault", "signal", "timeout", "user_state"}
)
_UNSAFE = re.compile(r"[^\w .,()=/@'→-]")


def render_mermaid(graph: EventGraph, operation: Operation, events: Sequence[Event]) -> str:
    aliases: dict[str, str] = {}
    lines, room = [], CHARACTERS_MAX
    for position, event in enumerate(events):
        for line in _lines_of(event, graph, aliases):
            lines.append(line)
            room -= len(line) + 5
        if room < 0:
            lines.append(f"Note over p0: and {len(events) - position - 1} more events")
            break
    head = [
        f"title {_escape(operation.explain().summary, limit=300)}",
        *(f"participant {alias} as {_escape(name)}" for name, alias in aliases.items()),
    ]
    return "".join(["sequenceDiagram\n", *(f"    {line}\n" for line in head + lines)])


def _lines_of(event: Event, graph: EventGraph, aliases: dict[str, str]) -> Iterator[str]:
    def lane(process: str) -> str:
        return aliases.setdefault(process, f"p{len(aliases)}")

    kind = event["event"]
    if kind == "call":
        arrow = "-)" if event["oneway"] else "->>"
        yield f"{lane(event['process'])}{arrow}{lane(event['to'])}: {_escape(describe_call(event))}"
    elif kind == "return" and (call := graph.find(event["call"])):
        took_s = event["time"] - call["time"]
        if "error" in event or took_s > SLOW_REPLY_S:
            arrow = "--x" if "error" in event else "-->>"
            label = f"{event['method']} {event.get('error', 'returned')} after {duration(took_s)}"
            yield f"{lane(event['to'])}{arrow}{lane(event['process'])}: {_escape(label)}"
    elif kind in _NOTED and not event.get("repeat"):
        where = event.get("name") or event.get("target") or event["process"]
        yield f"Note over {lane(where)}: {_escape(describe(event))}"


def _escape(text: str, limit: int = LABEL_CHARACTERS_MAX) -> str:
    """As Mermaid's numeric entities, so that no text is markup, a comment or another statement."""
    shown = text if len(text) <= limit else f"{text[:limit]}..."
    return _UNSAFE.sub(lambda match: f"#{ord(match[0])};", shown)
