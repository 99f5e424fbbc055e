"""When each process was paused, dead or at a fault rule."""

import math
from collections import defaultdict
from dataclasses import dataclass

from systemserver.tracing.events import Event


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
        for event in events:
            self._take(event)

    def pid_at(self, process: str, time_s: float) -> int | None:
        pids = [start["pid"] for start in self._starts[process] if start["time"] <= time_s]
        return pids[-1] if pids else None

    def was_paused(self, process: str, began_s: float, ended_s: float) -> bool:
        return _covers_most(self._pauses[process], began_s, ended_s)

    def was_down(self, process: str, began_s: float, ended_s: float) -> bool:
        return _covers_most(self._outages[process], began_s, ended_s)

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
        time_s = event["time"]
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
            case "handle" if event["caller"] != "supervisor":
                # A service is back once it serves another than the supervisor, which boots it.
                _end(self._outages[event["process"]], time_s)


def _end(intervals: list[_Interval], time_s: float) -> None:
    for interval in reversed(intervals):
        if interval.ended_s < math.inf:
            break
        interval.ended_s = time_s


def _covers_most(intervals: list[_Interval], began_s: float, ended_s: float) -> bool:
    return any(each.overlap_s(began_s, ended_s) > (ended_s - began_s) / 2 for each in intervals)
