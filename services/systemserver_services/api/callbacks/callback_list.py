"""Android's `RemoteCallbackList`, for listeners that nobody waits for."""

from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Generic

from systemserver_binder.caller import current_caller
from systemserver_binder.context import Context
from systemserver_binder.errors import DeadObjectError, IllegalStateError
from systemserver_binder.link import Link, ProxyT
from systemserver_protos.common_pb2 import ListenerRegistration

LISTENERS_PER_LINK_MAX = 1000

News = Callable[[ProxyT], Awaitable[None]]


class CallbackList(Generic[ProxyT]):
    """No method waits. Each listener hears the news in the order in which it was told."""

    def __init__(self, ctx: Context, proxy_type: type[ProxyT]) -> None:
        self._ctx = ctx
        self._proxy_type = proxy_type
        self._listeners: dict[Link, dict[str, ProxyT]] = {}
        # Oneway calls do not wait, so this empties as soon as the present step is over.
        self._outbox: deque[tuple[ProxyT, News[ProxyT]]] = deque()

    def add(self, registration: ListenerRegistration, greeting: News[ProxyT]) -> None:
        """For a handler. The greeting gives the listener what it has missed."""
        link = current_caller().link
        if link not in self._listeners:
            link.link_to_death(lambda: self._forget(link))
        named = self._listeners.setdefault(link, {})
        if len(named) >= LISTENERS_PER_LINK_MAX and registration.name not in named:
            raise IllegalStateError(f"Too many listeners, total of {len(named)}, registered")
        named[registration.name] = link.proxy(self._proxy_type, registration.listener)
        self._post(named[registration.name], greeting)

    def remove(self, name: str) -> None:
        """For a handler."""
        self._listeners.get(current_caller().link, {}).pop(name, None)

    def tell(self, news: News[ProxyT]) -> None:
        for named in self._listeners.values():
            for listener in named.values():
                self._post(listener, news)

    def _post(self, listener: ProxyT, news: News[ProxyT]) -> None:
        if not self._outbox:
            self._ctx.work.start("telling listeners", self._send)
        self._outbox.append((listener, news))

    async def _send(self) -> None:
        while self._outbox:
            listener, news = self._outbox[0]
            # A listener that has died is greeted when it registers again.
            with suppress(DeadObjectError):
                await news(listener)
            self._outbox.popleft()

    def _forget(self, link: Link) -> None:
        self._listeners.pop(link, None)
