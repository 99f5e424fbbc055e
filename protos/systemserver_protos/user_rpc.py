# Generated from systemserver_protos/user.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable

import google.protobuf.empty_pb2
import systemserver_protos.binder_pb2
import systemserver_protos.common_pb2
import systemserver_protos.user_pb2
from systemserver_protos.rpc import Method, Proxy, Servicer

_UserManager = systemserver_protos.user_pb2.DESCRIPTOR.services_by_name['UserManager'].methods_by_name
_UserManager_CreateUser = Method(_UserManager['CreateUser'], systemserver_protos.user_pb2.CreateUserRequest, systemserver_protos.user_pb2.UserInfo)
_UserManager_RemoveUser = Method(_UserManager['RemoveUser'], systemserver_protos.common_pb2.UserOperation, google.protobuf.empty_pb2.Empty)
_UserManager_GetUsers = Method(_UserManager['GetUsers'], systemserver_protos.user_pb2.GetUsersRequest, systemserver_protos.user_pb2.UserList)
_UserManager_GetUserInfo = Method(_UserManager['GetUserInfo'], systemserver_protos.common_pb2.UserId, systemserver_protos.user_pb2.UserInfo)
_UserManager_CheckSwitchTarget = Method(_UserManager['CheckSwitchTarget'], systemserver_protos.common_pb2.UserId, systemserver_protos.user_pb2.UserInfo)
_UserManager_OnBeforeStartUser = Method(_UserManager['OnBeforeStartUser'], systemserver_protos.common_pb2.UserKey, systemserver_protos.user_pb2.UserInfo)
_UserManager_OnBeforeUnlockUser = Method(_UserManager['OnBeforeUnlockUser'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_UserManager_OnUserLoggedIn = Method(_UserManager['OnUserLoggedIn'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_UserManager_MakeInitialized = Method(_UserManager['MakeInitialized'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)


class UserManagerProxy(Proxy):
    async def create_user(self, *, name: str | None = None, type: str | None = None, flags: int | None = None) -> systemserver_protos.user_pb2.UserInfo:
        return await self._remote.call(_UserManager_CreateUser, {'name': name, 'type': type, 'flags': flags})

    async def remove_user(self, *, user_id: int | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_UserManager_RemoveUser, {'user_id': user_id, 'listener': listener})

    async def get_users(self, *, include_partial: bool | None = None) -> systemserver_protos.user_pb2.UserList:
        return await self._remote.call(_UserManager_GetUsers, {'include_partial': include_partial})

    async def get_user_info(self, *, user_id: int | None = None) -> systemserver_protos.user_pb2.UserInfo:
        return await self._remote.call(_UserManager_GetUserInfo, {'user_id': user_id})

    async def check_switch_target(self, *, user_id: int | None = None) -> systemserver_protos.user_pb2.UserInfo:
        return await self._remote.call(_UserManager_CheckSwitchTarget, {'user_id': user_id})

    async def on_before_start_user(self, *, user_id: int | None = None, serial: int | None = None) -> systemserver_protos.user_pb2.UserInfo:
        return await self._remote.call(_UserManager_OnBeforeStartUser, {'user_id': user_id, 'serial': serial})

    async def on_before_unlock_user(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_UserManager_OnBeforeUnlockUser, {'user_id': user_id, 'serial': serial})

    async def on_user_logged_in(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_UserManager_OnUserLoggedIn, {'user_id': user_id, 'serial': serial})

    async def make_initialized(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_UserManager_MakeInitialized, {'user_id': user_id, 'serial': serial})


class UserManagerServicer(Servicer, ABC):
    INTERFACE_METHODS = (_UserManager_CreateUser, _UserManager_RemoveUser, _UserManager_GetUsers, _UserManager_GetUserInfo, _UserManager_CheckSwitchTarget, _UserManager_OnBeforeStartUser, _UserManager_OnBeforeUnlockUser, _UserManager_OnUserLoggedIn, _UserManager_MakeInitialized,)

    @abstractmethod
    def create_user(self, request: systemserver_protos.user_pb2.CreateUserRequest) -> systemserver_protos.user_pb2.UserInfo | Awaitable[systemserver_protos.user_pb2.UserInfo]: ...

    @abstractmethod
    def remove_user(self, request: systemserver_protos.common_pb2.UserOperation) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_users(self, request: systemserver_protos.user_pb2.GetUsersRequest) -> systemserver_protos.user_pb2.UserList | Awaitable[systemserver_protos.user_pb2.UserList]: ...

    @abstractmethod
    def get_user_info(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.user_pb2.UserInfo | Awaitable[systemserver_protos.user_pb2.UserInfo]: ...

    @abstractmethod
    def check_switch_target(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.user_pb2.UserInfo | Awaitable[systemserver_protos.user_pb2.UserInfo]: ...

    @abstractmethod
    def on_before_start_user(self, request: systemserver_protos.common_pb2.UserKey) -> systemserver_protos.user_pb2.UserInfo | Awaitable[systemserver_protos.user_pb2.UserInfo]: ...

    @abstractmethod
    def on_before_unlock_user(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_logged_in(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def make_initialized(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...
