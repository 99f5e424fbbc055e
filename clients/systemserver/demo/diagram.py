"""A sequence diagram for a terminal."""

from collections.abc import Iterable, Iterator, Sequence

from rich.text import Text

from systemserver.tracing.events import Event
from systemserver.tracing.text import describe, short_action

LANE_WIDTH = 9
_STYLES = {"timeout": "yellow", "death": "bold red", "user_state": "green"}


def draw(events: Iterable[Event], lanes: Sequence[str], start_s: float) -> Iterator[Text]:
    yield Text(" " * 6 + "".join(lane.center(LANE_WIDTH) for lane in lanes), style="bold")
    for event in events:
        row = list("".join("│".center(LANE_WIDTH) for _ in lanes).rstrip())
        if event["event"] == "call":
            _draw_arrow(row, _column(lanes, event["process"]), _column(lanes, event["to"]), event)
        elif event["event"] == "death":
            row[_column(lanes, event["name"])] = "✗"
        else:
            row[_column(lanes, event["process"])] = "●"
        yield Text.assemble(
            (f"{event['time'] - start_s:5.2f}s", "dim"),
            ("".join(row), "cyan"),
            (f"  {_label(event)}", _STYLES.get(event["event"], "")),
        )


def _column(lanes: Sequence[str], process: str) -> int:
    return lanes.index(process) * LANE_WIDTH + LANE_WIDTH // 2


def _draw_arrow(row: list[str], source: int, target: int, call: Event) -> None:
    left, right = sorted((source, target))
    row[left + 1 : right] = ("┄" if call["oneway"] else "─") * (right - left - 1)
    row[source] = "├" if source < target else "┤"
    row[target - 1 if source < target else target + 1] = ">" if source < target else "<"


def _label(event: Event) -> str:
    if event["event"] == "timeout":
        return f"gave up on {event['waiting_for']} after {event['budget_s']:g} s"
    if event["event"] == "broadcast_sent":
        return f"sent {short_action(event['action'])}"
    if event["event"] == "user_state":
        return f"user {event['user']} is {event['new']}"
    if event["event"] != "call":
        return describe(event)
    args = event["args"]
    if "intent" in args:
        return f"{event['method']}({short_action(args['intent']['action'])})"
    return f"{event['method']}({args['user_id']})" if "user_id" in args else event["method"]
