"""Says, for each gap between two events of a critical path, who was being waited for."""

from collections.abc import Iterator
from typing import NamedTuple

from systemserver.tracing.events import Event
from systemserver.tracing.graph import EventGraph
from systemserver.tracing.operations import UNFINISHED, Operation
from systemserver.tracing.text import describe

# A message that takes longer than this to be taken is named. The rest are summed.
SLOW_MESSAGE_S = 0.05

_AWAITED_BY_TIMEOUT = {
    "user_switch": "observer",
    "broadcast_foreground": "receiver",
    "broadcast_background": "receiver",
}


class Blame(NamedTuple):
    kind: str
    culprit: str
    what: str


class _Scope(NamedTuple):
    """A stretch of the path in which one party was being waited for."""

    blame: Blame
    opened_by: tuple[str, ...]


_IN_FLIGHT = Blame("binder", "binder", "in binder calls on their way")


def blame_path(operation: Operation, graph: EventGraph) -> list[tuple[Blame, float, float]]:
    """The whole of the operation's time, in order, as stretches with a beginning and an end."""
    path, began_s = operation.critical_path, operation.began_s
    before_it = graph.waited_for(path[0])
    if before_it is not None and path[0]["time"] > began_s:
        path = [before_it, *path]
    blamer = _Blamer(graph)
    stretches = [
        (blame, max(before["time"], began_s), after["time"])
        for before, after, blame in blamer.walk_back(path)
    ][::-1]
    if operation.outcome == UNFINISHED:
        last, ended_s = path[-1], operation.ended_s
        stretches.append((blamer.still_waiting(last, ended_s), last["time"], ended_s))
    return stretches


class _Blamer:
    def __init__(self, graph: EventGraph) -> None:
        self._hindrances = graph.hindrances

    def walk_back(self, path: list[Event]) -> Iterator[tuple[Event, Event, Blame]]:
        """Backwards, because only its end says whose a stretch of the path was."""
        scopes: list[_Scope] = []
        for position in range(len(path) - 1, 0, -1):
            before, after = path[position - 1], path[position]
            if scopes and after["event"] in scopes[-1].opened_by:
                scopes.pop()
            if scope := self._scope_closed_by(after):
                scopes.append(scope)
            sequel = path[position + 1] if position + 1 < len(path) else None
            blame = (
                self._expiry(before, after, sequel)
                or self._hindrance(before, after)
                or self._message(before, after, scopes)
                or (scopes[-1].blame if scopes else _own_work(after["process"]))
            )
            yield before, after, blame

    def still_waiting(self, last: Event, until_s: float) -> Blame:
        if last["event"] != "call":
            return Blame("work", last["process"], f"with no step after `{describe(last)}`")
        reason = self._hindrances.reason(last["to"], last, until_s)
        name = f"{last['to']}.{last['method']}"
        return Blame("handler", name, f"since calling {name}{reason}")

    def _scope_closed_by(self, event: Event) -> _Scope | None:
        match event["event"]:
            case "observer_replied":
                blame = self._party("observer", event["observer"], event)
                return _Scope(blame, ("phase_began",))
            case "delivery_ended" if event["outcome"] == "delivered":
                blame = self._party("receiver", event["receiver"], event)
                return _Scope(blame, ("delivery_began",))
            case "reply":
                name = f"{event['process']}.{event['method']}"
                return _Scope(Blame("handler", name, f"in {name}"), ("handle",))
            case "handle" if event["method"] == "AttachApplication":
                name = event["caller"]
                return _Scope(
                    Blame("app_start", name, f"starting the app {name}"), ("app_started",)
                )
        return None

    def _expiry(self, before: Event, after: Event, sequel: Event | None) -> Blame | None:
        is_cut_short = after["event"] == "return" and after.get("error") == "cancelled"
        if is_cut_short and sequel and sequel["event"] == "timeout":
            name = f"{after['to']}.{after['method']}"
            reason = self._hindrances.reason(after["to"], before, after["time"])
            return Blame("handler", name, f"waiting for {name}, which timed out{reason}")
        if after["event"] != "timeout":
            return None
        keys = after["waiting_for"].split(", ")
        reason = self._hindrances.reason(keys[0].partition("/")[0], before, after["time"])
        kind = _AWAITED_BY_TIMEOUT.get(after["timeout"])
        if kind is None:
            what = f"waiting for {keys[0]}, until {after['timeout']} expired{reason}"
            return Blame("handler", keys[0], what)
        parties = [self._party(kind, key, after) for key in keys]
        names = " and ".join(party.what.removeprefix("waiting for ") for party in parties)
        culprit = ", ".join(party.culprit for party in parties)
        return Blame(kind, culprit, f"waiting for {names}, which timed out{reason}")

    def _hindrance(self, before: Event, after: Event) -> Blame | None:
        times = before["time"], after["time"]
        if before["event"] == "fault" and before["action"] in ("delay", "hold"):
            where = f"{before['to']}.{before['method']}"
            return Blame("fault", before["text"], f"in the fault `{before['text']}`, at {where}")
        involved = [after["process"], *([after["to"]] if "to" in after else [])]
        for process in involved:
            if self._hindrances.was_paused(process, *times):
                return Blame("pause", process, f"waiting for {process}, which was paused")
        for process in [*involved, before.get("name", "")]:
            if self._hindrances.was_down(process, *times):
                return Blame("restart", process, f"waiting for {process}, which had died")
        if before["event"] == "pool_full":
            process = before["process"]
            return Blame("pool", process, f"waiting for a slot in the binder pool of {process}")
        return None

    def _message(self, before: Event, after: Event, scopes: list[_Scope]) -> Blame | None:
        if after["event"] == "return" and "error" in after and before["event"] == "call":
            name = f"{after['to']}.{after['method']}"
            return Blame("handler", name, f"waiting for {name}, which gave no reply")
        is_for_a_party = any(scope.blame.kind != "handler" for scope in scopes[-1:])
        if before["process"] == after["process"] or is_for_a_party:
            return None
        if after["event"] == "handle" and after["time"] - before["time"] > SLOW_MESSAGE_S:
            name = f"{after['process']}.{after['method']}"
            return Blame("binder", name, f"waiting for {name} to begin")
        return _IN_FLIGHT if after["event"] in ("handle", "return", "fault", "pool_full") else None

    def _party(self, kind: str, key: str, event: Event) -> Blame:
        process, _, name = key.partition("/")
        pid = self._hindrances.pid_at(process, event["time"])
        where = process if pid is None else f"{process}, pid {pid}"
        return Blame(kind, name, f"waiting for {kind} `{name}` ({where})")


def _own_work(process: str) -> Blame:
    return Blame("work", process, f"in the work of {process} itself")
