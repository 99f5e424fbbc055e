"""Which delivery goes next: Android 14's queue for each process, with its three lanes. No I/O."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum

from systemserver_protos.activity_pb2 import BroadcastRequest
from systemserver_protos.activity_rpc import IntentReceiverProxy
from systemserver_protos.common_pb2 import BroadcastResult
from systemserver_services.activity.registry import Entry
from systemserver_services.activity.state import ManifestReceiver
from systemserver_services.api import Identity, IntentFlag, Listeners

Receiver = Entry[IntentReceiverProxy] | ManifestReceiver


class Lane(IntEnum):
    URGENT = 0
    NORMAL = 1
    OFFLOAD = 2


# After this many turns in a row, a lane lets an older delivery from a lower one through.
TURNS_IN_A_ROW_MAX = {Lane.URGENT: 3, Lane.NORMAL: 10}


@dataclass(eq=False)
class BroadcastRecord:
    id: int
    request: BroadcastRequest
    # Each receiver is timed, and has its process to itself until it finishes.
    is_awaited: bool
    listeners: Listeners
    result: BroadcastResult
    is_repeat: bool = False
    is_sticky_replay: bool = False
    deliveries: list["Delivery"] = field(default_factory=list)
    # How many deliveries, from the first on, no longer hold the later ones back.
    passed: int = 0
    unfinished: int = 0

    @property
    def lane(self) -> Lane:
        flags = self.request.intent.flags
        if flags & IntentFlag.FOREGROUND.value:
            return Lane.URGENT
        return Lane.OFFLOAD if flags & IntentFlag.OFFLOAD.value else Lane.NORMAL

    def add(self, key: str, receiver: Receiver | None) -> "Delivery":
        """Receivers come in falling priority. An unordered broadcast goes out a tier at a time."""
        priority = priority_of(receiver) if receiver else 0
        last = self.deliveries[-1] if self.deliveries else None
        shares_tier = last and not self.request.ordered and last.priority == priority
        waits_for = last.waits_for if last and shares_tier else len(self.deliveries)
        self.deliveries.append(Delivery(self, key, receiver, priority, waits_for))
        self.unfinished += 1
        return self.deliveries[-1]

    def advance(self) -> None:
        while self.passed < len(self.deliveries) and self.deliveries[self.passed].has_passed:
            self.passed += 1


@dataclass(eq=False)
class Delivery:
    broadcast: BroadcastRecord
    receiver_key: str
    receiver: Receiver | None
    priority: int
    waits_for: int
    is_sent: bool = False
    has_ended: bool = False

    @property
    def process(self) -> str:
        return self.receiver_key.partition("/")[0]

    @property
    def user_id(self) -> int:
        assert self.receiver is not None, "a delivery without a receiver is never queued"
        if isinstance(self.receiver, ManifestReceiver):
            return self.receiver.user_id
        return Identity(self.receiver.registration.uid).user_id

    @property
    def is_awaited(self) -> bool:
        return self.broadcast.is_awaited or isinstance(self.receiver, ManifestReceiver)

    @property
    def has_passed(self) -> bool:
        return self.has_ended or (self.is_sent and not self.is_awaited)

    @property
    def is_blocked(self) -> bool:
        is_absent = isinstance(self.receiver, Entry) and self.receiver.proxy is None
        return is_absent or self.broadcast.passed < self.waits_for


def priority_of(receiver: Receiver) -> int:
    return receiver.registration.priority if isinstance(receiver, Entry) else receiver.priority


class ProcessQueue:
    def __init__(self) -> None:
        self._lanes: dict[Lane, deque[Delivery]] = {lane: deque() for lane in Lane}
        self._turns_in_a_row = dict.fromkeys(Lane, 0)

    def __iter__(self) -> Iterator[Delivery]:
        return (each for lane in self._lanes.values() for each in lane if not each.has_ended)

    def __bool__(self) -> bool:
        return any(self._head(lane) for lane in self._lanes)

    def push(self, delivery: Delivery) -> None:
        self._lanes[delivery.broadcast.lane].append(delivery)

    def peek(self) -> Delivery | None:
        """A higher lane overtakes a lower one. Within a lane nothing overtakes."""
        chosen = None
        for lane in reversed(self._lanes):
            head = self._head(lane)
            if head is None or head.is_blocked:
                continue
            is_older = chosen is not None and chosen.broadcast.id < head.broadcast.id
            if not (is_older and self._turns_in_a_row[lane] >= TURNS_IN_A_ROW_MAX[lane]):
                chosen = head
        return chosen

    def take(self, delivery: Delivery) -> None:
        taken = delivery.broadcast.lane
        self._lanes[taken].popleft()
        self._turns_in_a_row[taken] += 1
        for lane in self._lanes:
            if lane < taken:
                self._turns_in_a_row[lane] = 0

    def _head(self, lane: Lane) -> Delivery | None:
        queued = self._lanes[lane]
        while queued and queued[0].has_ended:
            queued.popleft()
        return queued[0] if queued else None
