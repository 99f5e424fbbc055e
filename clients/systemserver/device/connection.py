"""A client process's place on a device, and the identity under which it calls."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from systemserver.tracing.sources import TraceSource
from systemserver_binder.binder import Binder, Credentials
from systemserver_binder.dispatch import APP_POOL_SIZE
from systemserver_binder.errors import TimedOutError
from systemserver_binder.identity import SYSTEM_UID
from systemserver_binder.link import ProxyT
from systemserver_binder.platform import Platform
from systemserver_binder.process import Process, open_process
from systemserver_binder.work import backstop
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.common_pb2 import Outcome
from systemserver_services.api import Config, Peers, await_operation
from systemserver_services.api.callbacks.subscriptions import Names, Subscription

if TYPE_CHECKING:
    from systemserver.device.device import Device

    Join = Callable[[], AbstractAsyncContextManager[Device]]


@dataclass(frozen=True)
class Client:
    """What a `Device` shares with those that `as_uid` makes of it."""

    process: Process
    config: Config
    traces: TraceSource
    # Connects another client to the same device.
    join: "Join"
    # The simulation's, or the one that `run` was given.
    seed: int
    # What listens for this device on the host, such as "adb", with its address.
    addresses: dict[str, str] = field(default_factory=dict)
    names: Names = field(default_factory=Names)
    tokens: dict[int, str] = field(default_factory=dict)


@asynccontextmanager
async def open_client(
    platform: Platform,
    name: str,
    credentials: Credentials,
    config: Config,
    traces: TraceSource,
    join: "Join",
    seed: int,
) -> AsyncIterator[Client]:
    async with open_process(
        platform,
        name,
        1,
        credentials,
        pool_size=APP_POOL_SIZE,
        service_wait_s=config.timeouts.service_wait,
    ) as process:
        await process.binder.attach()
        yield Client(process, config, traces, join, seed)


class Connection:
    def __init__(self, client: Client, uid: int = SYSTEM_UID) -> None:
        self.client = client
        self.uid = uid
        self.binder = client.process.binder
        self.peers = Peers(self.binder, self.token)
        # For looking at the device from outside, which the device's owner may do as any uid.
        self.owner = Peers(self.binder)

    async def token(self) -> str:
        """Empty for the system uid, which is the link's own."""
        tokens = self.client.tokens
        if self.uid != SYSTEM_UID and self.uid not in tokens:
            tokens[self.uid] = (await self.owner.supervisor.issue_token(uid=self.uid)).token
        return tokens.get(self.uid, "")

    @asynccontextmanager
    async def subscribe(
        self, name: str, make: Callable[[Binder, str, str], Subscription]
    ) -> AsyncIterator[None]:
        """`make` gets the binder, a name that is unique in this process, and the token."""
        token = await self.token()
        unique = self.client.names.take(name)
        try:
            async with make(self.binder, unique, token).active():
                yield
        finally:
            self.client.names.give_back(unique)

    async def operate(
        self,
        what: str,
        service: str,
        proxy_type: type[ProxyT],
        begin: Callable[[ProxyT, BinderRef], Awaitable[object]],
    ) -> Outcome:
        """Makes a lifecycle call, and returns when its workflow has finished."""
        timeout_s = self.client.config.timeouts.operation
        token = await self.token()
        with self.client.process.work.begin(what), backstop(timeout_s):
            link = await self.binder.connect(service)
            proxy = link.proxy(proxy_type, token=token)
            return await await_operation(link, lambda listener: begin(proxy, listener))
        try:
            await self.owner.supervisor.wait_until_idle(timeout_s=0)
        except TimedOutError as busy:
            pending = str(busy).partition(": ")[2]
            raise TimedOutError(f"{what} did not finish in {timeout_s:g} s: {pending}") from None
        raise TimedOutError(f"{what} did not finish in {timeout_s:g} s")
