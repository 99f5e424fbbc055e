# Generated from systemserver_protos/visibility.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.binder_pb2
import systemserver_protos.common_pb2
import systemserver_protos.visibility_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_UserVisibility = systemserver_protos.visibility_pb2.DESCRIPTOR.services_by_name['UserVisibility'].methods_by_name
_UserVisibility_GetVisibility = Method(_UserVisibility['GetVisibility'], google.protobuf.empty_pb2.Empty, systemserver_protos.visibility_pb2.Visibility)
_UserVisibility_AssignUserToExtraDisplay = Method(_UserVisibility['AssignUserToExtraDisplay'], systemserver_protos.visibility_pb2.UserDisplay, google.protobuf.empty_pb2.Empty)
_UserVisibility_UnassignUserFromExtraDisplay = Method(_UserVisibility['UnassignUserFromExtraDisplay'], systemserver_protos.visibility_pb2.UserDisplay, google.protobuf.empty_pb2.Empty)
_UserVisibility_RegisterUserVisibilityListener = Method(_UserVisibility['RegisterUserVisibilityListener'], systemserver_protos.common_pb2.ListenerRegistration, google.protobuf.empty_pb2.Empty)
_UserVisibility_UnregisterUserVisibilityListener = Method(_UserVisibility['UnregisterUserVisibilityListener'], systemserver_protos.common_pb2.RegistrationName, google.protobuf.empty_pb2.Empty)


class UserVisibilityProxy(Proxy):
    async def get_visibility(self) -> systemserver_protos.visibility_pb2.Visibility:
        return await self._remote.call(_UserVisibility_GetVisibility, {})

    async def assign_user_to_extra_display(self, *, user_id: int | None = None, display_id: int | None = None) -> None:
        await self._remote.call(_UserVisibility_AssignUserToExtraDisplay, {'user_id': user_id, 'display_id': display_id})

    async def unassign_user_from_extra_display(self, *, user_id: int | None = None, display_id: int | None = None) -> None:
        await self._remote.call(_UserVisibility_UnassignUserFromExtraDisplay, {'user_id': user_id, 'display_id': display_id})

    async def register_user_visibility_listener(self, *, name: str | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_UserVisibility_RegisterUserVisibilityListener, {'name': name, 'listener': listener})

    async def unregister_user_visibility_listener(self, *, name: str | None = None) -> None:
        await self._remote.call(_UserVisibility_UnregisterUserVisibilityListener, {'name': name})


class UserVisibilityServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_UserVisibility_GetVisibility, _UserVisibility_AssignUserToExtraDisplay, _UserVisibility_UnassignUserFromExtraDisplay, _UserVisibility_RegisterUserVisibilityListener, _UserVisibility_UnregisterUserVisibilityListener,)

    @abstractmethod
    def get_visibility(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.visibility_pb2.Visibility | Awaitable[systemserver_protos.visibility_pb2.Visibility]: ...

    @abstractmethod
    def assign_user_to_extra_display(self, request: systemserver_protos.visibility_pb2.UserDisplay) -> None | Awaitable[None]: ...

    @abstractmethod
    def unassign_user_from_extra_display(self, request: systemserver_protos.visibility_pb2.UserDisplay) -> None | Awaitable[None]: ...

    @abstractmethod
    def register_user_visibility_listener(self, request: systemserver_protos.common_pb2.ListenerRegistration) -> None | Awaitable[None]: ...

    @abstractmethod
    def unregister_user_visibility_listener(self, request: systemserver_protos.common_pb2.RegistrationName) -> None | Awaitable[None]: ...

_UserVisibilityListener = systemserver_protos.visibility_pb2.DESCRIPTOR.services_by_name['UserVisibilityListener'].methods_by_name
_UserVisibilityListener_OnVisibilityChanged = Method(_UserVisibilityListener['OnVisibilityChanged'], systemserver_protos.visibility_pb2.Visibility, google.protobuf.empty_pb2.Empty)


class UserVisibilityListenerProxy(Proxy):
    async def on_visibility_changed(self, *, users: Iterable[systemserver_protos.visibility_pb2.UserDisplay] | None = None, displays: Iterable[systemserver_protos.visibility_pb2.Display] | None = None) -> None:
        await self._remote.call(_UserVisibilityListener_OnVisibilityChanged, {'users': users, 'displays': displays})


class UserVisibilityListenerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_UserVisibilityListener_OnVisibilityChanged,)

    @abstractmethod
    def on_visibility_changed(self, request: systemserver_protos.visibility_pb2.Visibility) -> None | Awaitable[None]: ...
