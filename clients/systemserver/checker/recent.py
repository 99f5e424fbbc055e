"""A rule's memory of calls and objects whose end the trace may never show."""

from typing import TypeVar

KeyT = TypeVar("KeyT")
ValueT = TypeVar("ValueT")

ENTRIES_MAX = 20_000


class Recent(dict[KeyT, ValueT]):
    """A dictionary that forgets its older half when it is full."""

    def __setitem__(self, key: KeyT, value: ValueT) -> None:
        if len(self) >= ENTRIES_MAX:
            for old in list(self)[: ENTRIES_MAX // 2]:
                del self[old]
        super().__setitem__(key, value)
