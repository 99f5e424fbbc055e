"""Android's UserJourneyLogger: how each operation on a user ended, and how long it took."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from systemserver_binder.context import Context
from systemserver_binder.errors import SystemServerError
from systemserver_services.api.users import USER_NULL

JOURNEYS_DUMPED_MAX = 20


class Journeys:
    def __init__(self, ctx: Context, emit: Callable[..., object] | None = None) -> None:
        self._clock = ctx.clock
        self._emit = emit or ctx.trace.emit
        self._recent: deque[str] = deque(maxlen=JOURNEYS_DUMPED_MAX)

    def now(self) -> int:
        """A journey's beginning. Every process of a device has the same clock."""
        return self._clock.uptime_ns()

    def end(self, journey: str, user_id: int, began_ns: int, outcome: str = "success") -> None:
        """The other outcomes are "refused" and "cancelled"."""
        duration_s = round((self.now() - began_ns) / 1e9, 6)
        self._emit("journey", journey=journey, user=user_id, outcome=outcome, duration_s=duration_s)
        self._recent.append(f"{journey} user {user_id}: {outcome} in {duration_s * 1000:.0f}ms")

    @contextmanager
    def refusals(self, journey: str, user_id: int = USER_NULL) -> Iterator[int]:
        """Gives the beginning, and ends the journey if the block raises."""
        began_ns = self.now()
        try:
            yield began_ns
        except SystemServerError:
            self.end(journey, user_id, began_ns, "refused")
            raise

    def dump(self) -> list[str]:
        return ["  Recent journeys:", *(f"    {line}" for line in self._recent or ["none"])]
