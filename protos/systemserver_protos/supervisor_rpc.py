# Generated from systemserver_protos/supervisor.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable

import google.protobuf.empty_pb2
import systemserver_protos.process_pb2
import systemserver_protos.supervisor_pb2
from systemserver_protos.rpc import Method, Proxy, Servicer

_Supervisor = systemserver_protos.supervisor_pb2.DESCRIPTOR.services_by_name['Supervisor'].methods_by_name
_Supervisor_Attach = Method(_Supervisor['Attach'], google.protobuf.empty_pb2.Empty, google.protobuf.empty_pb2.Empty)
_Supervisor_WaitForService = Method(_Supervisor['WaitForService'], systemserver_protos.supervisor_pb2.ProcessName, systemserver_protos.supervisor_pb2.ProcessInfo)
_Supervisor_ListServices = Method(_Supervisor['ListServices'], google.protobuf.empty_pb2.Empty, systemserver_protos.supervisor_pb2.ServiceList)
_Supervisor_ListProcesses = Method(_Supervisor['ListProcesses'], google.protobuf.empty_pb2.Empty, systemserver_protos.supervisor_pb2.ProcessList)
_Supervisor_Kill = Method(_Supervisor['Kill'], systemserver_protos.supervisor_pb2.ProcessName, google.protobuf.empty_pb2.Empty)
_Supervisor_Pause = Method(_Supervisor['Pause'], systemserver_protos.supervisor_pb2.ProcessName, google.protobuf.empty_pb2.Empty)
_Supervisor_Resume = Method(_Supervisor['Resume'], systemserver_protos.supervisor_pb2.ProcessName, google.protobuf.empty_pb2.Empty)
_Supervisor_GetProperties = Method(_Supervisor['GetProperties'], google.protobuf.empty_pb2.Empty, systemserver_protos.supervisor_pb2.PropertyList)
_Supervisor_SetProperty = Method(_Supervisor['SetProperty'], systemserver_protos.supervisor_pb2.Property, google.protobuf.empty_pb2.Empty)
_Supervisor_IssueToken = Method(_Supervisor['IssueToken'], systemserver_protos.supervisor_pb2.TokenRequest, systemserver_protos.supervisor_pb2.Token)
_Supervisor_WaitUntilIdle = Method(_Supervisor['WaitUntilIdle'], systemserver_protos.supervisor_pb2.IdleRequest, google.protobuf.empty_pb2.Empty)
_Supervisor_TakeBarrier = Method(_Supervisor['TakeBarrier'], systemserver_protos.process_pb2.Barrier, systemserver_protos.process_pb2.Barrier)
_Supervisor_Reboot = Method(_Supervisor['Reboot'], google.protobuf.empty_pb2.Empty, google.protobuf.empty_pb2.Empty)


class SupervisorProxy(Proxy):
    async def attach(self) -> None:
        await self._remote.call(_Supervisor_Attach, {})

    async def wait_for_service(self, *, name: str | None = None) -> systemserver_protos.supervisor_pb2.ProcessInfo:
        return await self._remote.call(_Supervisor_WaitForService, {'name': name})

    async def list_services(self) -> systemserver_protos.supervisor_pb2.ServiceList:
        return await self._remote.call(_Supervisor_ListServices, {})

    async def list_processes(self) -> systemserver_protos.supervisor_pb2.ProcessList:
        return await self._remote.call(_Supervisor_ListProcesses, {})

    async def kill(self, *, name: str | None = None) -> None:
        await self._remote.call(_Supervisor_Kill, {'name': name})

    async def pause(self, *, name: str | None = None) -> None:
        await self._remote.call(_Supervisor_Pause, {'name': name})

    async def resume(self, *, name: str | None = None) -> None:
        await self._remote.call(_Supervisor_Resume, {'name': name})

    async def get_properties(self) -> systemserver_protos.supervisor_pb2.PropertyList:
        return await self._remote.call(_Supervisor_GetProperties, {})

    async def set_property(self, *, name: str | None = None, value: str | None = None) -> None:
        await self._remote.call(_Supervisor_SetProperty, {'name': name, 'value': value})

    async def issue_token(self, *, uid: int | None = None) -> systemserver_protos.supervisor_pb2.Token:
        return await self._remote.call(_Supervisor_IssueToken, {'uid': uid})

    async def wait_until_idle(self, *, timeout_s: float | None = None) -> None:
        await self._remote.call(_Supervisor_WaitUntilIdle, {'timeout_s': timeout_s})

    async def take_barrier(self, *, clock: int | None = None) -> systemserver_protos.process_pb2.Barrier:
        return await self._remote.call(_Supervisor_TakeBarrier, {'clock': clock})

    async def reboot(self) -> None:
        await self._remote.call(_Supervisor_Reboot, {})


class SupervisorServicer(Servicer, ABC):
    INTERFACE_METHODS = (_Supervisor_Attach, _Supervisor_WaitForService, _Supervisor_ListServices, _Supervisor_ListProcesses, _Supervisor_Kill, _Supervisor_Pause, _Supervisor_Resume, _Supervisor_GetProperties, _Supervisor_SetProperty, _Supervisor_IssueToken, _Supervisor_WaitUntilIdle, _Supervisor_TakeBarrier, _Supervisor_Reboot,)

    @abstractmethod
    def attach(self, request: google.protobuf.empty_pb2.Empty) -> None | Awaitable[None]: ...

    @abstractmethod
    def wait_for_service(self, request: systemserver_protos.supervisor_pb2.ProcessName) -> systemserver_protos.supervisor_pb2.ProcessInfo | Awaitable[systemserver_protos.supervisor_pb2.ProcessInfo]: ...

    @abstractmethod
    def list_services(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.supervisor_pb2.ServiceList | Awaitable[systemserver_protos.supervisor_pb2.ServiceList]: ...

    @abstractmethod
    def list_processes(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.supervisor_pb2.ProcessList | Awaitable[systemserver_protos.supervisor_pb2.ProcessList]: ...

    @abstractmethod
    def kill(self, request: systemserver_protos.supervisor_pb2.ProcessName) -> None | Awaitable[None]: ...

    @abstractmethod
    def pause(self, request: systemserver_protos.supervisor_pb2.ProcessName) -> None | Awaitable[None]: ...

    @abstractmethod
    def resume(self, request: systemserver_protos.supervisor_pb2.ProcessName) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_properties(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.supervisor_pb2.PropertyList | Awaitable[systemserver_protos.supervisor_pb2.PropertyList]: ...

    @abstractmethod
    def set_property(self, request: systemserver_protos.supervisor_pb2.Property) -> None | Awaitable[None]: ...

    @abstractmethod
    def issue_token(self, request: systemserver_protos.supervisor_pb2.TokenRequest) -> systemserver_protos.supervisor_pb2.Token | Awaitable[systemserver_protos.supervisor_pb2.Token]: ...

    @abstractmethod
    def wait_until_idle(self, request: systemserver_protos.supervisor_pb2.IdleRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def take_barrier(self, request: systemserver_protos.process_pb2.Barrier) -> systemserver_protos.process_pb2.Barrier | Awaitable[systemserver_protos.process_pb2.Barrier]: ...

    @abstractmethod
    def reboot(self, request: google.protobuf.empty_pb2.Empty) -> None | Awaitable[None]: ...
