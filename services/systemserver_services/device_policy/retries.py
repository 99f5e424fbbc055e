"""Repeating a step in the background, because a caller cannot be kept waiting for a full disk."""

from collections.abc import Awaitable, Callable

from systemserver_services.sdk import Context, SystemServerError, repeat

Step = Callable[[], Awaitable[None]]


class Retries:
    """One task for each name is enough, because a step reads what is due when it runs."""

    def __init__(self, ctx: Context) -> None:
        self._ctx = ctx
        self._waiting: set[str] = set()

    def start(self, what: str, step: Step) -> None:
        async def until_it_succeeds() -> None:
            await repeat(self._ctx, what, step, after=SystemServerError)
            self._waiting.remove(what)

        if what not in self._waiting:
            self._waiting.add(what)
            self._ctx.work.start(what, until_it_succeeds)
