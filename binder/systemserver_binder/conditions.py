"""Waiting until a process's own state satisfies a predicate."""

from collections.abc import Callable
from dataclasses import dataclass

import anyio

from systemserver_binder.trace import current_cause


@dataclass(eq=False)
class _Waiter:
    predicate: Callable[[], object]
    woken: anyio.Event
    cause: str | None = None


class Conditions:
    """Whoever changes the state calls `notify`, which wakes only those whose wait is over."""

    def __init__(self) -> None:
        self._waiters: list[_Waiter] = []

    def notify(self) -> None:
        for waiter in self._waiters:
            if not waiter.woken.is_set() and waiter.predicate():
                waiter.cause = current_cause.get()
                waiter.woken.set()

    async def wait_for(self, predicate: Callable[[], object]) -> None:
        """Returns at a moment when the predicate holds."""
        while not predicate():
            waiter = _Waiter(predicate, anyio.Event())
            self._waiters.append(waiter)
            try:
                await waiter.woken.wait()
            finally:
                self._waiters.remove(waiter)
            current_cause.set(waiter.cause)
