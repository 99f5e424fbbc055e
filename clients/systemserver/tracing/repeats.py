"""A restarted `activity` writes its predecessor's last events again. Readers skip those."""

from collections.abc import Iterable, Iterator

from systemserver.tracing.events import Event


class RepeatFilter:
    """It must be shown every event, in order. `note` numbers the journaled ones of an epoch."""

    def __init__(self) -> None:
        self._last_note = 0

    def is_new(self, event: Event) -> bool:
        if event["event"] == "epoch_began":
            self._last_note = 0
        elif "note" in event:
            if event["note"] <= self._last_note:
                return False
            self._last_note = event["note"]
        return True


def without_repeats(events: Iterable[Event]) -> Iterator[Event]:
    return filter(RepeatFilter().is_new, events)
