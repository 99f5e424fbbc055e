"""Narrowing a trace to an operation, some users and some processes."""

from collections.abc import Collection, Sequence

from systemserver.tracing.events import Event
from systemserver.tracing.graph import EventGraph
from systemserver.tracing.operations import Operation
from systemserver_binder.errors import IllegalArgumentError
from systemserver_binder.faults import names_process
from systemserver_binder.hints import nearest

_NAMING_A_PROCESS = frozenset({"death", "signal", "spawned", "app_started", "app_ended"})


def processes_of(event: Event) -> set[str]:
    """Where it happened, and whom it reached or came from."""
    others = [event.get("to"), event.get("caller"), event.get("target")]
    if event["event"] in _NAMING_A_PROCESS:
        others.append(event["name"])
    for key in ("receiver", "observer"):
        others.append(event.get(key, "").partition("/")[0])
    return {event["process"], *filter(None, others)}


def find_operation(operations: Sequence[Operation], name: str) -> Operation:
    """`7` is that number. `switch` is the slowest switch, and `stop:10` the slowest of user 10."""
    kind, _, user = name.partition(":")
    found = [
        each
        for each in operations
        if name == str(each.number) or (kind == each.kind and user in ("", str(each.user_id)))
    ]
    if not found:
        kinds = ", ".join(sorted({each.kind for each in operations}))
        choices = f"give a number up to {len(operations)}, or one of {kinds}"
        raise IllegalArgumentError(
            f"the trace has no operation {name[:50]!r}; {choices if kinds else 'it has none'}"
        )
    return max(found, key=lambda each: each.duration_s)


def slowest(operations: Sequence[Operation], users: Collection[int] = ()) -> Operation:
    """The likeliest to be asked about: no boot, nor a part of one, unless that is all."""
    theirs = [each for each in operations if not users or each.user_id in users]
    if not theirs:
        raise IllegalArgumentError(f"the trace has no operation{' of that user' if users else ''}")
    boots = [each for each in operations if each.kind == "boot"]
    others = [
        each
        for each in theirs
        if not any(boot.began_s <= each.began_s <= boot.ended_s for boot in boots)
    ]
    return max(others or theirs, key=lambda each: each.duration_s)


def select(
    graph: EventGraph,
    operation: Operation | None,
    users: Collection[int],
    processes: Collection[str],
) -> list[Event]:
    """A process is named as in a fault rule, so `client` and `app` mean all of those."""
    known = sorted({event["process"] for event in graph.events} | {"grpc"})
    for name in processes:
        if not any(names_process(name, each) for each in known):
            raise IllegalArgumentError(
                f"the trace has no process {name[:100]!r}; {nearest(name, known)}"
            )
    seen = {graph.user_of(event) for event in graph.events} if users else set()
    for user_id in users:
        if user_id not in seen:
            raise IllegalArgumentError(f"the trace has no user {user_id}")
    wanted = {each for each in known if any(names_process(name, each) for name in processes)}
    return [
        event
        for event in (operation.events if operation else graph.events)
        if (not users or graph.user_of(event) in users)
        and (not wanted or not wanted.isdisjoint(processes_of(event)))
    ]
