"""The operations that a trace tells of: this switch, that removal."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from systemserver.tracing.events import Event, part_of
from systemserver.tracing.graph import EventGraph
from systemserver.tracing.repeats import without_repeats
from systemserver.tracing.text import short_action

if TYPE_CHECKING:
    from systemserver.tracing.explaining import Explanation

OPERATION_KINDS = (
    "boot",
    "broadcast",
    "create",
    "remove",
    "start",
    "stop",
    "switch",
    "grant_admin",
    "revoke_admin",
    "promote_main_user",
    "demote_main_user",
)
UNFINISHED = "unfinished"
# A journey's duration is rounded to this.
_PRECISION_S = 2e-6
_REQUEST_STEPS_MAX = 40


@dataclass(eq=False)
class Operation:
    """One boot, switch, start, stop, creation, removal or broadcast in a trace."""

    # boot, broadcast, or a journey's kind: create, remove, start, switch, stop and so on.
    kind: str
    # Such as "switch 0 to 10".
    title: str
    user_id: int | None
    # success, refused, cancelled or unfinished.
    outcome: str
    began_s: float
    ended_s: float
    _graph: EventGraph = field(repr=False)
    # The event that opens it, and the one that closes it.
    _first: Event = field(repr=False)
    _last: Event | None = field(repr=False)
    # The call that asked for it, and its arrival. Empty if the device decided for itself.
    _request: list[Event] = field(repr=False)
    # From 1, in the order of their beginnings.
    number: int = 0

    @property
    def duration_s(self) -> float:
        return self.ended_s - self.began_s

    @cached_property
    def critical_path(self) -> list[Event]:
        """The chain of events, each of which waited for the one before it, that ends it."""
        last = self._last or self._latest_step()
        path = [last]
        for cause in self._graph.causes_of(last):
            is_request = path[-1]["event"] == "handle" and cause["event"] == "call"
            if cause["time"] < self.began_s - _PRECISION_S:
                path += [cause] if is_request else []
                break
            path.append(cause)
            if self._request and cause is self._request[0]:
                break
        return path[::-1]

    @cached_property
    def events(self) -> list[Event]:
        """Its request, its critical path, and all that this set off before the operation ended."""
        seeds = [*self.critical_path, self._first]
        members = {event["id"]: event for event in [*self._request, *self._effects_of(seeds)]}
        return sorted(members.values(), key=self._graph.position_of)

    def explain(self) -> "Explanation":
        """Who held it up, and how near each timeout came. Print it, or read its fields."""
        from systemserver.tracing.explaining import explain

        return explain(self, self._graph)

    def _effects_of(self, seeds: list[Event]) -> Iterator[Event]:
        members = {event["id"] for event in seeds}
        events, positions = self._graph.events, [self._graph.position_of(each) for each in seeds]
        for position in range(min(positions), len(events)):
            event = events[position]
            if event["time"] > self.ended_s and position > max(positions):
                return
            if event["id"] in members or event["cause"] in members or self._is_struck_by(event):
                members.add(event["id"])
                yield event

    def _is_struck_by(self, event: Event) -> bool:
        """No cause leads to a kill from outside, yet it is part of the story."""
        return event["event"] in ("death", "signal", "power_cut") and event["time"] >= self.began_s

    def _latest_step(self) -> Event:
        """Of one that has not ended: the last thing that its owner did for it."""
        owner, key = self._first["process"], self._first.get(self.kind)
        later = itertools.islice(self._graph.events, self._graph.position_of(self._first), None)
        owners = [e for e in later if e["time"] <= self.ended_s and e["process"] == owner]
        if key is not None:
            own = [event for event in owners if event.get(self.kind) == key]
        elif self.user_id is not None:
            own = [event for event in owners if self._graph.user_of(event) == self.user_id]
        else:
            own = []
        steps = self._effects_of(own[-1:] or [self._first])
        return [event for event in steps if event["process"] == owner][-1]


def operations_in(graph: EventGraph) -> list[Operation]:
    reader = _Reader(graph)
    for event in without_repeats(graph.events):
        reader.take(event)
    if graph.events:
        reader.abandon_the_open(graph.events[-1])
    # What the probe sets off is not the user's, and nobody waits for it. Its own two steps matter
    # only if they hung.
    wanted = [
        each
        for each in reader.operations
        if each.began_s < reader.probe_s
        or (each.kind in ("create", "switch") and each.outcome == UNFINISHED)
    ]
    operations = sorted(wanted, key=lambda each: (each.began_s, -each.ended_s))
    for number, operation in enumerate(operations, start=1):
        operation.number = number
    return operations


@dataclass
class _Open:
    kind: str
    title: str
    user_id: int | None
    first: Event


class _Reader:
    def __init__(self, graph: EventGraph) -> None:
        self.operations: list[Operation] = []
        self.probe_s = math.inf
        self._graph = graph
        self._open: dict[tuple[str, int], _Open] = {}

    def take(self, event: Event) -> None:
        match event["event"]:
            case "epoch_began":
                self.abandon_the_open(event)
                title = "boot" if event["restart"] == "device" else "framework restart"
                self._open["boot", 0] = _Open("boot", title, None, event)
            case "probe_began":
                self.probe_s = event["time"]
            case "boot_completed":
                self._close(("boot", 0), event, "success")
            case "broadcast_sent" if _is_an_operation(event):
                user_id = event["user"] if event["user"] >= 0 else None
                about = "" if user_id is None else f" for user {user_id}"
                title = f"broadcast {short_action(event['action'])}{about}"
                self._open["broadcast", event["broadcast"]] = _Open(
                    "broadcast", title, user_id, event
                )
            case "broadcast_finished":
                self._close(("broadcast", event["broadcast"]), event, "success")
            case "switch_queued":
                title = f"switch to {event['user']}"
                self._open["switch", event["switch"]] = _Open("switch", title, event["user"], event)
            case "switch_began" if switch := self._open.get(("switch", event["switch"])):
                switch.title = f"switch {event['old_user']} to {event['user']}"
            case "user_state" if event["new"] == "STOPPING":
                self._begin_journey("stop", event)
            case "user_state" if event["old"] is None:
                self._begin_journey("start", event)
            case "user_listed" if event["user"] != 0:
                self._begin_journey("create", event)
            case "user_condemned":
                self._begin_journey("remove", event)
            case "user_removed":
                self._end_undone_creation(event)
            case "journey":
                self._end_journey(event)

    def abandon_the_open(self, now: Event) -> None:
        for each in self._open.values():
            times = each.first["time"], now["time"]
            self._add(each, UNFINISHED, times, None)
        self._open.clear()

    def _end_journey(self, event: Event) -> None:
        kind, user_id, cause = event["journey"], event["user"], self._graph.find(event["cause"])
        if kind == "switch" and cause and ("switch", cause.get("switch")) in self._open:
            self._close(("switch", cause["switch"]), event, event["outcome"])
            return
        opened = self._open.pop((kind, user_id), None) or _journey(kind, event)
        times = event["time"] - event["duration_s"], event["time"]
        self._add(opened, event["outcome"], times, event)

    def _begin_journey(self, kind: str, event: Event) -> None:
        self._open[kind, event["user"]] = _journey(kind, event)

    def _end_undone_creation(self, event: Event) -> None:
        """One that was refused has a journey of its own. One whose process died has none."""
        key = ("create", event["user"])
        if key in self._open and part_of(self._open[key].first["id"]) != part_of(event["id"]):
            self._close(key, event, "cancelled")
        self._open.pop(key, None)

    def _close(self, key: tuple[str, int], last: Event, outcome: str) -> None:
        if opened := self._open.pop(key, None):
            self._add(opened, outcome, (opened.first["time"], last["time"]), last)

    def _add(
        self, opened: _Open, outcome: str, times: tuple[float, float], last: Event | None
    ) -> None:
        began_s, ended_s = times
        request = self._request_of(opened)
        self.operations.append(
            Operation(
                opened.kind,
                opened.title,
                opened.user_id,
                outcome,
                min([began_s, *(event["time"] for event in request)]),
                ended_s,
                _graph=self._graph,
                _first=opened.first,
                _last=last,
                _request=request,
            )
        )

    def _request_of(self, opened: _Open) -> list[Event]:
        graph, owner = self._graph, opened.first["process"]
        event: Event | None = opened.first
        for _ in range(_REQUEST_STEPS_MAX):
            if event is None or event["process"] != owner:
                break
            if event["event"] == "handle":
                # SwitchUser asks for a switch, but not for the start that follows from it.
                if not event["method"].lower().startswith(opened.kind):
                    break
                return [*filter(None, [graph.find(event.get("call"))]), event]
            event = graph.find(event["call" if event["event"] == "return" else "cause"])
        return []


def _journey(kind: str, event: Event) -> _Open:
    user_id = event["user"] if event["user"] >= 0 else None
    whom = "" if user_id is None else f" user {user_id}"
    title = f"switch to {event['user']}" if kind == "switch" else kind.replace("_", " ") + whom
    return _Open(kind, title, user_id, event)


def _is_an_operation(broadcast: Event) -> bool:
    """The system's plain broadcasts, for which nobody waits, would drown the rest."""
    is_waited_for = broadcast["ordered"] or broadcast["awaited"]
    return not broadcast["protected"] or (is_waited_for and bool(broadcast["receivers"]))
