"""Keeping room for a browser, however many connections others leave open."""

import asyncio
import itertools

from uvicorn.protocols.http.h11_impl import H11Protocol

CONNECTIONS_MAX = 256

_arrivals = itertools.count()


class Connection(H11Protocol):
    """At the limit a new one ends the oldest, and one that is being answered last of all."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self._arrival = next(_arrivals)
        others = [each for each in self.connections if isinstance(each, Connection)]
        if len(others) >= CONNECTIONS_MAX:
            doomed = min(others, key=lambda each: (each._is_being_answered, each._arrival))
            self.connections.discard(doomed)
            doomed.transport.abort()
        super().connection_made(transport)

    @property
    def _is_being_answered(self) -> bool:
        is_open = self.cycle is not None and not self.cycle.response_complete
        return is_open and not self.flow.write_paused
