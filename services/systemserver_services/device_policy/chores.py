"""Steps that must be taken in the end, although a caller cannot be kept waiting for the disk."""

from collections.abc import Awaitable, Callable

from systemserver_services.sdk import Context, SystemServerError, repeat

Step = Callable[[], Awaitable[None]]


class Chores:
    """A step reads what is due from the disk, so one that is waiting does for any more."""

    def __init__(self, ctx: Context) -> None:
        self._ctx = ctx
        self._waiting: set[str] = set()

    def do_soon(self, what: str, step: Step) -> None:
        async def insist() -> None:
            await repeat(self._ctx, what, step, after=SystemServerError)
            self._waiting.remove(what)

        if what not in self._waiting:
            self._waiting.add(what)
            self._ctx.work.start(what, insist)
