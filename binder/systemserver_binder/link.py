"""One stream between two processes, and the caller's half of every call on it."""

import itertools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Protocol, TypeVar

import anyio
from google.protobuf.message import DecodeError

from systemserver_binder.errors import (
    DeadObjectError,
    IllegalArgumentError,
    RemoteError,
    SecurityError,
    TransactionTooLargeError,
    describe,
    from_wire,
)
from systemserver_binder.identity import SHELL, Identity
from systemserver_binder.platform import Pipe
from systemserver_binder.summary import summarize
from systemserver_binder.trace import Tracer, current_cause
from systemserver_binder.work import waiting_calls, waiting_for
from systemserver_protos.binder_pb2 import BinderRef, Call, Flush, Frame, Hello, Reply
from systemserver_protos.rpc import Method, Proxy, RequestT, ResponseT, Servicer

ProxyT = TypeVar("ProxyT", bound=Proxy)

# Binder's buffer is 1 MiB less two pages, and oneway calls may fill half of it.
TRANSACTION_BYTES_MAX = 1024 * 1024 - 2 * 4096
ONEWAY_BYTES_MAX = TRANSACTION_BYTES_MAX // 2
FLUSHES_WAITING_MAX = 4096
# A century and more of nanoseconds, and far from overflowing.
CLOCK_MAX = 2**62
EVENT_ID_CHARACTERS_MAX = 1000


def check_size(what: str, size: int, *, oneway: bool = False) -> None:
    limit = ONEWAY_BYTES_MAX if oneway else TRANSACTION_BYTES_MAX
    if size > limit:
        raise TransactionTooLargeError(f"{what} is {size} bytes; the limit is {limit}")


@dataclass(frozen=True)
class Peer:
    name: str
    identity: Identity
    pid: int

    @property
    def is_stranger(self) -> bool:
        """It is none of the device's processes and clients, and so has no part in the trace."""
        return not (self.identity.process or self.identity.is_system)


class LinkOwner(Protocol):
    tracer: Tracer
    # The events of this process's two-way calls that have not returned.
    open_calls: set[str]
    # Shared by its links, so that a number means one object in the trace, and a stale reference
    # never reaches another.
    object_ids: Iterator[int]

    def on_hello(self, link: "Link", hello: Hello) -> Peer: ...

    def on_call(self, link: "Link", call: Call) -> None: ...


class _PendingReply:
    __slots__ = ("arrived", "reply")

    def __init__(self) -> None:
        self.arrived = anyio.Event()
        self.reply: Reply | None = None


class Link:
    """Carries calls both ways. A closed link never reopens: its end is the death notice."""

    def __init__(self, owner: LinkOwner) -> None:
        self.peer = Peer("an unknown process", SHELL, 0)
        self.is_open = True
        self.is_greeted = False
        # Set once the peer has a newer link. What it sent on this one and has not begun is void.
        self.is_superseded = False
        # Its place among the links from the peer's name.
        self.rank = (0, 0)
        self.objects: dict[int, Servicer] = {}
        self._owner = owner
        self._pipe: Pipe | None = None
        self._ids = itertools.count(1)
        self._pending: dict[int, _PendingReply] = {}
        self._death_recipients: dict[Callable[[], None], None] = {}
        self._greeted_or_closed = anyio.Event()
        self._closed = anyio.Event()
        self._oneways_sent = self._oneways_flushed = self._oneways_received = 0
        self._flushes: list[int] = []

    def open(self, pipe: Pipe, hello: Hello) -> None:
        self._pipe = pipe
        self._send(Frame(hello=hello))

    async def wait_for_greeting(self) -> None:
        await self._greeted_or_closed.wait()

    async def wait_closed(self) -> None:
        await self._closed.wait()

    def close(self) -> None:
        if self._pipe is not None:
            self._pipe.close()
        self.on_close()

    def reset(self) -> None:
        """Ends the link, and voids the calls on it that have not begun. That is the only way in
        which Binder loses a oneway call: with all after it, and so that both sides notice."""
        self.is_superseded = True
        self.close()

    def link_to_death(self, recipient: Callable[[], None]) -> None:
        if not self.is_open:
            raise DeadObjectError(f"{self.peer.name} has died")
        self._death_recipients[recipient] = None

    def unlink_to_death(self, recipient: Callable[[], None]) -> None:
        self._death_recipients.pop(recipient, None)

    def export(self, servicer: Servicer) -> BinderRef:
        """Lets the peer call an object, until `withdraw` or the link's end."""
        ref = BinderRef(id=next(self._owner.object_ids))
        self.objects[ref.id] = servicer
        return ref

    def withdraw(self, ref: BinderRef) -> None:
        self.objects.pop(ref.id, None)

    def proxy(
        self, proxy_type: type[ProxyT], ref: BinderRef | None = None, token: str = ""
    ) -> ProxyT:
        """A proxy for a callback object of the peer's, or without `ref` for the peer itself."""
        return proxy_type(_LinkedObject(self, ref.id if ref else 0, token))

    async def call(
        self,
        method: Method[RequestT, ResponseT],
        fields: Mapping[str, object],
        object_id: int = 0,
        token: str = "",
    ) -> ResponseT:
        try:
            request = method.request(**fields)
        except (TypeError, ValueError) as error:
            has_record = any(
                hasattr(v, "id") and not isinstance(v, BinderRef) for v in fields.values()
            )
            hint = "; pass its `.id`" if has_record else ""
            raise IllegalArgumentError(f"bad argument for {method.name}: {error}{hint}") from error
        payload = request.SerializeToString()
        check_size(f"the request for {method.name}", len(payload), oneway=method.oneway)
        if not self.is_open:
            # A loop that calls a dead proxy must still let other tasks run.
            await anyio.lowlevel.checkpoint()
            raise DeadObjectError(f"cannot call {method.name}: {self.peer.name} has died")

        call = Call(object_id=object_id, method=method.path, request=payload, token=token)
        tracer = self._owner.tracer
        if method.control:
            # It leaves no event, but orders others: another host's clock may be behind ours.
            call.clock = tracer.lamport
            return self._unpack(method, await self._exchange(Frame(call=call), method.name))
        call.event_id = tracer.emit(
            "call",
            to=self.peer.name,
            interface=method.interface,
            method=method.name,
            oneway=method.oneway,
            object=object_id,
            args=summarize(request),
        )
        call.clock = tracer.lamport
        if method.oneway:
            self._oneways_sent += 1
            self._send(Frame(call=call))
            return method.response()
        return await self._call_two_way(method, call)

    async def flush(self) -> None:
        """Returns once the peer has handled the oneway calls sent so far, or the link has ended."""
        sent = self._oneways_sent
        if self.is_open:
            await self._exchange(Frame(flush=Flush()), "its oneway calls")
        self._oneways_flushed = max(self._oneways_flushed, sent)

    @property
    def has_unflushed_calls(self) -> bool:
        return self._oneways_flushed < self._oneways_sent

    def send_reply(self, reply: Reply) -> None:
        reply.clock = self._owner.tracer.lamport
        self._send(Frame(reply=reply))

    def oneway_received(self) -> None:
        self._oneways_received += 1

    def oneway_handled(self) -> None:
        self._oneways_received -= 1
        self._answer_flushes()

    def on_frame(self, frame: bytes) -> None:
        if not self.is_open:
            return
        try:
            self._route(Frame.FromString(frame))
        except (DecodeError, SecurityError) as error:
            self._owner.tracer.emit("link_refused", peer=self.peer.name, error=describe(error))
            self.close()

    def on_close(self) -> None:
        if not self.is_open:
            return
        self.is_open = False
        self._greeted_or_closed.set()
        self._closed.set()
        for pending in self._pending.values():
            pending.arrived.set()
        while self._death_recipients:
            recipient = next(iter(self._death_recipients))
            del self._death_recipients[recipient]
            recipient()

    def _route(self, frame: Frame) -> None:
        kind = frame.WhichOneof("kind")
        if kind is None or (kind == "hello") == self.is_greeted:
            raise DecodeError("a link begins with one Hello, and then carries calls")
        if kind in ("call", "reply"):
            self._vet_cause(getattr(frame, kind))
        if kind == "call":
            self._owner.on_call(self, frame.call)
        elif kind == "reply":
            self._owner.tracer.witness(frame.reply.clock)
            # Nobody is pending if the caller was cancelled.
            if pending := self._pending.get(frame.reply.id):
                pending.reply = frame.reply
                pending.arrived.set()
        elif kind == "flush":
            if len(self._flushes) >= FLUSHES_WAITING_MAX:
                raise DecodeError(f"{FLUSHES_WAITING_MAX} flushes are waiting already")
            self._flushes.append(frame.flush.id)
            self._answer_flushes()
        else:
            self.peer = self._owner.on_hello(self, frame.hello)
            self.is_greeted = True
            self._greeted_or_closed.set()

    def _vet_cause(self, message: Call | Reply) -> None:
        """This process takes over the clock, and passes it on to every other."""
        if self.peer.is_stranger:
            message.ClearField("clock")
            message.ClearField("event_id")
        elif message.clock > CLOCK_MAX or len(message.event_id) > EVENT_ID_CHARACTERS_MAX:
            raise DecodeError("its clock or its event is none that a trace could have")

    async def _call_two_way(self, method: Method[RequestT, ResponseT], call: Call) -> ResponseT:
        tracer, event_id = self._owner.tracer, call.event_id
        call.waiting_calls.extend((*waiting_calls.get(), event_id))
        self._owner.open_calls.add(event_id)
        error = "cancelled"
        try:
            reply = await self._exchange(Frame(call=call), method.name)
            if reply is not None and reply.event_id:
                current_cause.set(reply.event_id)
            response = self._unpack(method, reply)
            error = ""
            return response
        except Exception as failure:
            error = describe(failure)
            raise
        finally:
            self._owner.open_calls.discard(event_id)
            outcome = {"error": error} if error else {}
            tracer.emit("return", call=event_id, to=self.peer.name, method=method.name, **outcome)

    async def _exchange(self, frame: Frame, what: str) -> Reply | None:
        """Sends a frame and awaits its reply. None means that the link ended first."""
        request = frame.call if frame.HasField("call") else frame.flush
        request.id = request_id = next(self._ids)
        pending = self._pending[request_id] = _PendingReply()
        try:
            self._send(frame)
            with waiting_for(f"{self.peer.name}.{what}"):
                await pending.arrived.wait()
            return pending.reply
        finally:
            del self._pending[request_id]

    def _unpack(self, method: Method[RequestT, ResponseT], reply: Reply | None) -> ResponseT:
        if reply is None:
            raise DeadObjectError(f"{self.peer.name} died during {method.name}")
        if reply.HasField("error"):
            raise from_wire(reply.error)
        try:
            return method.response.FromString(reply.response)
        except DecodeError:
            raise RemoteError(f"cannot parse {self.peer.name}'s reply to {method.name}") from None

    def _answer_flushes(self) -> None:
        while self._flushes and not self._oneways_received:
            self.send_reply(Reply(id=self._flushes.pop()))

    def _send(self, frame: Frame) -> None:
        if self.is_open and self._pipe is not None:
            self._pipe.send(frame.SerializeToString())


@dataclass(frozen=True)
class _LinkedObject:
    link: Link
    object_id: int
    token: str

    async def call(
        self, method: Method[RequestT, ResponseT], fields: Mapping[str, object]
    ) -> ResponseT:
        return await self.link.call(method, fields, self.object_id, self.token)
