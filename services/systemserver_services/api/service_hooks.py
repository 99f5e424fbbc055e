"""The `SystemService` RPCs, by which the supervisor and `activity` drive a service."""

import json
from collections.abc import Callable

from google.protobuf.empty_pb2 import Empty

from systemserver_binder.context import Context
from systemserver_protos import system_service_pb2
from systemserver_protos.common_pb2 import UserKey
from systemserver_protos.system_service_rpc import SystemServiceServicer
from systemserver_services.api.roster import BootPhase
from systemserver_services.api.service import Service, UserEvent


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
