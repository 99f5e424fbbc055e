"""The base class of the core services, and of the host of any other."""

import json
from collections.abc import Callable, Mapping, Sequence
from enum import IntFlag
from typing import ClassVar

from google.protobuf.empty_pb2 import Empty

from systemserver_binder.context import Context
from systemserver_protos import system_service_pb2
from systemserver_protos.common_pb2 import UserKey
from systemserver_protos.rpc import Servicer
from systemserver_protos.system_service_rpc import SystemServiceServicer
from systemserver_services.api.config import Config
from systemserver_services.api.peers import Peers
from systemserver_services.api.roster import BootPhase


class UserEvent(IntFlag):
    STARTING = 1
    UNLOCKED = 2
    SWITCHING = 4


class Service(Servicer):
    """Android's `SystemService`. Inherit a generated servicer as well, to offer its methods.

    There is one way to start, which is to recover: the constructor loads what an earlier process
    left, if anything. Any hook may be called again after a crash, so each must bear repeating.
    """

    log_tag: ClassVar[str] = "SystemService"
    # The servicers that it hands to `ctx.binder.serve`, so that fault rules can name their methods.
    more_interfaces: ClassVar[tuple[type[Servicer], ...]] = ()

    def __init__(self, ctx: Context, config: Config) -> None:
        self.ctx = ctx
        self.config = config
        self.peers = Peers(ctx.binder)

    async def on_start(self) -> None:
        """Start your tasks. Calls arrive once this has returned."""

    async def on_boot_phase(self, phase: BootPhase) -> None:
        """The boot waits for this. After a restart it is called for each phase reached."""

    async def on_user_starting(self, user: UserKey) -> None:
        """The user has started. Only its DE storage can be used."""

    async def on_user_switching(self, from_user_id: int, user: UserKey) -> None:
        """The user has come to the foreground."""

    async def on_user_unlocking(self, user: UserKey) -> None:
        """The user's CE storage is open. Apps have not been told."""

    async def on_user_unlocked(self, user: UserKey) -> None:
        """The user is unlocked."""

    async def on_user_relocked(self, user: UserKey) -> None:
        """The user's CE key is lost."""

    async def on_user_stopping(self, user: UserKey) -> None:
        """The stop can no longer be cancelled. This is the last chance to use CE storage."""

    async def on_user_stopped(self, user: UserKey) -> None:
        """The user has stopped."""

    async def on_user_completed_event(self, user: UserKey, events: UserEvent) -> None:
        """Comes a while after those events, for work that should not slow them down."""

    async def dump(self, args: Sequence[str]) -> str:
        """The service's part of `dumpsys`."""
        return ""

    async def audit(self) -> Mapping[str, object]:
        return {}

    @property
    def servicer(self) -> Servicer:
        return self

    def has_own(self, hook: str) -> bool:
        return getattr(type(self), hook) is not getattr(Service, hook)


def _ignore(request: object) -> None:
    """In place of a hook that would do nothing. Since it cannot wait, it needs no task."""


class ServiceHooks(SystemServiceServicer):
    """Turns the `SystemService` RPCs into the making of a service, and calls of its hooks."""

    _service: Service

    def __init__(self, make: Callable[[], Service], ctx: Context, address: str) -> None:
        self._make = make
        self._ctx = ctx
        self._address = address
        self._has_started = False

    async def on_start(self, request: Empty) -> None:
        if self._has_started:
            return
        self._service = self._make()
        await self._service.on_start()
        for hook in (method.handler_name for method in self.METHODS.values()):
            if hook.startswith(("on_boot", "on_user")) and not self._service.has_own(hook):
                setattr(self, hook, _ignore)
        self._ctx.binder.serve(self._service.servicer)
        await self._ctx.binder.listen(self._address)
        self._has_started = True

    async def on_boot_phase(self, request: system_service_pb2.BootPhase) -> None:
        await self._service.on_boot_phase(BootPhase(request.phase))

    async def on_user_starting(self, request: UserKey) -> None:
        await self._service.on_user_starting(request)

    async def on_user_switching(self, request: system_service_pb2.UserSwitch) -> None:
        user = UserKey(user_id=request.user_id, serial=request.serial)
        await self._service.on_user_switching(request.from_user_id, user)

    async def on_user_unlocking(self, request: UserKey) -> None:
        await self._service.on_user_unlocking(request)

    async def on_user_unlocked(self, request: UserKey) -> None:
        await self._service.on_user_unlocked(request)

    async def on_user_relocked(self, request: UserKey) -> None:
        await self._service.on_user_relocked(request)

    async def on_user_stopping(self, request: UserKey) -> None:
        await self._service.on_user_stopping(request)

    async def on_user_stopped(self, request: UserKey) -> None:
        await self._service.on_user_stopped(request)

    async def on_user_completed_event(self, request: system_service_pb2.UserCompletedEvent) -> None:
        user = UserKey(user_id=request.user_id, serial=request.serial)
        await self._service.on_user_completed_event(user, UserEvent(request.events))

    async def dump(self, request: system_service_pb2.DumpRequest) -> system_service_pb2.DumpText:
        return system_service_pb2.DumpText(text=await self._service.dump(request.args))

    async def get_facts(self, request: Empty) -> system_service_pb2.Facts:
        return system_service_pb2.Facts(json=json.dumps(await self._service.audit()))
