"""The fault points that a run passed, named so that a rule can find each again."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from systemserver.tracing.events import Event
from systemserver_binder.binder import CLIENT_NAME, SUPERVISOR
from systemserver_binder.identity import is_app_process


@dataclass(frozen=True)
class CallPoint:
    caller: str
    callee: str
    interface: str
    method: str
    nth: int

    def filters(self, when: str) -> str:
        # Only this name is in two interfaces that one process serves.
        is_ambiguous = self.method == "OnUserSwitching"
        method = f"{self.interface}.{self.method}" if is_ambiguous else self.method
        return f"from={self.caller} to={self.callee} method={method} when={when} nth={self.nth}"

    def __str__(self) -> str:
        return f"{self.caller} → {self.callee}.{self.method} #{self.nth}"


@dataclass(frozen=True)
class WritePoint:
    callee: str
    verb: str
    path: str
    nth: int

    def filters(self, when: str) -> str:
        return f"to={self.callee} at=write path={self.path} when={when} nth={self.nth}"

    def __str__(self) -> str:
        return f"{self.callee} {self.verb}s {self.path} #{self.nth}"


Point = CallPoint | WritePoint


class _Numbering:
    """Counts points as a rule would: where they are reached, from when rules are in force."""

    def __init__(self) -> None:
        self._calls: dict[str, Event] = {}
        self._counts: Counter[tuple[str, ...]] = Counter()
        self._numbered: dict[tuple[str, str], CallPoint] = {}
        self._paths: list[tuple[str, str]] = []
        self.last_writes: dict[str, WritePoint] = {}

    def take(self, event: Event) -> Point | None:
        """Returns the point that the event is the first sign of, if it is."""
        match event:
            case {"event": "call"} if event["to"] != SUPERVISOR:
                self._calls[event["id"]] = event
            case {"event": "handle" | "refused", "call": call_id}:
                is_new = (call_id, "before") not in self._numbered
                point = self.at_call(call_id, "before")
                return point if is_new else None
            case {"event": "reply" | "handled", "call": call_id}:
                self.at_call(call_id, "after")
            case {"event": "disk", "process": process, "path": path}:
                self._paths.append((process, path))
                nth = sum(who == process and path in other for who, other in self._paths)
                self.last_writes[process] = WritePoint(process, event["verb"], path, nth)
                return self.last_writes[process]
        return None

    def at_call(self, call_id: str, when: str) -> CallPoint | None:
        call = self._calls.get(call_id)
        if call is not None and (call_id, when) not in self._numbered:
            key = (_name(call["process"]), _name(call["to"]), call["interface"], call["method"])
            self._counts[(*key, when)] += 1
            self._numbered[call_id, when] = CallPoint(*key, self._counts[(*key, when)])
        return self._numbered.get((call_id, when))


def role_of(process: str) -> str:
    return "app" if is_app_process(process) else _name(process)


def _name(process: str) -> str:
    """As a rule has it. Clients are numbered by chance."""
    return "client" if CLIENT_NAME.fullmatch(process) else process


def _under_faults(events: Iterable[Event], covers_boot: bool) -> Iterator[Event]:
    has_begun = covers_boot
    for event in events:
        if event["event"] == "faults_cleared":
            return
        has_begun |= event["event"] == "scenario_began"
        if has_begun:
            yield event


def passed_points(events: Iterable[Event], covers_boot: bool) -> list[Point]:
    numbering = _Numbering()
    points = (numbering.take(event) for event in _under_faults(events, covers_boot))
    return [point for point in points if point is not None]


def pin_faults(events: Iterable[Event], covers_boot: bool) -> tuple[str, ...]:
    """One rule for each firing, naming the point that the rule which fired left to chance."""
    numbering, rules = _Numbering(), []
    for event in _under_faults(events, covers_boot):
        numbering.take(event)
        if event["event"] != "fault":
            continue
        action = " ".join(word for word in event["text"].split() if "=" not in word)
        point: Point | None = numbering.last_writes.get(event["to"])
        if event["at"] == "call":
            point = numbering.at_call(event["call"], event["when"])
        if event["at"] == "journal":
            filters = f"to={event['to']} at=journal when={event['when']} nth={event['passed']}"
            rules.append(f"{action} {filters}")
        elif event["action"] == "partition" or point is None:
            rules.append(event["text"])
        else:
            rules.append(f"{action} {point.filters(event['when'])}")
    return tuple(dict.fromkeys(rules))
