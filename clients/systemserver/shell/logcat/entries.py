"""Finding log entries among a trace's events."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from systemserver.tracing.events import Event
from systemserver_binder.binder import SUPERVISOR
from systemserver_binder.identity import ROOT_UID, SYSTEM_UID
from systemserver_services.api.roster import CORE_NAMES

BUFFERS = ("main", "system", "crash", "events")
DEFAULT_BUFFERS = ("main", "system", "crash")

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Entry:
    buffer: str
    time: datetime
    uid: int
    # Zero if the start of the process's trace has been rotated away.
    pid: int
    priority: str
    tag: str
    message: str


class EntryReader:
    """Give it a trace from the start: early events hold the pids and the time of day."""

    def __init__(self, buffers: Collection[str]) -> None:
        self.powered_on = _EPOCH
        self._buffers = buffers
        self._pids: dict[str, int] = {}
        self._services = {SUPERVISOR, *CORE_NAMES}
        self._uids = dict.fromkeys(CORE_NAMES, SYSTEM_UID) | {SUPERVISOR: ROOT_UID}

    def read(self, events: Iterable[Event]) -> list[Entry]:
        """The entries in the chosen buffers, less those that a later event among these clears."""
        entries: list[Entry] = []
        for event in events:
            match event["event"]:
                case "device_started":
                    self.powered_on = _EPOCH + timedelta(milliseconds=event["wall_ms"])
                    self._services.update(event["services"])
                case "process_started":
                    self._pids[_incarnation(event)] = event["pid"]
                    self._uids[event["process"]] = event["uid"]
                case "logcat_cleared":
                    entries = [entry for entry in entries if entry.buffer not in event["buffers"]]
                case "log":
                    buffer = "system" if event["process"] in self._services else "main"
                    entries.append(self._entry(event, buffer, event["priority"], event["message"]))
                case "event_log":
                    entries.append(self._entry(event, "events", "I", _values(event["values"])))
        return [entry for entry in entries if entry.buffer in self._buffers]

    def _entry(self, event: Event, buffer: str, priority: str, message: str) -> Entry:
        return Entry(
            buffer=buffer,
            time=self.powered_on + timedelta(seconds=event["time"]),
            uid=self._uids.get(event["process"], SYSTEM_UID),
            pid=self._pids.get(_incarnation(event), 0),
            priority=priority,
            tag=event["tag"],
            message=message,
        )


def _incarnation(event: Event) -> str:
    return str(event["id"]).partition(":")[0]


def _values(values: Collection[int | str]) -> str:
    joined = ",".join(map(str, values))
    return joined if len(values) == 1 else f"[{joined}]"
