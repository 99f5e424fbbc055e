"""A process's links: finding services by name, greeting peers, and following a restart."""

import itertools
import re
from collections import defaultdict
from collections.abc import Awaitable, Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from weakref import WeakValueDictionary

import anyio

from systemserver_binder.backoff import Backoff
from systemserver_binder.conditions import Conditions
from systemserver_binder.dispatch import Dispatcher
from systemserver_binder.errors import DeadObjectError, DeviceError, SystemServerError, describe
from systemserver_binder.faults import FaultPoints
from systemserver_binder.identity import Identity, verify_token
from systemserver_binder.link import Link, Peer, ProxyT
from systemserver_binder.platform import Pipe, PipeReader, Platform
from systemserver_binder.trace import Tracer, current_cause
from systemserver_binder.work import Work, waiting_for
from systemserver_protos.binder_pb2 import Call, Hello, Reply
from systemserver_protos.rpc import AnyMethod, Method, RequestT, ResponseT, Servicer
from systemserver_protos.supervisor_rpc import SupervisorProxy

SUPERVISOR = "supervisor"
CLIENT_NAME = re.compile(r"client(-\d{1,9}|-adbd|-console)?")

TokenSource = Callable[[], Awaitable[str]]


@dataclass(frozen=True)
class Credentials:
    """What lets a process join a device."""

    token: str
    public_key: bytes
    supervisor_address: str


@dataclass(eq=False)
class _Follower:
    link: Link | None


class Binder:
    def __init__(
        self,
        platform: Platform,
        tracer: Tracer,
        work: Work,
        credentials: Credentials,
        *,
        pool_size: int,
        service_wait_s: float,
    ) -> None:
        self.tracer = tracer
        self.open_calls: set[str] = set()
        self.object_ids: Iterator[int] = itertools.count(1)
        self.transfer_ids: Iterator[int] = itertools.count()
        self._network = platform.network
        self._work = work
        self._credentials = credentials
        self._service_wait_s = service_wait_s
        self._pid = platform.pid
        self._link_numbers = itertools.count(1)
        self.faults = FaultPoints(platform, tracer, work, self.proxy(SupervisorProxy, SUPERVISOR))
        self._dispatcher = Dispatcher(
            tracer, work, self.faults, credentials.public_key, pool_size, self.open_calls
        )
        self._links: dict[Link, None] = {}
        self._dialed: dict[str, Link] = {}
        self._dialing: defaultdict[str, anyio.Lock] = defaultdict(anyio.Lock)
        self._accepted: dict[Link, None] = {}
        # A closed link stays here for as long as one of its calls is still waiting to run.
        self._latest_accepted: WeakValueDictionary[str, Link] = WeakValueDictionary()
        self._strangers = itertools.count(1)
        self._followers: list[_Follower] = []
        self._reconnected = Conditions()
        self._is_closed = False

    def identity_of(self, token: str = "") -> Identity:
        """Whom a callee sees in a call with that token. Without one, it is this process."""
        return verify_token(self._credentials.public_key, token or self._credentials.token)

    def serve(self, servicer: Servicer) -> None:
        """Offers the servicer's interfaces to every peer."""
        self._dispatcher.serve(servicer)

    async def listen(self, address: str) -> None:
        await self._network.listen(address, self)

    def proxy(
        self, proxy_type: type[ProxyT], service: str, token_source: TokenSource | None = None
    ) -> ProxyT:
        """A proxy that follows a service's name: after a death, its next call awaits the heir."""
        return proxy_type(_NamedService(self, service, token_source))

    async def connect(self, service: str) -> Link:
        """The link to a service's present process, which is awaited if it is starting."""
        link = self._dialed.get(service)
        if link is not None and link.is_open:
            return link
        with anyio.move_on_after(self._service_wait_s):
            async with self._dialing[service]:
                link = self._dialed.get(service)
                if link is None or not link.is_open:
                    link = await self._reach(service)
                    if (earlier := self._dialed.get(service)) is not None:
                        earlier.is_superseded = True
                    self._dialed[service] = link
                return link
        raise DeadObjectError(f"{service} did not answer within {self._service_wait_s:g} s")

    async def attach(self) -> Link:
        """Reports in to the supervisor, and returns the link to it."""
        link = await self.connect(SUPERVISOR)
        self.faults.replace_rules(await link.proxy(SupervisorProxy).attach())
        return link

    def link_to(self, service: str) -> Link | None:
        """The link that calls to a service now take, if one was ever made."""
        return self._dialed.get(service)

    async def stay_connected(
        self,
        service: str,
        on_connect: Callable[[Link], Awaitable[None]],
        link: Link | None = None,
    ) -> None:
        """Calls `on_connect` with each new link to a service, to register or reconcile. Never ends.

        `link` is one for which that has been done already.
        """
        follower = _Follower(link)
        self._followers.append(follower)
        try:
            while True:
                if follower.link is not None:
                    await follower.link.wait_closed()
                with self._work.begin(f"connecting to {service}"):
                    follower.link = await self._connect_with(service, on_connect)
                self._reconnected.notify()
        finally:
            self._followers.remove(follower)
            self._reconnected.notify()

    async def settle(self) -> None:
        """Returns once no link is dead unnoticed, and every `stay_connected` has a live one."""
        await self._flush([link for name, link in self._dialed.items() if name != SUPERVISOR])
        await self._reconnected.wait_for(
            lambda: all(each.link is not None and each.link.is_open for each in self._followers)
        )

    async def flush(self) -> None:
        """Lets oneway calls on their way be handled, and `stay_connected` notice a dead link."""
        await self._flush([follower.link for follower in self._followers])

    async def _flush(self, suspects: Collection[Link | None]) -> None:
        for link in list(self._links):
            if link.has_unflushed_calls or link in suspects:
                await link.flush()

    def close(self) -> None:
        self._is_closed = True
        for link in list(self._links):
            link.close()

    def accept(self, pipe: Pipe) -> PipeReader:
        link = self._new_link()
        self._accepted[link] = None
        link.open(pipe, self._hello())
        if self._is_closed:
            link.close()
        return link

    def plain_methods(self) -> list[AnyMethod]:
        return self._dispatcher.served_methods()

    async def call_plain(self, method: AnyMethod, request: bytes, token: str) -> Reply:
        replies: list[Reply] = []
        answered = anyio.Event()

        def answer(reply: Reply) -> None:
            replies.append(reply)
            answered.set()

        self._dispatcher.submit(
            Call(method=method.path, request=request, token=token), None, answer
        )
        await answered.wait()
        return replies[0]

    def on_hello(self, link: Link, hello: Hello) -> Peer:
        identity = verify_token(self._credentials.public_key, hello.token)
        if identity.process:
            name = identity.process
        elif identity.is_system and CLIENT_NAME.fullmatch(hello.client_name):
            name = hello.client_name
        else:
            name = f"peer-{next(self._strangers)}"
        if link in self._accepted:
            link.rank = (hello.incarnation, hello.link_number)
            self._keep_the_newer(name, link)
        return Peer(name, identity, hello.pid)

    def on_call(self, link: Link, call: Call) -> None:
        self._dispatcher.submit(call, link, link.send_reply if call.id else _drop_reply)

    def _hello(self) -> Hello:
        return Hello(
            token=self._credentials.token,
            client_name=self.tracer.process,
            pid=self._pid,
            incarnation=self.tracer.incarnation,
            link_number=next(self._link_numbers),
        )

    def _keep_the_newer(self, name: str, link: Link) -> None:
        """A delayed call from a dead process must not undo what its successor has done since. Nor
        may its delayed Hello displace the successor."""
        known = self._latest_accepted.get(name)
        if known is not None and known.rank > link.rank:
            link.reset()
            return
        self._latest_accepted[name] = link
        if known is not None:
            known.reset()

    async def _connect_with(
        self, service: str, on_connect: Callable[[Link], Awaitable[None]]
    ) -> Link:
        backoff = Backoff()
        while True:
            try:
                link = await self.connect(service)
                await on_connect(link)
                return link
            except SystemServerError as error:
                self.tracer.emit("retry", what=f"connecting to {service}", error=describe(error))
                await backoff.pause(describe(error))

    async def _reach(self, service: str) -> Link:
        if service == SUPERVISOR:
            link = await self._dial(self._credentials.supervisor_address)
            if not link.is_open:
                raise DeviceError("the device is no longer running")
            return link
        backoff = Backoff()
        while True:
            # The registry may still name a process that has just died.
            found = await self.proxy(SupervisorProxy, SUPERVISOR).wait_for_service(name=service)
            with waiting_for(f"{service} to accept a link"):
                link = await self._dial(found.address)
            if link.is_open:
                return link
            await backoff.pause(f"{service} refused a link")

    async def _dial(self, address: str) -> Link:
        if self._is_closed:
            raise DeviceError("this connection to the device has been closed")
        link = self._new_link()
        link.open(self._network.dial(address, link), self._hello())
        try:
            await link.wait_for_greeting()
        except BaseException:
            link.close()
            raise
        return link

    def _new_link(self) -> Link:
        link = Link(self)
        self._links[link] = None

        def forget() -> None:
            del self._links[link]
            self._accepted.pop(link, None)
            if link.is_greeted:
                current_cause.set(None)
                self.tracer.emit("link_closed", peer=link.peer.name)

        link.link_to_death(forget)
        return link


def _drop_reply(reply: Reply) -> None:
    """Nobody waits for a oneway call. If it was refused, the callee's trace says why."""


@dataclass(frozen=True)
class _NamedService:
    binder: Binder
    name: str
    token_source: TokenSource | None

    async def call(
        self, method: Method[RequestT, ResponseT], fields: Mapping[str, object]
    ) -> ResponseT:
        token = await self.token_source() if self.token_source else ""
        link = await self.binder.connect(self.name)
        return await link.call(method, fields, token=token)
