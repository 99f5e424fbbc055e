"""Repeating a step until it is known to have run."""

from collections.abc import Awaitable, Callable
from typing import TypeVar

from systemserver_binder.backoff import Backoff
from systemserver_binder.context import Context
from systemserver_binder.errors import (
    DeadObjectError,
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
