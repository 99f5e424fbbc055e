"""A trace in memory, with the links between its events."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from systemserver.tracing.events import Event, part_of
from systemserver.tracing.file_format import DamagedTraceError
from systemserver.tracing.hindrances import Hindrances

_CALL_SEQUELS = frozenset({"handle", "reply", "handled", "pool_full", "refused", "return"})


class EventGraph:
    """It takes any stretch of a trace: a link to an event that is not there leads nowhere."""

    def __init__(self, events: Iterable[Event]) -> None:
        self.events: list[Event] = []
        # Why the trace ends early, if it does.
        self.damage = ""
        self._positions: dict[str, int] = {}
        self._previous: dict[str, Event] = {}
        self._pids: dict[str, int] = {}
        self._users: dict[str, int] = {}
        try:
            self.events.extend(events)
        except DamagedTraceError as error:
            self.damage = str(error)
        self._link()

    @cached_property
    def hindrances(self) -> Hindrances:
        return Hindrances(self.events)

    def find(self, event_id: str | None) -> Event | None:
        position = self._positions.get(event_id or "")
        return None if position is None else self.events[position]

    def position_of(self, event: Event) -> int:
        return self._positions[event["id"]]

    def pid_of(self, event: Event) -> int | None:
        return self._pids.get(part_of(event["id"]))

    def user_of(self, event: Event) -> int | None:
        """The user that it is about. A reply is about its call's, a delivery its broadcast's."""
        return self._users.get(event["id"])

    def waited_for(self, event: Event) -> Event | None:
        """Its cause. Across a death and a new process there is none, so those are bridged."""
        cause, previous = self.find(event["cause"]), self._previous.get(event["id"])
        if event["event"] == "death":
            return previous or cause
        return cause or previous

    def causes_of(self, event: Event) -> Iterator[Event]:
        """What it waited for, what that waited for, and so on."""
        position = self.position_of(event)
        while (cause := self.waited_for(event)) and self.position_of(cause) < position:
            yield cause
            event, position = cause, self.position_of(cause)

    def _link(self) -> None:
        latest: dict[str, Event] = {}
        broadcast_users: dict[int, int] = {}
        for position, event in enumerate(self.events):
            kind, part = event["event"], part_of(event["id"])
            self._positions[event["id"]] = position
            named = f"{event.get('name')}.{event.get('incarnation')}"
            if previous := latest.get(named if kind == "death" else part):
                self._previous[event["id"]] = previous
            latest[part] = event
            if kind == "spawned":
                latest.setdefault(named, event)
            elif kind == "process_started":
                self._pids[part] = event["pid"]
            elif kind == "broadcast_sent":
                broadcast_users[event["broadcast"]] = event["user"]
            user = self._find_user(event, broadcast_users)
            if isinstance(user, int) and user >= 0:
                self._users[event["id"]] = user

    def _find_user(self, event: Event, broadcast_users: dict[int, int]) -> object:
        if "user" in event:
            return event["user"]
        if "broadcast" in event:
            return broadcast_users.get(event["broadcast"])
        if "args" in event:
            is_delivery = event.get("method") == "PerformReceive"
            return self._users.get(event["cause"]) if is_delivery else event["args"].get("user_id")
        if event["event"] in _CALL_SEQUELS:
            return self._users.get(event.get("call") or event.get("handle", ""))
        _, _, app_user = event["process"].partition("@")
        return int(app_user) if app_user.isdecimal() else None
