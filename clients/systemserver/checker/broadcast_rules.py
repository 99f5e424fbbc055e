"""The promises of broadcasts."""

from dataclasses import dataclass, field
from typing import Any

from systemserver.checker.recent import Recent
from systemserver.checker.rule import Rule
from systemserver.tracing.events import Event
from systemserver.tracing.text import short_action

FLAG_RECEIVER_NO_ABORT = 0x0800_0000


@dataclass
class _Broadcast:
    sent: Event
    # By receiver, since it was sent or since `activity` last restarted.
    began: dict[str, Event] = field(default_factory=dict)
    ended: dict[str, Event] = field(default_factory=dict)
    is_repeat: bool = False
    # The receiver's call whose result the next receiver is to get.
    last_answer: Event | None = None

    @property
    def title(self) -> str:
        return f"{short_action(self.sent['action'])} (broadcast {self.sent['broadcast']})"


class _BroadcastRule(Rule):
    """Follows the pending broadcasts."""

    def __init__(self) -> None:
        self.pending: dict[int, _Broadcast] = {}

    def on_epoch_began(self, event: Event) -> None:
        self.pending.clear()

    def on_death(self, event: Event) -> None:
        if event["name"] == "activity":
            kept = (each.sent for each in self.pending.values() if each.sent["protected"])
            self.pending = {sent["broadcast"]: _Broadcast(sent, is_repeat=True) for sent in kept}

    def on_broadcast_sent(self, event: Event) -> None:
        # A repeat is news of a broadcast that its sender's death cut short.
        is_repeat = event.get("repeat", False)
        if event["protected"] or not is_repeat:
            self.pending[event["broadcast"]] = _Broadcast(event, is_repeat=is_repeat)

    def on_delivery_began(self, event: Event) -> None:
        if broadcast := self.pending.get(event["broadcast"]):
            self.check_delivery(broadcast, event)
            broadcast.began[event["receiver"]] = event

    def on_delivery_ended(self, event: Event) -> None:
        if broadcast := self.pending.get(event["broadcast"]):
            broadcast.ended[event["receiver"]] = event

    def on_broadcast_finished(self, event: Event) -> None:
        self.pending.pop(event["broadcast"], None)

    def check_delivery(self, broadcast: _Broadcast, began: Event) -> None:
        """Called as a delivery begins."""


class OrderedDelivery(_BroadcastRule):
    name = "ordered-one-at-a-time"
    sentence = (
        "An ordered broadcast goes to its receivers in falling priority, each only when the one "
        "before has ended."
    )

    def __init__(self) -> None:
        super().__init__()
        self._priorities: dict[str, int] = {}

    def on_registered(self, event: Event) -> None:
        if event["kind"] == "receiver":
            self._priorities[event["name"]] = event["priority"]

    def on_unregistered(self, event: Event) -> None:
        if event["kind"] == "receiver":
            self._priorities.pop(event["name"], None)

    def on_broadcast_sent(self, event: Event) -> None:
        super().on_broadcast_sent(event)
        known = [self._priorities[each] for each in event["receivers"] if each in self._priorities]
        if event["ordered"] and known != sorted(known, reverse=True):
            self.fail(f"its receivers have the priorities {known}", event)

    def check_delivery(self, broadcast: _Broadcast, began: Event) -> None:
        receivers = broadcast.sent["receivers"]
        if not broadcast.sent["ordered"] or began["receiver"] not in receivers:
            return
        for earlier in receivers[: receivers.index(began["receiver"])]:
            if earlier not in broadcast.ended:
                message = f"{broadcast.title} went to {began['receiver']} before {earlier} ended"
                self.fail(message, broadcast.sent, broadcast.began.get(earlier), began)
                return


class ResultsAreHandedOn(_BroadcastRule):
    name = "ordered-result-is-handed-on"
    sentence = (
        "Each receiver of an ordered broadcast gets the result that the last one returned, and "
        "none follows an abort, unless the broadcast has FLAG_RECEIVER_NO_ABORT."
    )

    def __init__(self) -> None:
        super().__init__()
        self._next_to_go: _Broadcast | None = None
        self._deliveries = Recent[int, tuple[_Broadcast, str]]()
        self._answers = Recent[str, Event]()

    def check_delivery(self, broadcast: _Broadcast, began: Event) -> None:
        self._next_to_go = broadcast if broadcast.sent["ordered"] else None

    def on_call(self, event: Event) -> None:
        if event["method"] == "FinishReceiver" and "result" in event["args"]:
            self._answers[event["id"]] = event
        elif event["method"] == "PerformReceive" and (broadcast := self._next_to_go):
            self._next_to_go = None
            receiver = next(reversed(broadcast.began))
            self._deliveries[event["args"]["delivery_id"]] = (broadcast, receiver)
            self._check_result(broadcast, event)

    def on_handle(self, event: Event) -> None:
        answer = self._answers.pop(event.get("call", ""), None)
        if answer and (delivery := self._deliveries.pop(answer["args"]["delivery_id"], None)):
            broadcast, receiver = delivery
            if receiver not in broadcast.ended:
                broadcast.last_answer = answer

    def _check_result(self, broadcast: _Broadcast, call: Event) -> None:
        if broadcast.last_answer is None:
            return
        returned: dict[str, Any] = dict(broadcast.last_answer["args"]["result"])
        may_abort = not call["args"]["intent"]["flags"] & FLAG_RECEIVER_NO_ABORT
        if returned.pop("aborted", False) and may_abort:
            self.fail(f"{broadcast.title} went on after an abort", broadcast.last_answer, call)
        elif call["args"].get("result") != returned:
            message = f"{broadcast.title} handed on {call['args'].get('result')}, not {returned}"
            self.fail(message, broadcast.last_answer, call)


class DeliveriesEnd(_BroadcastRule):
    name = "every-delivery-ends"
    sentence = (
        "A broadcast finishes only when each of its deliveries has ended as delivered, timed out "
        "or skipped, and a settled device has lost none of the system's."
    )

    def on_broadcast_finished(self, event: Event) -> None:
        broadcast = self.pending.pop(event["broadcast"], None)
        # News of a finish may come from the successor of the process that saw the deliveries end.
        if broadcast is None or event.get("repeat"):
            return
        if missing := [each for each in broadcast.sent["receivers"] if each not in broadcast.ended]:
            self.fail(f"{broadcast.title} finished without {missing[0]}", broadcast.sent, event)

    def on_audit(self, event: Event) -> None:
        for broadcast in self.pending.values():
            if broadcast.sent["protected"]:
                self.fail(f"{broadcast.title} never finished", broadcast.sent)
        self.pending.clear()


class RepeatsAreMarked(_BroadcastRule):
    name = "repeats-are-marked"
    sentence = (
        "A receiver gets a broadcast again only after `activity` has died, marked as a repeat."
    )

    def check_delivery(self, broadcast: _Broadcast, began: Event) -> None:
        receiver = began["receiver"]
        if receiver in broadcast.began:
            self.fail(f"{receiver} got {broadcast.title} twice", broadcast.began[receiver], began)
        elif began["repeat"] != broadcast.is_repeat:
            marking = "marked" if began["repeat"] else "not marked"
            self.fail(f"{broadcast.title} was {marking} as a repeat", broadcast.sent, began)
