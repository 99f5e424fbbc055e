"""The end of the trace, without the console's own queries. No I/O."""

from collections import OrderedDict, deque

from systemserver.tracing.events import Event

CLIENT = "client-console"
EVENTS_MAX = 5000
QUERY_EVENTS_MAX = 10_000

_QUERY_PREFIXES = ("Get", "Is")
_CALL_SEQUELS = frozenset({"handle", "reply", "refused", "return"})
# A client that only looks, such as `wait`, leaves just these. And to ask on `fault_added` would
# spend the new rule on the question.
_CHANGES_NOTHING = frozenset({"process_started", "client_left", "link_closed", "fault_added"})


class TraceWindow:
    def __init__(self) -> None:
        self.events: deque[Event] = deque(maxlen=EVENTS_MAX)
        # How many it has ever held.
        self.total = 0
        self._query_ids: OrderedDict[str, None] = OrderedDict()

    def add(self, event: Event) -> bool:
        """Whether the event is a reason to look at the device again."""
        if self._is_part_of_a_query(event):
            self._query_ids[event["id"]] = None
            if len(self._query_ids) > QUERY_EVENTS_MAX:
                self._query_ids.popitem(last=False)
            return False
        self.events.append(event)
        self.total += 1
        if event["event"] in _CHANGES_NOTHING:
            return False
        # A fault that a query meets is shown, but to ask again for that would never end.
        is_ours = event["cause"] in self._query_ids or event.get("call") in self._query_ids
        return event["event"] == "call" or not is_ours

    def _is_part_of_a_query(self, event: Event) -> bool:
        if event["event"] in _CALL_SEQUELS:
            return event.get("call") in self._query_ids
        if event["event"] != "call":
            return False
        if event["process"] == CLIENT:
            return bool(event["method"].startswith(_QUERY_PREFIXES))
        return event["cause"] in self._query_ids
