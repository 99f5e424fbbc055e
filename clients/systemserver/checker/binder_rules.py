"""Binder's promises."""

from systemserver.checker.recent import Recent
from systemserver.checker.rule import Rule
from systemserver.tracing.events import Event, part_of


def number_of(event_id: str) -> int:
    return int(event_id.rpartition(":")[2])


class OnewayOrder(Rule):
    name = "oneway-order"
    sentence = "Oneway calls to one object run one at a time, in the order in which they were sent."

    def __init__(self) -> None:
        self._latest = Recent[tuple[object, ...], Event]()
        self._running = Recent[tuple[object, ...], Event]()
        self._objects = Recent[str, tuple[object, ...]]()

    def on_handle(self, event: Event) -> None:
        if not event["oneway"] or "call" not in event:
            return
        sender = part_of(event["call"])
        target = (part_of(event["id"]), event["interface"], event["object"])
        earlier = self._latest.get((*target, sender))
        if earlier and number_of(earlier["call"]) >= number_of(event["call"]):
            self.fail(f"{event['call']} ran after {earlier['call']}", earlier, event)
        if running := self._running.get(target):
            self.fail(f"{event['call']} began while {running['call']} was running", running, event)
        self._latest[(*target, sender)] = self._running[target] = event
        self._objects[event["call"]] = target

    def on_handled(self, event: Event) -> None:
        self._running.pop(self._objects.pop(event["call"], ()), None)


class BoundedPool(Rule):
    name = "bounded-pool"
    sentence = "A process never runs more two-way calls at once than its pool has slots."

    def __init__(self) -> None:
        self._pools = Recent[str, tuple[int, dict[str, Event]]]()

    def on_process_started(self, event: Event) -> None:
        self._pools[event["process"]] = (event["pool"], {})

    def on_handle(self, event: Event) -> None:
        if event["pooled"] and event["process"] in self._pools:
            size, running = self._pools[event["process"]]
            running[event["id"]] = event
            if len(running) > size:
                oldest = next(iter(running.values()))
                self.fail(
                    f"{event['process']} ran {len(running)} calls in {size} slots", oldest, event
                )

    def on_reply(self, event: Event) -> None:
        if event["process"] in self._pools:
            self._pools[event["process"]][1].pop(event["handle"], None)


class HonestReplies(Rule):
    name = "honest-replies"
    sentence = (
        "A two-way call runs at most once, and returns what its handler answered, as the same type "
        "of error, unless the link has ended."
    )

    def __init__(self) -> None:
        self._open = Recent[str, dict[str, Event]]()

    def on_call(self, event: Event) -> None:
        if not event["oneway"]:
            self._open[event["id"]] = {"call": event}

    def on_handle(self, event: Event) -> None:
        if call := self._open.get(event.get("call", "")):
            if "handle" in call:
                self.fail(f"{event['method']} ran twice", *call.values(), event)
            call["handle"] = event

    def on_reply(self, event: Event) -> None:
        if call := self._open.get(event["call"]):
            call["reply"] = event

    on_refused = on_reply

    def on_return(self, event: Event) -> None:
        call, got = self._open.pop(event["call"], None), _outcome(event)
        if call is None or got in ("DeadObjectError", "cancelled"):
            return
        reply = call.get("reply")
        answered = "nothing" if reply is None else _outcome(reply)
        if got != answered:
            message = f"{event['method']} was answered with {answered}, but returned {got}"
            self.fail(message, *call.values(), event)


class DeathEndsCalls(Rule):
    name = "death-ends-calls"
    sentence = "Once a process has died, no living process is left waiting in a call to it."

    def __init__(self) -> None:
        self._open = Recent[str, Event]()
        self._deaths: dict[str, Event] = {}

    def on_call(self, event: Event) -> None:
        if not event["oneway"]:
            self._open[event["id"]] = event

    def on_return(self, event: Event) -> None:
        self._forget(event["call"])

    def on_death(self, event: Event) -> None:
        self.on_client_left(event)
        for call_id, call in self._open.items():
            if call["to"] == event["name"]:
                self._deaths.setdefault(call_id, event)

    def on_client_left(self, event: Event) -> None:
        for call_id, call in list(self._open.items()):
            if call["process"] == event["name"]:
                self._forget(call_id)

    def on_audit(self, event: Event) -> None:
        for call_id, death in self._deaths.items():
            if call := self._open.get(call_id):
                self.fail(f"{call['process']} still waits in {call['method']}", call, death)
        self._deaths.clear()

    def _forget(self, call_id: str) -> None:
        self._open.pop(call_id, None)
        self._deaths.pop(call_id, None)


class NoCrashes(Rule):
    name = "no-crashes"
    sentence = (
        "No service or app dies of an error of its own, and no handler raises an unexpected one."
    )

    def on_death(self, event: Event) -> None:
        if event["crashed"]:
            self.fail(f"{event['name']} crashed: {event['reason']}", event)

    def on_reply(self, event: Event) -> None:
        if "traceback" in event:
            self.fail(f"{event['process']}.{event['method']} raised {event['error']}", event)

    on_handled = on_reply


def _outcome(event: Event) -> str:
    if "traceback" in event:
        return "RemoteError"
    return str(event.get("error", "success")).partition(":")[0]
