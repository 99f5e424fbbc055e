# Generated from systemserver_protos/system_service.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.common_pb2
import systemserver_protos.system_service_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_SystemService = systemserver_protos.system_service_pb2.DESCRIPTOR.services_by_name['SystemService'].methods_by_name
_SystemService_OnStart = Method(_SystemService['OnStart'], google.protobuf.empty_pb2.Empty, google.protobuf.empty_pb2.Empty)
_SystemService_OnBootPhase = Method(_SystemService['OnBootPhase'], systemserver_protos.system_service_pb2.BootPhase, google.protobuf.empty_pb2.Empty)
_SystemService_OnUserStarting = Method(_SystemService['OnUserStarting'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_SystemService_OnUserSwitching = Method(_SystemService['OnUserSwitching'], systemserver_protos.system_service_pb2.UserSwitch, google.protobuf.empty_pb2.Empty)
_SystemService_OnUserUnlocking = Method(_SystemService['OnUserUnlocking'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_SystemService_OnUserUnlocked = Method(_SystemService['OnUserUnlocked'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_SystemService_OnUserRelocked = Method(_SystemService['OnUserRelocked'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_SystemService_OnUserStopping = Method(_SystemService['OnUserStopping'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_SystemService_OnUserStopped = Method(_SystemService['OnUserStopped'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_SystemService_OnUserCompletedEvent = Method(_SystemService['OnUserCompletedEvent'], systemserver_protos.system_service_pb2.UserCompletedEvent, google.protobuf.empty_pb2.Empty)
_SystemService_Dump = Method(_SystemService['Dump'], systemserver_protos.system_service_pb2.DumpRequest, systemserver_protos.system_service_pb2.DumpText)
_SystemService_GetFacts = Method(_SystemService['GetFacts'], google.protobuf.empty_pb2.Empty, systemserver_protos.system_service_pb2.Facts)


class SystemServiceProxy(Proxy):
    async def on_start(self) -> None:
        await self._remote.call(_SystemService_OnStart, {})

    async def on_boot_phase(self, *, phase: int | None = None) -> None:
        await self._remote.call(_SystemService_OnBootPhase, {'phase': phase})

    async def on_user_starting(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_SystemService_OnUserStarting, {'user_id': user_id, 'serial': serial})

    async def on_user_switching(self, *, from_user_id: int | None = None, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_SystemService_OnUserSwitching, {'from_user_id': from_user_id, 'user_id': user_id, 'serial': serial})

    async def on_user_unlocking(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_SystemService_OnUserUnlocking, {'user_id': user_id, 'serial': serial})

    async def on_user_unlocked(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_SystemService_OnUserUnlocked, {'user_id': user_id, 'serial': serial})

    async def on_user_relocked(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_SystemService_OnUserRelocked, {'user_id': user_id, 'serial': serial})

    async def on_user_stopping(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_SystemService_OnUserStopping, {'user_id': user_id, 'serial': serial})

    async def on_user_stopped(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_SystemService_OnUserStopped, {'user_id': user_id, 'serial': serial})

    async def on_user_completed_event(self, *, user_id: int | None = None, serial: int | None = None, events: int | None = None) -> None:
        await self._remote.call(_SystemService_OnUserCompletedEvent, {'user_id': user_id, 'serial': serial, 'events': events})

    async def dump(self, *, args: Iterable[str] | None = None) -> systemserver_protos.system_service_pb2.DumpText:
        return await self._remote.call(_SystemService_Dump, {'args': args})

    async def get_facts(self) -> systemserver_protos.system_service_pb2.Facts:
        return await self._remote.call(_SystemService_GetFacts, {})


class SystemServiceServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_SystemService_OnStart, _SystemService_OnBootPhase, _SystemService_OnUserStarting, _SystemService_OnUserSwitching, _SystemService_OnUserUnlocking, _SystemService_OnUserUnlocked, _SystemService_OnUserRelocked, _SystemService_OnUserStopping, _SystemService_OnUserStopped, _SystemService_OnUserCompletedEvent, _SystemService_Dump, _SystemService_GetFacts,)

    @abstractmethod
    def on_start(self, request: google.protobuf.empty_pb2.Empty) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_boot_phase(self, request: systemserver_protos.system_service_pb2.BootPhase) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_starting(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_switching(self, request: systemserver_protos.system_service_pb2.UserSwitch) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_unlocking(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_unlocked(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_relocked(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_stopping(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_stopped(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_completed_event(self, request: systemserver_protos.system_service_pb2.UserCompletedEvent) -> None | Awaitable[None]: ...

    @abstractmethod
    def dump(self, request: systemserver_protos.system_service_pb2.DumpRequest) -> systemserver_protos.system_service_pb2.DumpText | Awaitable[systemserver_protos.system_service_pb2.DumpText]: ...

    @abstractmethod
    def get_facts(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.system_service_pb2.Facts | Awaitable[systemserver_protos.system_service_pb2.Facts]: ...
