"""A trace as Perfetto's protobuf: slices for calls and handlers, and flow arrows between them."""

import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import msgspec
from perfetto.protos.perfetto.trace import perfetto_trace_pb2 as schema

from systemserver.tracing.events import Event, part_of
from systemserver.tracing.graph import EventGraph
from systemserver.tracing.operations import Operation
from systemserver.tracing.repeats import without_repeats
from systemserver.tracing.text import describe, is_notable, short_action

_SEQUENCE_ID = 1
_ENVELOPE = ("event", "process", "clock", "time")
# The field by which the event that ends a slice names the one that began it.
_BEGINNING_BY_END = {"return": "call", "reply": "handle", "handled": "handle"}


def render_perfetto(
    graph: EventGraph, events: Sequence[Event], operations: Sequence[Operation]
) -> bytes:
    writer, ends = _Writer(), _ends_in(graph)
    device = writer.track("device")
    for operation in operations:
        details = {"outcome": operation.outcome, "summary": operation.explain().summary}
        times = operation.began_s, operation.ended_s
        writer.slice(device, "operations", operation.title, times, details)
    last_times = {part_of(event["id"]): event["time"] for event in graph.events}
    processes: dict[str, int] = {}
    for event in events:
        part, kind = part_of(event["id"]), event["event"]
        if part not in processes:
            processes[part] = writer.process(event["process"], graph.pid_of(event))
        end = ends.get(event["id"])
        details = {name: value for name, value in event.items() if name not in _ENVELOPE}
        details |= {
            name: end[name] for name in ("result", "error", "outcome") if end and name in end
        }
        times = event["time"], end["time"] if end else last_times[part]
        if kind == "user_state" and event["new"]:
            times = event["time"], (end or graph.events[-1])["time"]
            writer.slice(device, f"user {event['user']}", event["new"], times, details)
        elif kind == "call":
            times = (event["time"], event["time"]) if event["oneway"] else times
            name = f"{event['to']}.{event['method']}"
            begin = writer.slice(processes[part], "calls", name, times, details)
            begin.flow_ids.append(graph.position_of(event) + 1)
        elif kind == "handle":
            begin = writer.slice(processes[part], "binder", event["method"], times, details)
            if call := graph.find(event.get("call")):
                begin.terminating_flow_ids.append(graph.position_of(call) + 1)
        elif kind == "delivery_began":
            name = f"{short_action(event['action'])} to {event['receiver']}"
            writer.slice(processes[part], "deliveries", name, times, details)
        elif is_notable(event):
            writer.instant(processes[part], describe(event), event["time"], details)
    return bytes(writer.trace.SerializeToString())


def _ends_in(graph: EventGraph) -> dict[str, Event]:
    """The event that ends each slice, by the id of the one that begins it."""
    ends: dict[str, Event] = {}
    open_slices: dict[object, str] = {}
    for event in without_repeats(graph.events):
        kind = event["event"]
        if kind in _BEGINNING_BY_END:
            ends[event[_BEGINNING_BY_END[kind]]] = event
        elif kind in ("user_state", "delivery_began", "delivery_ended"):
            key = event["user"] if kind == "user_state" else (event["broadcast"], event["receiver"])
            if beginning := open_slices.pop(key, None):
                ends[beginning] = event
            if kind != "delivery_ended":
                open_slices[key] = event["id"]
        elif kind == "epoch_began":
            ends |= dict.fromkeys(open_slices.values(), event)
            open_slices.clear()
    return ends


class _Writer:
    def __init__(self) -> None:
        self.trace = schema.Trace()
        self._uuids = itertools.count(1)
        # Slices on one track must nest, so those that overlap get lanes: when each is free again.
        self._lanes: defaultdict[tuple[int, str], dict[int, float]] = defaultdict(dict)

    def track(self, name: str, parent: int | None = None) -> int:
        uuid = next(self._uuids)
        descriptor = schema.TrackDescriptor(uuid=uuid, name=name, parent_uuid=parent)
        self.trace.packet.add(track_descriptor=descriptor)
        return uuid

    def process(self, name: str, pid: int | None) -> int:
        uuid = self.track(name)
        if pid:
            process = self.trace.packet[-1].track_descriptor.process
            process.pid, process.process_name = pid, name
        return uuid

    def slice(
        self,
        parent: int,
        group: str,
        name: str,
        times: tuple[float, float],
        details: Mapping[str, object],
    ) -> Any:
        """Returns its beginning, to which flows are tied. They must come in order of that."""
        lanes = self._lanes[parent, group]
        free = (uuid for uuid, free_at in lanes.items() if free_at <= times[0])
        lane = next(free, None) or self.track(group, parent)
        lanes[lane] = times[1]
        begin = self._event(lane, schema.TrackEvent.TYPE_SLICE_BEGIN, times[0], name, details)
        self._event(lane, schema.TrackEvent.TYPE_SLICE_END, times[1], None, {})
        return begin

    def instant(self, track: int, name: str, time_s: float, details: Mapping[str, object]) -> None:
        self._event(track, schema.TrackEvent.TYPE_INSTANT, time_s, name, details)

    def _event(
        self, track: int, type_: int, time_s: float, name: str | None, details: Mapping[str, object]
    ) -> Any:
        packet = self.trace.packet.add(
            timestamp=max(round(time_s * 1e9), 0),
            trusted_packet_sequence_id=_SEQUENCE_ID,
            track_event=schema.TrackEvent(type=type_, track_uuid=track, name=name),
        )
        for key, value in details.items():
            text = value if isinstance(value, str) else msgspec.json.encode(value).decode()
            packet.track_event.debug_annotations.add(name=key, string_value=text)
        return packet.track_event
