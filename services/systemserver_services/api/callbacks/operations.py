"""Both ends of a lifecycle call, which returns on acceptance and reports its end by callback."""

from collections.abc import Awaitable, Callable
from contextlib import suppress

import anyio

from systemserver_binder.caller import current_caller
from systemserver_binder.context import Context
from systemserver_binder.errors import DeadObjectError, SystemServerError, from_wire, to_wire
from systemserver_binder.link import Link
from systemserver_binder.trace import current_cause
from systemserver_binder.work import waiting_for
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.common_pb2 import BroadcastResult, Outcome, UserId
from systemserver_protos.common_rpc import OperationListenerProxy, OperationListenerServicer


async def await_operation(link: Link, begin: Callable[[BinderRef], Awaitable[object]]) -> Outcome:
    """Makes a call that takes a listener, and waits for the end that the listener hears of."""
    listener = _Listener()
    link.link_to_death(listener.ended.set)
    ref = link.export(listener)
    try:
        await begin(ref)
        with waiting_for(f"{link.peer.name} to report the end"):
            await listener.ended.wait()
    finally:
        link.withdraw(ref)
        link.unlink_to_death(listener.ended.set)
    if listener.outcome is None:
        raise DeadObjectError(f"{link.peer.name} died before it reported the operation's end")
    current_cause.set(listener.cause)
    if listener.outcome.HasField("error"):
        raise from_wire(listener.outcome.error)
    return listener.outcome


class _Listener(OperationListenerServicer):
    def __init__(self) -> None:
        self.ended = anyio.Event()
        self.outcome: Outcome | None = None
        self.cause: str | None = None

    def user_stopped(self, request: UserId) -> None:
        """Not the end yet: the user's keys are still to be evicted."""

    def on_finished(self, request: Outcome) -> None:
        self.outcome = request
        self.cause = current_cause.get()
        self.ended.set()


class Listeners:
    """Those who wait for one operation. One that has died needs no answer, and is passed over."""

    def __init__(self, ctx: Context, first: OperationListenerProxy | None = None) -> None:
        self._ctx = ctx
        self._proxies = [] if first is None else [first]
        self._told_of_stop: list[OperationListenerProxy] = []

    def add(self, listener: OperationListenerProxy | None) -> None:
        if listener is not None:
            self._proxies.append(listener)

    def take_over(self, other: "Listeners") -> None:
        self._proxies += other._proxies
        other._proxies = []

    async def user_stopped(self, user_id: int) -> None:
        for listener in self._proxies.copy():
            self._told_of_stop.append(listener)
            with suppress(DeadObjectError):
                await listener.user_stopped(user_id=user_id)

    def finish_stop(self, user_id: int) -> None:
        """As `finish`. One that came too late for `user_stopped` hears it first, as on Android."""

        async def tell(listener: OperationListenerProxy) -> None:
            if listener not in self._told_of_stop:
                await listener.user_stopped(user_id=user_id)
            await listener.on_finished()

        self._tell_and_forget(tell)

    def finish(
        self, error: SystemServerError | None = None, result: BroadcastResult | None = None
    ) -> None:
        """Tells them, once the present step is over, and forgets them."""
        wire_error = None if error is None else to_wire(error)
        self._tell_and_forget(lambda each: each.on_finished(error=wire_error, result=result))

    def _tell_and_forget(self, tell: Callable[[OperationListenerProxy], Awaitable[None]]) -> None:
        listeners, self._proxies = self._proxies, []

        async def tell_all() -> None:
            for listener in listeners:
                with suppress(DeadObjectError):
                    await tell(listener)

        if listeners:
            self._ctx.work.start("reporting an operation's end", tell_all)


def callers_listener(ref: BinderRef) -> OperationListenerProxy | None:
    """In a handler: the listener that came with the request, if one did."""
    return current_caller().link.proxy(OperationListenerProxy, ref) if ref.id else None
