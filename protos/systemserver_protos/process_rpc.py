# Generated from systemserver_protos/process.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.faults_pb2
import systemserver_protos.process_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_Process = systemserver_protos.process_pb2.DESCRIPTOR.services_by_name['Process'].methods_by_name
_Process_GetWork = Method(_Process['GetWork'], google.protobuf.empty_pb2.Empty, systemserver_protos.process_pb2.WorkReport)
_Process_AwaitIdle = Method(_Process['AwaitIdle'], google.protobuf.empty_pb2.Empty, systemserver_protos.process_pb2.WorkReport)
_Process_SetFaultRules = Method(_Process['SetFaultRules'], systemserver_protos.faults_pb2.FaultRules, google.protobuf.empty_pb2.Empty)
_Process_GetWriteFaults = Method(_Process['GetWriteFaults'], google.protobuf.empty_pb2.Empty, systemserver_protos.faults_pb2.FaultStatusList)
_Process_PassBarrier = Method(_Process['PassBarrier'], systemserver_protos.process_pb2.Barrier, google.protobuf.empty_pb2.Empty)


class ProcessProxy(Proxy):
    async def get_work(self) -> systemserver_protos.process_pb2.WorkReport:
        return await self._remote.call(_Process_GetWork, {})

    async def await_idle(self) -> systemserver_protos.process_pb2.WorkReport:
        return await self._remote.call(_Process_AwaitIdle, {})

    async def set_fault_rules(self, *, version: int | None = None, rules: Iterable[systemserver_protos.faults_pb2.FaultRule] | None = None) -> None:
        await self._remote.call(_Process_SetFaultRules, {'version': version, 'rules': rules})

    async def get_write_faults(self) -> systemserver_protos.faults_pb2.FaultStatusList:
        return await self._remote.call(_Process_GetWriteFaults, {})

    async def pass_barrier(self, *, clock: int | None = None) -> None:
        await self._remote.call(_Process_PassBarrier, {'clock': clock})


class ProcessServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_Process_GetWork, _Process_AwaitIdle, _Process_SetFaultRules, _Process_GetWriteFaults, _Process_PassBarrier,)

    @abstractmethod
    def get_work(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.process_pb2.WorkReport | Awaitable[systemserver_protos.process_pb2.WorkReport]: ...

    @abstractmethod
    def await_idle(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.process_pb2.WorkReport | Awaitable[systemserver_protos.process_pb2.WorkReport]: ...

    @abstractmethod
    def set_fault_rules(self, request: systemserver_protos.faults_pb2.FaultRules) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_write_faults(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.faults_pb2.FaultStatusList | Awaitable[systemserver_protos.faults_pb2.FaultStatusList]: ...

    @abstractmethod
    def pass_barrier(self, request: systemserver_protos.process_pb2.Barrier) -> None | Awaitable[None]: ...
