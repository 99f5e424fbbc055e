"""Events as lines of text."""

from collections.abc import Callable, Iterable, Iterator

from systemserver.tracing.events import Event

_ENVELOPE = frozenset({"event", "id", "process", "clock", "time", "cause", "note"})
_HIDDEN_ARGUMENTS = frozenset({"listener", "observer", "receiver", "reply_id", "delivery_id"})
# These matter only when something went wrong in them.
_DETAIL = frozenset(
    {
        "broadcast_finished",
        "ce_keys",
        "client_left",
        "delivery_began",
        "device_started",
        "disk",
        "event_log",
        "faults_cleared",
        "handle",
        "handled",
        "in_time",
        "life_ended",
        "link_closed",
        "log",
        "reply",
        "return",
        "spawned",
        "window_state",
    }
)


def lines(events: Iterable[Event], *, everything: bool = False) -> Iterator[str]:
    return (line(event) for event in events if everything or is_notable(event))


def is_notable(event: Event) -> bool:
    if event["event"] == "log":
        return event["priority"] in ("W", "E")
    is_from_outside = event["event"] == "handle" and "args" in event
    return event["event"] not in _DETAIL or "error" in event or is_from_outside


def line(event: Event) -> str:
    return f"{event['time']:9.3f}s  {event['process']:<11} {describe(event)}"


def describe(event: Event) -> str:
    """What happened, on one line, with nothing in it that a terminal would obey."""
    text = _WORDINGS.get(event["event"], _generic)(event)
    if event.get("repeat"):
        text += " (repeat)"
    return printable(text)


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(map(_printable, text))


def short_action(action: str) -> str:
    return action.removeprefix("android.intent.action.")


def _printable(character: str) -> str:
    return character if character.isprintable() else repr(character)[1:-1]


def _arguments(args: dict[str, object]) -> str:
    return ", ".join(
        f"{name}={value!r}" for name, value in args.items() if name not in _HIDDEN_ARGUMENTS
    )


def _generic(event: Event) -> str:
    skipped = _ENVELOPE | {"traceback", "repeat"}
    fields = (f"{name}={value}" for name, value in event.items() if name not in skipped)
    return " ".join([event["event"].replace("_", " "), *fields])


def describe_call(event: Event) -> str:
    """Its method and arguments."""
    args = event["args"]
    shown = short_action(args["intent"].get("action", "")) if "intent" in args else _arguments(args)
    return f"{event['method']}({shown})"


def _call(event: Event) -> str:
    return f"{'⇢' if event['oneway'] else '→'} {event['to']}.{describe_call(event)}"


def _return(event: Event) -> str:
    outcome = f"failed: {event['error']}" if "error" in event else "returned"
    return f"← {event['to']}.{event['method']} {outcome}"


def _broadcast_sent(event: Event) -> str:
    kind = "ordered" if event["ordered"] else "awaited" if event["awaited"] else "plain"
    reach = ", ".join(event["receivers"]) or "no receivers"
    if event["dropped"]:
        reach = "dropped, because the user is not running"
    about = "" if event["user"] < 0 else f" for user {event['user']}"
    return f"sent {short_action(event['action'])}{about} ({kind}; {reach})"


def _delivery_ended(event: Event) -> str:
    reason = f": {event['reason']}" if event["reason"] else ""
    outcome = event["outcome"].replace("_", " ")
    return f"{short_action(event['action'])} to {event['receiver']} {outcome}{reason}"


def _audit(event: Event) -> str:
    users = [user["id"] for user in event["users"]]
    started = ", ".join(f"{user['id']} {user['state']}" for user in event["started"])
    return f"audit: users {users}; current {event['current_user']}; started {started}"


_WORDINGS: dict[str, Callable[[Event], str]] = {
    "call": _call,
    "app_event": lambda e: (
        f"{e['component']} {e['callback']} {short_action(e['subject'])}".rstrip()
    ),
    "return": _return,
    "broadcast_sent": _broadcast_sent,
    "delivery_ended": _delivery_ended,
    "user_state": lambda e: f"user {e['user']}: {e['old'] or 'stopped'} → {e['new'] or 'stopped'}",
    "timeout": lambda e: (
        f"timeout {e['timeout']} after {e['budget_s']:g} s, waiting for {e['waiting_for']}"
    ),
    "fault": lambda e: f"fault `{e['text']}` at {e['to']} {e.get('method') or e['path']}",
    "audit": _audit,
    "death": lambda e: f"{e['name']} died: {e['reason']}",
    "log": lambda e: f"{e['priority']} {e['tag']}: {e['message']}",
    "event_log": lambda e: f"{e['tag']}: {e['values']}",
}
