"""An asyncio event loop whose clock jumps to the next timer, and whose task order is seeded."""

import asyncio
import heapq
import itertools
import math
import random
import sys
from collections import deque
from collections.abc import Callable, Coroutine, Generator, Iterator
from contextvars import Context, ContextVar
from typing import Any, NoReturn, TypeVar

from systemserver_binder.errors import SystemServerError
from systemserver_binder.thrift import collecting_rarely

ResultT = TypeVar("ResultT")

TURNS_WITHOUT_TIME_MAX = 2_000_000
CANCELLED_TIMERS_KEPT = 16

# The simulated process that a callback belongs to. None in the scenario's own code.
current_process: ContextVar[object] = ContextVar("current_process", default=None)


class SimulationError(SystemServerError):
    """The simulated run is stuck, has run for too long, or has reached for the real world."""


class _NumberedTask(asyncio.Task[ResultT]):
    number: int


class SimLoop(asyncio.BaseEventLoop):
    _ready: deque[asyncio.Handle]
    _timer_cancelled_count: int
    _stopping: bool

    def __init__(self, seed: int) -> None:
        super().__init__()
        self.seed = seed
        # The last resort, for a wait that nothing guards.
        self.time_limit_s = sys.float_info.max
        self._now = 0.0
        self._random = self.random_stream("tasks")
        self._task_numbers = itertools.count(1)
        self._parked: dict[object, list[asyncio.Handle]] = {}
        self._turns_without_time = 0
        # A heap. Tuples are compared in C, which asyncio's own timers are not.
        self._timers: list[tuple[float, int, asyncio.TimerHandle]] = []
        self._timer_numbers = itertools.count()

    def random_stream(self, purpose: str) -> random.Random:
        """Each user of chance has its own, so that one's draws do not shift another's."""
        return random.Random(f"{self.seed}/{purpose}")

    def time(self) -> float:
        return self._now

    def pause(self, process: object) -> None:
        self._parked.setdefault(process, [])

    def resume(self, process: object) -> None:
        self._ready.extend(self._parked.pop(process, ()))

    def timer_contexts(self) -> Iterator[Context]:
        """Of the timers that will ever fire. `sleep_forever` has one that will not."""
        live = (timer for _, _, timer in self._timers if not timer.cancelled())
        return (_context_of(timer) for timer in live if math.isfinite(timer.when()))

    def call_at(  # type: ignore[override]
        self,
        when: float,
        callback: Callable[..., object],
        *args: Any,
        context: Context | None = None,
    ) -> asyncio.TimerHandle:
        timer = asyncio.TimerHandle(when, callback, args, self, context)
        timer._scheduled = True  # type: ignore[attr-defined]
        heapq.heappush(self._timers, (when, next(self._timer_numbers), timer))
        return timer

    def create_task(
        self,
        coro: Coroutine[Any, Any, ResultT] | Generator[Any, None, ResultT],
        **options: Any,
    ) -> asyncio.Task[ResultT]:
        task = _NumberedTask(coro, loop=self, **options)
        task.number = next(self._task_numbers)
        return task

    def run_forever(self) -> None:
        with collecting_rarely():
            super().run_forever()

    def _run_once(self) -> None:
        if not self._ready and not self._stopping:
            self._advance_time()
        self._turns_without_time += 1
        if self._turns_without_time > TURNS_WITHOUT_TIME_MAX:
            self._turns_without_time = 0
            raise SimulationError("a task is spinning, and never lets simulated time pass")
        while self._timers and self._timers[0][0] <= self._now:
            self._ready.append(self._pop_timer())
        batch = list(self._ready)
        self._ready.clear()
        for handle in self._in_seeded_order(batch) if len(batch) > 1 else batch:
            if self._parked and (owner := _context_of(handle).get(current_process)) in self._parked:
                self._parked[owner].append(handle)
            elif not handle.cancelled():
                handle._run()

    def _in_seeded_order(self, batch: list[asyncio.Handle]) -> list[asyncio.Handle]:
        """anyio cancels a scope's tasks in the order of their addresses. Sorting undoes that."""
        callbacks, steps = [], []
        for handle in batch:
            task = getattr(handle._callback, "__self__", None)  # type: ignore[attr-defined]
            if isinstance(task, _NumberedTask):
                steps.append((task.number, handle))
            else:
                callbacks.append(handle)
        steps.sort(key=lambda step: step[0])
        self._random.shuffle(steps)
        return callbacks + [handle for _, handle in steps]

    def _advance_time(self) -> None:
        timers = self._timers
        if self._timer_cancelled_count > CANCELLED_TIMERS_KEPT + len(timers) // 2:
            timers[:] = [entry for entry in timers if not entry[2].cancelled()]
            heapq.heapify(timers)
            self._timer_cancelled_count = 0
        while timers and timers[0][2].cancelled():
            self._pop_timer()
        if not timers or timers[0][0] > self.time_limit_s:
            raise SimulationError("the simulation is stuck: nothing more is going to happen")
        if timers[0][0] > self._now:
            self._now = timers[0][0]
        self._turns_without_time = 0

    def _pop_timer(self) -> asyncio.TimerHandle:
        _, _, timer = heapq.heappop(self._timers)
        timer._scheduled = False  # type: ignore[attr-defined]
        self._timer_cancelled_count -= timer.cancelled()
        return timer

    def close(self) -> None:
        super().close()
        self._timers.clear()

    def _write_to_self(self) -> None:
        """There is no selector to wake."""

    def _refuse(self, *arguments: object, **options: object) -> NoReturn:
        raise SimulationError("a simulation has no sockets, pipes, subprocesses or threads")

    add_reader = add_writer = sock_connect = _make_subprocess_transport = _refuse
    run_in_executor = _refuse


def _context_of(handle: asyncio.Handle) -> Context:
    context: Context = handle._context  # type: ignore[attr-defined]
    return context
