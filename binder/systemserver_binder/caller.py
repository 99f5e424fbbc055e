"""What a handler knows about the call that it serves."""

from contextvars import ContextVar
from dataclasses import dataclass

from systemserver_binder.errors import IllegalArgumentError
from systemserver_binder.identity import Identity
from systemserver_binder.link import Link


@dataclass(slots=True)
class Caller:
    # The calling process: "activity", "client", or "grpc" at the plain door.
    name: str
    # Proved by a token, never taken from the request.
    identity: Identity
    # Zero at the plain door, where it is not known.
    pid: int
    _link: Link | None

    @property
    def link(self) -> Link:
        """The link on which the caller's callback objects are valid."""
        if self._link is None:
            raise IllegalArgumentError("a callback object can be passed on a link only")
        return self._link


_current: ContextVar[Caller] = ContextVar("current_caller")
set_current_caller = _current.set


def current_caller() -> Caller:
    """Android's `Binder.getCallingUid()`, and more. Valid inside a handler."""
    return _current.get()
