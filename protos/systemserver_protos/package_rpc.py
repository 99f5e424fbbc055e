# Generated from systemserver_protos/package.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable

import google.protobuf.empty_pb2
import systemserver_protos.app_info_pb2
import systemserver_protos.common_pb2
import systemserver_protos.package_pb2
from systemserver_protos.rpc import Method, Proxy, Servicer

_PackageManager = systemserver_protos.package_pb2.DESCRIPTOR.services_by_name['PackageManager'].methods_by_name
_PackageManager_CreateNewUser = Method(_PackageManager['CreateNewUser'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_PackageManager_CleanUpUser = Method(_PackageManager['CleanUpUser'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_PackageManager_GetUserApps = Method(_PackageManager['GetUserApps'], systemserver_protos.common_pb2.UserKey, systemserver_protos.app_info_pb2.UserApps)
_PackageManager_SetPackageStopped = Method(_PackageManager['SetPackageStopped'], systemserver_protos.package_pb2.StoppedState, google.protobuf.empty_pb2.Empty)
_PackageManager_GetInstalledPackages = Method(_PackageManager['GetInstalledPackages'], systemserver_protos.common_pb2.UserId, systemserver_protos.package_pb2.PackageList)


class PackageManagerProxy(Proxy):
    async def create_new_user(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_PackageManager_CreateNewUser, {'user_id': user_id, 'serial': serial})

    async def clean_up_user(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_PackageManager_CleanUpUser, {'user_id': user_id, 'serial': serial})

    async def get_user_apps(self, *, user_id: int | None = None, serial: int | None = None) -> systemserver_protos.app_info_pb2.UserApps:
        return await self._remote.call(_PackageManager_GetUserApps, {'user_id': user_id, 'serial': serial})

    async def set_package_stopped(self, *, user_id: int | None = None, package: str | None = None, stopped: bool | None = None) -> None:
        await self._remote.call(_PackageManager_SetPackageStopped, {'user_id': user_id, 'package': package, 'stopped': stopped})

    async def get_installed_packages(self, *, user_id: int | None = None) -> systemserver_protos.package_pb2.PackageList:
        return await self._remote.call(_PackageManager_GetInstalledPackages, {'user_id': user_id})


class PackageManagerServicer(Servicer, ABC):
    INTERFACE_METHODS = (_PackageManager_CreateNewUser, _PackageManager_CleanUpUser, _PackageManager_GetUserApps, _PackageManager_SetPackageStopped, _PackageManager_GetInstalledPackages,)

    @abstractmethod
    def create_new_user(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def clean_up_user(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_user_apps(self, request: systemserver_protos.common_pb2.UserKey) -> systemserver_protos.app_info_pb2.UserApps | Awaitable[systemserver_protos.app_info_pb2.UserApps]: ...

    @abstractmethod
    def set_package_stopped(self, request: systemserver_protos.package_pb2.StoppedState) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_installed_packages(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.package_pb2.PackageList | Awaitable[systemserver_protos.package_pb2.PackageList]: ...
