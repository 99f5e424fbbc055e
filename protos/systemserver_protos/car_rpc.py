# Generated from systemserver_protos/car.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.binder_pb2
import systemserver_protos.car_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_Car = systemserver_protos.car_pb2.DESCRIPTOR.services_by_name['Car'].methods_by_name
_Car_EnterGarageMode = Method(_Car['EnterGarageMode'], systemserver_protos.car_pb2.GarageModeRequest, systemserver_protos.car_pb2.GarageModeStatus)
_Car_CancelGarageMode = Method(_Car['CancelGarageMode'], google.protobuf.empty_pb2.Empty, systemserver_protos.car_pb2.GarageModeStatus)
_Car_AwaitGarageMode = Method(_Car['AwaitGarageMode'], systemserver_protos.car_pb2.GarageModeListener, google.protobuf.empty_pb2.Empty)
_Car_GetGarageMode = Method(_Car['GetGarageMode'], google.protobuf.empty_pb2.Empty, systemserver_protos.car_pb2.GarageModeStatus)


class CarProxy(Proxy):
    async def enter_garage_mode(self, *, then_reboot: bool | None = None) -> systemserver_protos.car_pb2.GarageModeStatus:
        return await self._remote.call(_Car_EnterGarageMode, {'then_reboot': then_reboot})

    async def cancel_garage_mode(self) -> systemserver_protos.car_pb2.GarageModeStatus:
        return await self._remote.call(_Car_CancelGarageMode, {})

    async def await_garage_mode(self, *, listener: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_Car_AwaitGarageMode, {'listener': listener})

    async def get_garage_mode(self) -> systemserver_protos.car_pb2.GarageModeStatus:
        return await self._remote.call(_Car_GetGarageMode, {})


class CarServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_Car_EnterGarageMode, _Car_CancelGarageMode, _Car_AwaitGarageMode, _Car_GetGarageMode,)

    @abstractmethod
    def enter_garage_mode(self, request: systemserver_protos.car_pb2.GarageModeRequest) -> systemserver_protos.car_pb2.GarageModeStatus | Awaitable[systemserver_protos.car_pb2.GarageModeStatus]: ...

    @abstractmethod
    def cancel_garage_mode(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.car_pb2.GarageModeStatus | Awaitable[systemserver_protos.car_pb2.GarageModeStatus]: ...

    @abstractmethod
    def await_garage_mode(self, request: systemserver_protos.car_pb2.GarageModeListener) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_garage_mode(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.car_pb2.GarageModeStatus | Awaitable[systemserver_protos.car_pb2.GarageModeStatus]: ...
