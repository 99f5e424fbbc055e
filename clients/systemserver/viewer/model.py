"""What the viewer's scripts are given. `static/trace.js` is its only reader.

Events are columns, and refer to each other by position. Whatever repeats is kept once in a table,
which makes a long trace several times smaller than its JSON Lines.
"""

import json
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any, Generic, TypeVar

import msgspec

from systemserver.checker.rule import Violation
from systemserver.tracing.events import Event
from systemserver.tracing.graph import EventGraph
from systemserver.tracing.operations import Operation, operations_in
from systemserver.tracing.selection import processes_of
from systemserver.tracing.text import is_notable
from systemserver.viewer.drawing import draw, lane_order, passing_clients
from systemserver.viewer.states import spans_by_user

_NOT_DETAILS = frozenset({"id", "process", "clock", "time", "cause", "call", "handle"})
_TROUBLES = ("timeout", "fault", "death")

Key = TypeVar("Key", bound=Hashable)


class _Table(dict[Key, int], Generic[Key]):
    """Numbers its keys as they are first asked for."""

    def __missing__(self, key: Key) -> int:
        self[key] = len(self)
        return self[key]


def build_model(
    graph: EventGraph,
    *,
    selected: Sequence[Event] | None = None,
    violations: Iterable[Violation] = (),
) -> dict[str, Any]:
    """`graph` may be any stretch of a trace, and `selected` any of its events, in order."""
    events = graph.events if selected is None else selected
    positions = {event["id"]: position for position, event in enumerate(events)}
    operations = [
        _operation(operation, positions)
        for operation in operations_in(graph)
        if any(event["id"] in positions for event in operation.events)
    ]
    return {
        **_events(graph, events, positions),
        "operations": operations,
        "users": [{"id": user, "spans": spans} for user, spans in spans_by_user(graph).items()],
        "violations": [
            {
                "rule": each.rule,
                "sentence": each.sentence,
                "message": each.message,
                "evidence": _positions_of(each.evidence, positions),
            }
            for each in violations
        ],
        "damage": graph.damage,
        "total": len(graph.events),
    }


def _events(
    graph: EventGraph, events: Sequence[Event], positions: Mapping[str, int]
) -> dict[str, Any]:
    looks, details = _Table[tuple[Any, ...]](), _Table[bytes]()
    look_column, details_column, lanes = [], [], set[str]()
    shared = dict.fromkeys(passing_clients(graph.events), "client")
    for event in events:
        shape, lane, to, label = draw(event)
        drawing = shape, shared.get(lane, lane), to and shared.get(to, to), label
        processes = tuple(sorted({shared.get(name, name) for name in (*processes_of(event), lane)}))
        is_main = is_notable(event) and not (lane in shared and shape == "note")
        lanes.update(processes)
        look_column.append(looks[*drawing, is_main, graph.user_of(event), processes])
        fields = {name: value for name, value in event.items() if name not in _NOT_DETAILS}
        details_column.append(details[msgspec.json.encode(fields)])
    names = ("shape", "lane", "to", "label", "notable", "user", "processes")
    return {
        "lanes": sorted(lanes, key=lane_order),
        "looks": [dict(zip(names, look, strict=True)) for look in looks],
        "details": ["\n".join(_detail_lines(msgspec.json.decode(each))) for each in details],
        "events": {
            "id": [event["id"] for event in events],
            "time": [round(event["time"], 6) for event in events],
            "cause": _causes(graph, events, positions),
            "look": look_column,
            "details": details_column,
        },
    }


def _causes(graph: EventGraph, events: Sequence[Event], positions: Mapping[str, int]) -> list[int]:
    """The position of each event's nearest cause that was selected, or -1."""
    nearest: dict[str, int] = {}
    for event in graph.events:
        cause = graph.waited_for(event)
        if cause is not None and cause["id"] in nearest:
            nearest[event["id"]] = positions.get(cause["id"], nearest[cause["id"]])
        else:
            nearest[event["id"]] = -1
    return [nearest[event["id"]] for event in events]


def _detail_lines(fields: Mapping[str, object], prefix: str = "") -> Iterator[str]:
    """A name, a tab, and JSON. It stays text, because JavaScript would round a 64-bit number."""
    for name, value in fields.items():
        if isinstance(value, dict) and value:
            yield from _detail_lines(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}\t{json.dumps(value, ensure_ascii=False)}"


def _operation(operation: Operation, positions: Mapping[str, int]) -> dict[str, Any]:
    explanation = operation.explain()
    kinds = {event["event"] for event in operation.events}
    return {
        # Unlike its number, this stays the same while a live trace moves on.
        "key": f"{operation.kind}:{operation.user_id}:{operation.began_s:.9f}",
        "number": operation.number,
        "title": operation.title,
        "user": operation.user_id,
        "outcome": operation.outcome,
        "began": operation.began_s,
        "ended": operation.ended_s,
        "summary": explanation.summary,
        "troubles": [kind for kind in _TROUBLES if kind in kinds],
        "events": _positions_of(operation.events, positions),
        "path": _positions_of(operation.critical_path, positions),
        "delays": [asdict(delay) for delay in explanation.delays],
        "margins": [asdict(margin) for margin in explanation.margins],
    }


def _positions_of(events: Iterable[Event], positions: Mapping[str, int]) -> list[int]:
    return [positions[event["id"]] for event in events if event["id"] in positions]
