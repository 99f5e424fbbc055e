"""How each event is drawn: its shape, the lanes that it touches, and its label."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from systemserver.tracing.events import Event
from systemserver.tracing.text import describe

_SHAPES = {
    "timeout": "timeout",
    "fault": "fault",
    "death": "death",
    "power_cut": "death",
    "user_state": "state",
    "broadcast_sent": "sent",
}
# The supervisor writes these, but they belong on the lane of the process that the field names.
_SUBJECTS = {"death": "name", "signal": "name", "spawned": "name", "fault": "target"}
_NUMBERED_CLIENT = re.compile(r"client-\d+")
_SERVICES = ("activity", "user", "package", "storage", "window", "systemui")


class Drawing(NamedTuple):
    # An arrow (twoway, oneway, broadcast, reply or failure), or a mark on one lane.
    shape: str
    lane: str
    # Where an arrow ends.
    to: str | None
    label: str


def draw(event: Event) -> Drawing:
    kind, process, text = event["event"], event["process"], describe(event)
    if kind == "call":
        shape = "oneway" if event["oneway"] else "twoway"
        label = text.partition(f"{event['to']}.")[2] or text
        is_delivery = event["method"] == "PerformReceive"
        return Drawing("broadcast" if is_delivery else shape, process, event["to"], label)
    if kind == "return":
        label = text.partition(f"{event['to']}.")[2] or text
        return Drawing("failure" if "error" in event else "reply", event["to"], process, label)
    if kind == "handle" and "args" in event:
        # A call at the plain door, whose caller writes no trace.
        return Drawing("twoway", event["caller"], process, event["method"])
    if kind in ("handle", "reply", "handled") and "error" not in event:
        verb = {"handle": "handles", "reply": "replies to", "handled": "has handled"}[kind]
        return Drawing("note", process, None, f"{verb} {event['method']}")
    lane = event.get(_SUBJECTS.get(kind, "process")) or process
    return Drawing(_SHAPES.get(kind, "error" if "error" in event else "note"), lane, None, text)


def passing_clients(events: Iterable[Event]) -> set[str]:
    """Those that only ask, as each command of the command line does. They share one lane."""
    clients, called = set(), set()
    for event in events:
        if _NUMBERED_CLIENT.fullmatch(event["process"]):
            clients.add(event["process"])
        if event["event"] == "call" and event["interface"] != "OperationListener":
            called.add(event["to"])
    return clients - called


def lane_order(name: str) -> tuple[int, str]:
    """Callers on the left, then the services, the apps and the supervisor."""
    if name in _SERVICES:
        return 1 + _SERVICES.index(name), name
    if name == "supervisor":
        return len(_SERVICES) + 2, name
    if name.startswith(("client", "peer-", "grpc")):
        return 0, name.rjust(len("client-000000000"))
    return len(_SERVICES) + 1, ("~" if "@" in name else "") + name
