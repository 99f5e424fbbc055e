"""Runs a list of steps so that a crash between any two of them loses nothing.

A workflow's plan is a tuple of its own methods. The runner always takes the first that is not
recorded as done, so starting, resuming after a crash and changing course are all the same thing.

- A plain method changes local state. It is committed together with the record that it ran.
- An `async` method calls other services. It may run twice, and is repeated until it succeeds.
- `Until(method)` lets go of the workflow until the method returns true.
"""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Sequence
from typing import NamedTuple

from systemserver_binder.work import WorkItem
from systemserver_services.activity.ledger import Ledger
from systemserver_services.api import Backoff, Context, SystemServerError, describe


class Until(NamedTuple):
    holds: Callable[[], bool]
    # The device counts as idle while the workflow waits here.
    at_rest: bool = False


Step = Callable[[], Awaitable[None] | None] | Until


def name_of(step: Step) -> str:
    return step.holds.__name__ if isinstance(step, Until) else step.__name__


class Workflow(ABC):
    def __init__(self, ctx: Context, ledger: Ledger, title: str, done: list[str]) -> None:
        self.is_over = False
        self._ctx = ctx
        self._ledger = ledger
        self._title = title
        self._done = done
        self._running_step: str | None = None

    @abstractmethod
    def plan(self) -> Sequence[Step]:
        """The steps that apply in the present state."""

    @property
    def is_step_overtaken(self) -> bool:
        """In a step: it has been asked for again meanwhile, so what it found may be stale."""
        return self._running_step is None

    def has_done(self, step: Step) -> bool:
        return name_of(step) in self._done

    def do_again(self, *steps: Step) -> None:
        """Forgets that steps have run, even one that is running now."""
        names = [name_of(step) for step in steps]
        self._done[:] = [done for done in self._done if done.partition(":")[0] not in names]
        if self._running_step in names:
            self._running_step = None

    async def for_each(
        self, step: Step, names: Sequence[str], action: Callable[[str], Awaitable[None]]
    ) -> None:
        """Runs a step's parts in order. A repeat of the step skips those that have succeeded."""
        for name in names:
            part = f"{name_of(step)}:{name}"
            if part not in self._done:
                await action(name)
                self._done.append(part)
                self._ledger.commit()

    async def run(self) -> None:
        while not self.is_over:
            with self._ctx.work.begin(self._title) as item:
                await self._advance(item)
            await self._ledger.changed.wait_for(lambda: self.is_over or self._next() is not None)

    async def _advance(self, item: WorkItem) -> None:
        backoff = Backoff()
        while not self.is_over and (step := self._next()) is not None:
            name = name_of(step)
            if isinstance(step, Until):
                item.description = f"{self._title}: waiting until {name.replace('_', ' ')}"
                await self._wait(step)
                continue
            item.description = f"{self._title}: {name.replace('_', ' ')}"
            try:
                await self._take(step)
                backoff.reset()
            except SystemServerError as error:
                self._ctx.trace.emit("retry", what=item.description, error=describe(error))
                await backoff.pause(describe(error))

    async def _wait(self, gate: Until) -> None:
        if gate.holds():
            self._done.append(name_of(gate))
        else:
            await self._ledger.changed.wait_for(lambda: gate.holds() or self._next() != gate)

    async def _take(self, step: Callable[[], Awaitable[None] | None]) -> None:
        self._running_step = name_of(step)
        outcome = step()
        if inspect.isawaitable(outcome):
            await outcome
        if self._running_step is not None:
            self._done.append(self._running_step)
            self._running_step = None
        self._ledger.commit()

    def _next(self) -> Step | None:
        step = next((step for step in self.plan() if name_of(step) not in self._done), None)
        if isinstance(step, Until) and step.at_rest and not step.holds():
            return None
        return step
