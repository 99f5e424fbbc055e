"""Which entries are printed: filters by tag and priority, and where to start."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime

from systemserver.shell.logcat.entries import Entry
from systemserver_binder.errors import IllegalArgumentError

PRIORITIES = "VDIWEFS"

_FILTER = re.compile(rf"(?P<tag>[^:]+)(:(?P<priority>[{PRIORITIES}]))?", re.IGNORECASE | re.ASCII)
_COUNT = re.compile(r"[0-9]{1,18}")
_BEGINNING = datetime.min.replace(tzinfo=UTC)


class Filters:
    def __init__(self) -> None:
        self._lowest_by_tag = {"*": "V"}

    def add(self, expressions: str) -> None:
        for expression in expressions.replace(",", " ").split():
            parsed = _FILTER.fullmatch(expression)
            if parsed is None:
                raise IllegalArgumentError(f"Invalid filter expression '{expression}'.")
            default = "D" if parsed["tag"] == "*" else "V"
            self._lowest_by_tag[parsed["tag"]] = (parsed["priority"] or default).upper()

    def allow(self, entry: Entry) -> bool:
        lowest = self._lowest_by_tag.get(entry.tag, self._lowest_by_tag["*"])
        return PRIORITIES.index(entry.priority) >= PRIORITIES.index(lowest)


@dataclass(frozen=True)
class Start:
    """By default, at the beginning."""

    last_count: int | None = None
    since: datetime = _BEGINNING


def parse_start(word: str, default_year: int) -> Start:
    """What `-t` and `-T` take."""
    if _COUNT.fullmatch(word):
        return Start(last_count=max(int(word), 1))
    dated = word if word.count("-") == 2 else f"{default_year}-{word}"
    try:
        return Start(since=datetime.strptime(dated, "%Y-%m-%d %H:%M:%S.%f").replace(tzinfo=UTC))
    except ValueError:
        raise IllegalArgumentError(
            f"'{word}' is neither a count nor a time like '[YYYY-]MM-DD HH:MM:SS.mmm'."
        ) from None
