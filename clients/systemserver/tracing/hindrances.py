"""When each process was paused, dead, at a fault rule, or out of binder threads."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from systemserver.tracing.trace import Event, part_of


@dataclass
class _Interval:
    began_s: float
    ended_s: float = math.inf

    def overlap_s(self, began_s: float, ended_s: float) -> float:
        return min(self.ended_s, ended_s) - max(self.began_s, began_s)


class Hindrances:
    def __init__(self, events: list[Event]) -> None:
        self._pauses: defaultdict[str, list[_Interval]] = defaultdict(list)
        self._outages: defaultdict[str, list[_Interval]] = defaultdict(list)
        self._starts: defaultdict[str, list[Event]] = defaultdict(list)
        self._faults: defaultdict[str, list[Event]] = defaultdict(list)
        self._slots_taken: Counter[str] = Counter()
        self._pooled: set[str] = set()
        # When each process's pool last had no free slot, and the handlers that had to wait.
        self._full_at: dict[str, float] = {}
        self._sent_at: dict[str, float] = {}
        self._kept_waiting: set[str] = set()
        for event in events:
            self._take(event)

    def pid_at(self, process: str, time_s: float) -> int | None:
        pids = [start["pid"] for start in self._starts[process] if start["time"] <= time_s]
        return pids[-1] if pids else None

    def was_paused(self, process: str, began_s: float, ended_s: float) -> bool:
        return _covers_most(self._pauses[process], began_s, ended_s)

    def was_down(self, process: str, began_s: float, ended_s: float) -> bool:
        return _covers_most(self._outages[process], began_s, ended_s)

    def met_a_full_pool(self, handle: Event) -> bool:
        return handle["id"] in self._kept_waiting

    def reason(self, process: str, since: Event, until_s: float) -> str:
        """A clause that says why a process did not answer, if the trace shows that."""
        times = since["time"], until_s
        for fault in self._faults[process]:
            if times[0] <= fault["time"] <= until_s:
                return f", under the fault `{fault['text']}`"
        if self.was_paused(process, *times):
            return f"; {process} was paused"
        if any(outage.overlap_s(*times) >= 0 for outage in self._outages[process]):
            return f"; {process} had died"
        return ""

    def _take(self, event: Event) -> None:
        time_s, part = event["time"], part_of(event)
        match event["event"]:
            case "process_started":
                self._starts[event["process"]].append(event)
            case "signal" if event["signal"] == "SIGSTOP":
                self._pauses[event["name"]].append(_Interval(time_s))
            case "signal":
                _end(self._pauses[event["name"]], time_s)
            case "death" if not event["expected"]:
                self._outages[event["name"]].append(_Interval(time_s))
            case "fault":
                self._faults[event["to"]].append(event)
            case "call":
                self._sent_at[event["id"]] = time_s
                self._note_life(event)
            case "handle":
                self._note_life(event)
                self._take_slot(event)
            case "reply" if event["handle"] in self._pooled:
                pool = self._starts[event["process"]][-1:]
                if pool and self._slots_taken[part] >= pool[0]["pool"]:
                    self._full_at[part] = time_s
                self._slots_taken[part] -= 1

    def _note_life(self, event: Event) -> None:
        """A service is back once it deals with another than the supervisor, which boots it."""
        if event.get("caller", "supervisor") != "supervisor":
            _end(self._outages[event["process"]], event["time"])

    def _take_slot(self, handle: Event) -> None:
        sent_s = self._sent_at.pop(handle.get("call", ""), math.inf)
        if handle["pooled"]:
            self._pooled.add(handle["id"])
            self._slots_taken[part_of(handle)] += 1
            if self._full_at.get(part_of(handle), -math.inf) > sent_s:
                self._kept_waiting.add(handle["id"])


def _end(intervals: list[_Interval], time_s: float) -> None:
    for interval in reversed(intervals):
        if interval.ended_s < math.inf:
            break
        interval.ended_s = time_s


def _covers_most(intervals: list[_Interval], began_s: float, ended_s: float) -> bool:
    return any(each.overlap_s(began_s, ended_s) > (ended_s - began_s) / 2 for each in intervals)
