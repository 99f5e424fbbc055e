"""Repeating a step until it is known to have run."""

from collections.abc import Awaitable, Callable
from typing import TypeVar

from systemserver_binder.backoff import Backoff
from systemserver_binder.context import Context
from systemserver_binder.errors import (
    DeadObjectError,
    IllegalArgumentError,
    SystemServerError,
    describe,
)

ResultT = TypeVar("ResultT")


async def repeat(
    ctx: Context,
    what: str,
    step: Callable[[], Awaitable[ResultT]],
    *,
    after: type[SystemServerError] | tuple[type[SystemServerError], ...] = DeadObjectError,
) -> ResultT:
    """Runs a step again, with back-off, for as long as it fails with that error.

    The bound is the callee's: the supervisor brings it back, or declares the device failed.
    """
    backoff = Backoff()
    while True:
        try:
            return await step()
        except after as error:
            ctx.trace.emit("retry", what=what, error=describe(error))
            await backoff.pause(describe(error))


class RemovedSerials:
    """Lets a service refuse a step that arrives after its user was removed.

    No call outlives an epoch, so neither need this memory.
    """

    def __init__(self, ctx: Context) -> None:
        self._journal = ctx.journal("removed", list[int])
        self._serials = self._journal.load() or []

    def add(self, serial: int) -> None:
        if serial not in self._serials:
            self._serials.append(serial)
            self._journal.save(self._serials)

    def refuse(self, serial: int) -> None:
        if serial in self._serials:
            raise IllegalArgumentError(f"the user with serial number {serial} has been removed")
