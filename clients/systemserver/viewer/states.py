"""Each user's state over time."""

from collections import defaultdict
from typing import TypedDict

from systemserver.tracing.graph import EventGraph
from systemserver.tracing.repeats import without_repeats


class Span(TypedDict):
    # A user state's name, or "current" while the user is in the foreground.
    state: str
    began: float
    ended: float


def spans_by_user(graph: EventGraph) -> dict[int, list[Span]]:
    spans: defaultdict[int, list[Span]] = defaultdict(list)
    # By user, and under None the current user's.
    ongoing: dict[int | None, Span] = {}
    started: dict[int, float] = {}

    def end(key: int | None, time: float) -> None:
        if span := ongoing.pop(key, None):
            span["ended"] = time

    def begin(key: int | None, user_id: int, state: str, time: float) -> None:
        end(key, time)
        ongoing[key] = Span(state=state, began=time, ended=graph.events[-1]["time"])
        spans[user_id].append(ongoing[key])

    for event in without_repeats(graph.events):
        kind, time = event["event"], event["time"]
        if kind in ("epoch_began", "power_cut"):
            for key in list(ongoing):
                end(key, time)
        elif kind == "current_user":
            begin(None, event["user"], "current", time)
        elif kind == "switch_began" and None not in ongoing:
            # No event names the first current user until a switch leaves it.
            since = started.get(event["old_user"], float(time))
            begin(None, event["old_user"], "current", since)
        elif kind == "user_state":
            user_id = event["user"]
            if event["old"] and all(span["state"] == "current" for span in spans[user_id]):
                # The stretch begins in the middle of this user's life.
                begin(user_id, user_id, event["old"], graph.events[0]["time"])
            if not event["old"]:
                started[user_id] = time
            end(user_id, time)
            if event["new"]:
                begin(user_id, user_id, event["new"], time)
    return dict(sorted(spans.items()))
