"""Android's Gatekeeper: counts wrong credentials, and makes the guesser wait."""

from systemserver_services.api import Context
from systemserver_services.api.formats.json_files import Versioned, read_json, write_json

DIRECTORY = "data/misc/gatekeeper"
DAY_S = 24 * 60 * 60


class Failures(Versioned, frozen=True):
    count: int


def wait_after_s(failures: int) -> int:
    if failures < 10:
        return 30 if failures == 5 else 0
    if failures < 30:
        return 30
    if failures < 140:
        doublings = (failures - 30) // 10
        return 30 << doublings
    return DAY_S


class Gatekeeper:
    """The count is durable. A wait goes on through a restart, and begins again at a reboot."""

    def __init__(self, ctx: Context) -> None:
        self._ctx = ctx
        self._counts: dict[int, int] = {}
        for name in filter(str.isdecimal, ctx.disk.list(DIRECTORY)):
            if failures := read_json(ctx.disk, f"{DIRECTORY}/{name}", Failures):
                self._counts[int(name)] = failures.count
        # For each user, a count and the uptime at which its wait began.
        self._journal = ctx.journal("waits", dict[int, tuple[int, int]])
        self._waits = self._journal.load() or {}
        for user_id, count in self._counts.items():
            if user_id not in self._waits or self._waits[user_id][0] != count:
                self._begin_wait(user_id)

    def failures(self, user_id: int) -> int:
        return self._counts.get(user_id, 0)

    def throttled_s(self, user_id: int) -> float:
        if user_id not in self._counts:
            return 0
        count, began_ns = self._waits[user_id]
        return max(wait_after_s(count) - (self._ctx.clock.uptime_ns() - began_ns) / 1e9, 0)

    def count_attempt(self, user_id: int) -> None:
        """Comes before the check, so that cutting the power at a wrong guess gains nothing."""
        count = self.failures(user_id) + 1
        write_json(self._ctx.disk, f"{DIRECTORY}/{user_id}", Failures(count))
        self._counts[user_id] = count
        self._begin_wait(user_id)

    def forget(self, user_id: int) -> None:
        self._ctx.disk.remove(f"{DIRECTORY}/{user_id}")
        self._counts.pop(user_id, None)
        if self._waits.pop(user_id, None):
            self._journal.save(self._waits)

    def _begin_wait(self, user_id: int) -> None:
        self._waits[user_id] = (self._counts[user_id], self._ctx.clock.uptime_ns())
        self._journal.save(self._waits)
