# Generated from systemserver_protos/common.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.binder_pb2
import systemserver_protos.common_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_OperationListener = systemserver_protos.common_pb2.DESCRIPTOR.services_by_name['OperationListener'].methods_by_name
_OperationListener_UserStopped = Method(_OperationListener['UserStopped'], systemserver_protos.common_pb2.UserId, google.protobuf.empty_pb2.Empty)
_OperationListener_OnFinished = Method(_OperationListener['OnFinished'], systemserver_protos.common_pb2.Outcome, google.protobuf.empty_pb2.Empty)


class OperationListenerProxy(Proxy):
    async def user_stopped(self, *, user_id: int | None = None) -> None:
        await self._remote.call(_OperationListener_UserStopped, {'user_id': user_id})

    async def on_finished(self, *, error: systemserver_protos.binder_pb2.Error | None = None, result: systemserver_protos.common_pb2.BroadcastResult | None = None) -> None:
        await self._remote.call(_OperationListener_OnFinished, {'error': error, 'result': result})


class OperationListenerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_OperationListener_UserStopped, _OperationListener_OnFinished,)

    @abstractmethod
    def user_stopped(self, request: systemserver_protos.common_pb2.UserId) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_finished(self, request: systemserver_protos.common_pb2.Outcome) -> None | Awaitable[None]: ...
