# Generated from systemserver_protos/supervisor.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.faults_pb2
import systemserver_protos.process_pb2
import systemserver_protos.supervisor_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_Supervisor = systemserver_protos.supervisor_pb2.DESCRIPTOR.services_by_name['Supervisor'].methods_by_name
_Supervisor_Attach = Method(_Supervisor['Attach'], google.protobuf.empty_pb2.Empty, systemserver_protos.faults_pb2.FaultRules)
_Supervisor_WaitForService = Method(_Supervisor['WaitForService'], systemserver_protos.supervisor_pb2.ProcessName, systemserver_protos.supervisor_pb2.ProcessInfo)
_Supervisor_ListServices = Method(_Supervisor['ListServices'], google.protobuf.empty_pb2.Empty, systemserver_protos.supervisor_pb2.ServiceList)
_Supervisor_ListProcesses = Method(_Supervisor['ListProcesses'], google.protobuf.empty_pb2.Empty, systemserver_protos.supervisor_pb2.ProcessList)
_Supervisor_Kill = Method(_Supervisor['Kill'], systemserver_protos.supervisor_pb2.ProcessName, google.protobuf.empty_pb2.Empty)
_Supervisor_Pause = Method(_Supervisor['Pause'], systemserver_protos.supervisor_pb2.ProcessName, google.protobuf.empty_pb2.Empty)
_Supervisor_Resume = Method(_Supervisor['Resume'], systemserver_protos.supervisor_pb2.ProcessName, google.protobuf.empty_pb2.Empty)
_Supervisor_StartApp = Method(_Supervisor['StartApp'], systemserver_protos.supervisor_pb2.AppStart, systemserver_protos.supervisor_pb2.ProcessInfo)
_Supervisor_KillApp = Method(_Supervisor['KillApp'], systemserver_protos.supervisor_pb2.AppStartId, google.protobuf.empty_pb2.Empty)
_Supervisor_GetAppExit = Method(_Supervisor['GetAppExit'], systemserver_protos.supervisor_pb2.AppExitQuery, systemserver_protos.supervisor_pb2.AppExit)
_Supervisor_GetProperties = Method(_Supervisor['GetProperties'], systemserver_protos.supervisor_pb2.PropertyNames, systemserver_protos.supervisor_pb2.PropertyList)
_Supervisor_SetProperty = Method(_Supervisor['SetProperty'], systemserver_protos.supervisor_pb2.Property, google.protobuf.empty_pb2.Empty)
_Supervisor_IssueToken = Method(_Supervisor['IssueToken'], systemserver_protos.supervisor_pb2.TokenRequest, systemserver_protos.supervisor_pb2.Token)
_Supervisor_WaitUntilIdle = Method(_Supervisor['WaitUntilIdle'], systemserver_protos.supervisor_pb2.IdleRequest, google.protobuf.empty_pb2.Empty)
_Supervisor_TakeBarrier = Method(_Supervisor['TakeBarrier'], systemserver_protos.process_pb2.Barrier, systemserver_protos.process_pb2.Barrier)
_Supervisor_Reboot = Method(_Supervisor['Reboot'], google.protobuf.empty_pb2.Empty, google.protobuf.empty_pb2.Empty)
_Supervisor_CutPower = Method(_Supervisor['CutPower'], google.protobuf.empty_pb2.Empty, google.protobuf.empty_pb2.Empty)
_Supervisor_AddFault = Method(_Supervisor['AddFault'], systemserver_protos.faults_pb2.FaultText, systemserver_protos.faults_pb2.FaultStatus)
_Supervisor_RemoveFault = Method(_Supervisor['RemoveFault'], systemserver_protos.faults_pb2.FaultId, google.protobuf.empty_pb2.Empty)
_Supervisor_ClearFaults = Method(_Supervisor['ClearFaults'], google.protobuf.empty_pb2.Empty, google.protobuf.empty_pb2.Empty)
_Supervisor_ListFaults = Method(_Supervisor['ListFaults'], google.protobuf.empty_pb2.Empty, systemserver_protos.faults_pb2.FaultStatusList)
_Supervisor_AwaitFault = Method(_Supervisor['AwaitFault'], systemserver_protos.faults_pb2.FaultId, google.protobuf.empty_pb2.Empty)
_Supervisor_ReachFaultPoint = Method(_Supervisor['ReachFaultPoint'], systemserver_protos.faults_pb2.FaultPoint, systemserver_protos.faults_pb2.Verdict)


class SupervisorProxy(Proxy):
    async def attach(self) -> systemserver_protos.faults_pb2.FaultRules:
        return await self._remote.call(_Supervisor_Attach, {})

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

    async def start_app(self, *, id: systemserver_protos.supervisor_pb2.AppStartId | None = None, package: str | None = None, uid: int | None = None, permissions: Iterable[str] | None = None) -> systemserver_protos.supervisor_pb2.ProcessInfo:
        return await self._remote.call(_Supervisor_StartApp, {'id': id, 'package': package, 'uid': uid, 'permissions': permissions})

    async def kill_app(self, *, name: str | None = None, number: int | None = None, epoch: int | None = None) -> None:
        await self._remote.call(_Supervisor_KillApp, {'name': name, 'number': number, 'epoch': epoch})

    async def get_app_exit(self, *, id: systemserver_protos.supervisor_pb2.AppStartId | None = None, wait: bool | None = None) -> systemserver_protos.supervisor_pb2.AppExit:
        return await self._remote.call(_Supervisor_GetAppExit, {'id': id, 'wait': wait})

    async def get_properties(self, *, names: Iterable[str] | None = None) -> systemserver_protos.supervisor_pb2.PropertyList:
        return await self._remote.call(_Supervisor_GetProperties, {'names': names})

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

    async def cut_power(self) -> None:
        await self._remote.call(_Supervisor_CutPower, {})

    async def add_fault(self, *, text: str | None = None) -> systemserver_protos.faults_pb2.FaultStatus:
        return await self._remote.call(_Supervisor_AddFault, {'text': text})

    async def remove_fault(self, *, id: int | None = None) -> None:
        await self._remote.call(_Supervisor_RemoveFault, {'id': id})

    async def clear_faults(self) -> None:
        await self._remote.call(_Supervisor_ClearFaults, {})

    async def list_faults(self) -> systemserver_protos.faults_pb2.FaultStatusList:
        return await self._remote.call(_Supervisor_ListFaults, {})

    async def await_fault(self, *, id: int | None = None) -> None:
        await self._remote.call(_Supervisor_AwaitFault, {'id': id})

    async def reach_fault_point(self, *, rule_ids: Iterable[int] | None = None, caller: str | None = None, interface: str | None = None, method: str | None = None, call_event_id: str | None = None, cause_event_id: str | None = None, clock: int | None = None) -> systemserver_protos.faults_pb2.Verdict:
        return await self._remote.call(_Supervisor_ReachFaultPoint, {'rule_ids': rule_ids, 'caller': caller, 'interface': interface, 'method': method, 'call_event_id': call_event_id, 'cause_event_id': cause_event_id, 'clock': clock})


class SupervisorServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_Supervisor_Attach, _Supervisor_WaitForService, _Supervisor_ListServices, _Supervisor_ListProcesses, _Supervisor_Kill, _Supervisor_Pause, _Supervisor_Resume, _Supervisor_StartApp, _Supervisor_KillApp, _Supervisor_GetAppExit, _Supervisor_GetProperties, _Supervisor_SetProperty, _Supervisor_IssueToken, _Supervisor_WaitUntilIdle, _Supervisor_TakeBarrier, _Supervisor_Reboot, _Supervisor_CutPower, _Supervisor_AddFault, _Supervisor_RemoveFault, _Supervisor_ClearFaults, _Supervisor_ListFaults, _Supervisor_AwaitFault, _Supervisor_ReachFaultPoint,)

    @abstractmethod
    def attach(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.faults_pb2.FaultRules | Awaitable[systemserver_protos.faults_pb2.FaultRules]: ...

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
    def start_app(self, request: systemserver_protos.supervisor_pb2.AppStart) -> systemserver_protos.supervisor_pb2.ProcessInfo | Awaitable[systemserver_protos.supervisor_pb2.ProcessInfo]: ...

    @abstractmethod
    def kill_app(self, request: systemserver_protos.supervisor_pb2.AppStartId) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_app_exit(self, request: systemserver_protos.supervisor_pb2.AppExitQuery) -> systemserver_protos.supervisor_pb2.AppExit | Awaitable[systemserver_protos.supervisor_pb2.AppExit]: ...

    @abstractmethod
    def get_properties(self, request: systemserver_protos.supervisor_pb2.PropertyNames) -> systemserver_protos.supervisor_pb2.PropertyList | Awaitable[systemserver_protos.supervisor_pb2.PropertyList]: ...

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

    @abstractmethod
    def cut_power(self, request: google.protobuf.empty_pb2.Empty) -> None | Awaitable[None]: ...

    @abstractmethod
    def add_fault(self, request: systemserver_protos.faults_pb2.FaultText) -> systemserver_protos.faults_pb2.FaultStatus | Awaitable[systemserver_protos.faults_pb2.FaultStatus]: ...

    @abstractmethod
    def remove_fault(self, request: systemserver_protos.faults_pb2.FaultId) -> None | Awaitable[None]: ...

    @abstractmethod
    def clear_faults(self, request: google.protobuf.empty_pb2.Empty) -> None | Awaitable[None]: ...

    @abstractmethod
    def list_faults(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.faults_pb2.FaultStatusList | Awaitable[systemserver_protos.faults_pb2.FaultStatusList]: ...

    @abstractmethod
    def await_fault(self, request: systemserver_protos.faults_pb2.FaultId) -> None | Awaitable[None]: ...

    @abstractmethod
    def reach_fault_point(self, request: systemserver_protos.faults_pb2.FaultPoint) -> systemserver_protos.faults_pb2.Verdict | Awaitable[systemserver_protos.faults_pb2.Verdict]: ...
