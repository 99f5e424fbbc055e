# Generated from systemserver_protos/package.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.app_info_pb2
import systemserver_protos.common_pb2
import systemserver_protos.package_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_PackageManager = systemserver_protos.package_pb2.DESCRIPTOR.services_by_name['PackageManager'].methods_by_name
_PackageManager_CreateNewUser = Method(_PackageManager['CreateNewUser'], systemserver_protos.package_pb2.NewPackageUser, google.protobuf.empty_pb2.Empty)
_PackageManager_CleanUpUser = Method(_PackageManager['CleanUpUser'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_PackageManager_GetUserApps = Method(_PackageManager['GetUserApps'], systemserver_protos.common_pb2.UserKey, systemserver_protos.app_info_pb2.UserApps)
_PackageManager_SetPackageStopped = Method(_PackageManager['SetPackageStopped'], systemserver_protos.package_pb2.StoppedState, google.protobuf.empty_pb2.Empty)
_PackageManager_GetInstalledPackages = Method(_PackageManager['GetInstalledPackages'], systemserver_protos.package_pb2.PackageFilter, systemserver_protos.package_pb2.PackageList)
_PackageManager_GetPackageState = Method(_PackageManager['GetPackageState'], systemserver_protos.app_info_pb2.UserPackage, systemserver_protos.package_pb2.UserPackageState)
_PackageManager_CheckPermission = Method(_PackageManager['CheckPermission'], systemserver_protos.package_pb2.PermissionQuery, systemserver_protos.package_pb2.PermissionAnswer)
_PackageManager_FindDeviceAdmin = Method(_PackageManager['FindDeviceAdmin'], systemserver_protos.package_pb2.DeviceAdminQuery, systemserver_protos.package_pb2.DeviceAdminApp)
_PackageManager_GetAllowlistProblems = Method(_PackageManager['GetAllowlistProblems'], systemserver_protos.package_pb2.AllowlistQuery, systemserver_protos.package_pb2.AllowlistProblems)
_PackageManager_InstallPackage = Method(_PackageManager['InstallPackage'], systemserver_protos.package_pb2.InstallRequest, systemserver_protos.package_pb2.InstalledPackage)
_PackageManager_InstallExistingPackage = Method(_PackageManager['InstallExistingPackage'], systemserver_protos.app_info_pb2.UserPackage, google.protobuf.empty_pb2.Empty)
_PackageManager_UninstallPackage = Method(_PackageManager['UninstallPackage'], systemserver_protos.package_pb2.UninstallRequest, google.protobuf.empty_pb2.Empty)
_PackageManager_ClearApplicationUserData = Method(_PackageManager['ClearApplicationUserData'], systemserver_protos.app_info_pb2.UserPackage, google.protobuf.empty_pb2.Empty)
_PackageManager_SetEnabledSetting = Method(_PackageManager['SetEnabledSetting'], systemserver_protos.package_pb2.EnabledSetting, google.protobuf.empty_pb2.Empty)
_PackageManager_SetPackageHidden = Method(_PackageManager['SetPackageHidden'], systemserver_protos.package_pb2.PackageSwitch, google.protobuf.empty_pb2.Empty)
_PackageManager_SetPackageSuspended = Method(_PackageManager['SetPackageSuspended'], systemserver_protos.package_pb2.PackageSwitch, google.protobuf.empty_pb2.Empty)
_PackageManager_GrantRuntimePermission = Method(_PackageManager['GrantRuntimePermission'], systemserver_protos.package_pb2.PermissionQuery, google.protobuf.empty_pb2.Empty)
_PackageManager_RevokeRuntimePermission = Method(_PackageManager['RevokeRuntimePermission'], systemserver_protos.package_pb2.PermissionQuery, google.protobuf.empty_pb2.Empty)


class PackageManagerProxy(Proxy):
    async def create_new_user(self, *, user_id: int | None = None, serial: int | None = None, type: str | None = None) -> None:
        await self._remote.call(_PackageManager_CreateNewUser, {'user_id': user_id, 'serial': serial, 'type': type})

    async def clean_up_user(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_PackageManager_CleanUpUser, {'user_id': user_id, 'serial': serial})

    async def get_user_apps(self, *, user_id: int | None = None, serial: int | None = None) -> systemserver_protos.app_info_pb2.UserApps:
        return await self._remote.call(_PackageManager_GetUserApps, {'user_id': user_id, 'serial': serial})

    async def set_package_stopped(self, *, user_id: int | None = None, package: str | None = None, stopped: bool | None = None) -> None:
        await self._remote.call(_PackageManager_SetPackageStopped, {'user_id': user_id, 'package': package, 'stopped': stopped})

    async def get_installed_packages(self, *, user_id: int | None = None, include_uninstalled: bool | None = None) -> systemserver_protos.package_pb2.PackageList:
        return await self._remote.call(_PackageManager_GetInstalledPackages, {'user_id': user_id, 'include_uninstalled': include_uninstalled})

    async def get_package_state(self, *, user_id: int | None = None, package: str | None = None) -> systemserver_protos.package_pb2.UserPackageState:
        return await self._remote.call(_PackageManager_GetPackageState, {'user_id': user_id, 'package': package})

    async def check_permission(self, *, user_id: int | None = None, package: str | None = None, permission: str | None = None) -> systemserver_protos.package_pb2.PermissionAnswer:
        return await self._remote.call(_PackageManager_CheckPermission, {'user_id': user_id, 'package': package, 'permission': permission})

    async def find_device_admin(self, *, user_id: int | None = None, package: str | None = None, component: str | None = None) -> systemserver_protos.package_pb2.DeviceAdminApp:
        return await self._remote.call(_PackageManager_FindDeviceAdmin, {'user_id': user_id, 'package': package, 'component': component})

    async def get_allowlist_problems(self, *, mode: int | None = None) -> systemserver_protos.package_pb2.AllowlistProblems:
        return await self._remote.call(_PackageManager_GetAllowlistProblems, {'mode': mode})

    async def install_package(self, *, manifest: str | None = None, default_package: str | None = None, user_id: int | None = None, system: bool | None = None, grant_permissions: bool | None = None) -> systemserver_protos.package_pb2.InstalledPackage:
        return await self._remote.call(_PackageManager_InstallPackage, {'manifest': manifest, 'default_package': default_package, 'user_id': user_id, 'system': system, 'grant_permissions': grant_permissions})

    async def install_existing_package(self, *, user_id: int | None = None, package: str | None = None) -> None:
        await self._remote.call(_PackageManager_InstallExistingPackage, {'user_id': user_id, 'package': package})

    async def uninstall_package(self, *, user_id: int | None = None, package: str | None = None, keep_data: bool | None = None) -> None:
        await self._remote.call(_PackageManager_UninstallPackage, {'user_id': user_id, 'package': package, 'keep_data': keep_data})

    async def clear_application_user_data(self, *, user_id: int | None = None, package: str | None = None) -> None:
        await self._remote.call(_PackageManager_ClearApplicationUserData, {'user_id': user_id, 'package': package})

    async def set_enabled_setting(self, *, user_id: int | None = None, package: str | None = None, component: str | None = None, state: int | None = None, dont_kill: bool | None = None) -> None:
        await self._remote.call(_PackageManager_SetEnabledSetting, {'user_id': user_id, 'package': package, 'component': component, 'state': state, 'dont_kill': dont_kill})

    async def set_package_hidden(self, *, user_id: int | None = None, package: str | None = None, on: bool | None = None) -> None:
        await self._remote.call(_PackageManager_SetPackageHidden, {'user_id': user_id, 'package': package, 'on': on})

    async def set_package_suspended(self, *, user_id: int | None = None, package: str | None = None, on: bool | None = None) -> None:
        await self._remote.call(_PackageManager_SetPackageSuspended, {'user_id': user_id, 'package': package, 'on': on})

    async def grant_runtime_permission(self, *, user_id: int | None = None, package: str | None = None, permission: str | None = None) -> None:
        await self._remote.call(_PackageManager_GrantRuntimePermission, {'user_id': user_id, 'package': package, 'permission': permission})

    async def revoke_runtime_permission(self, *, user_id: int | None = None, package: str | None = None, permission: str | None = None) -> None:
        await self._remote.call(_PackageManager_RevokeRuntimePermission, {'user_id': user_id, 'package': package, 'permission': permission})


class PackageManagerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_PackageManager_CreateNewUser, _PackageManager_CleanUpUser, _PackageManager_GetUserApps, _PackageManager_SetPackageStopped, _PackageManager_GetInstalledPackages, _PackageManager_GetPackageState, _PackageManager_CheckPermission, _PackageManager_FindDeviceAdmin, _PackageManager_GetAllowlistProblems, _PackageManager_InstallPackage, _PackageManager_InstallExistingPackage, _PackageManager_UninstallPackage, _PackageManager_ClearApplicationUserData, _PackageManager_SetEnabledSetting, _PackageManager_SetPackageHidden, _PackageManager_SetPackageSuspended, _PackageManager_GrantRuntimePermission, _PackageManager_RevokeRuntimePermission,)

    @abstractmethod
    def create_new_user(self, request: systemserver_protos.package_pb2.NewPackageUser) -> None | Awaitable[None]: ...

    @abstractmethod
    def clean_up_user(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_user_apps(self, request: systemserver_protos.common_pb2.UserKey) -> systemserver_protos.app_info_pb2.UserApps | Awaitable[systemserver_protos.app_info_pb2.UserApps]: ...

    @abstractmethod
    def set_package_stopped(self, request: systemserver_protos.package_pb2.StoppedState) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_installed_packages(self, request: systemserver_protos.package_pb2.PackageFilter) -> systemserver_protos.package_pb2.PackageList | Awaitable[systemserver_protos.package_pb2.PackageList]: ...

    @abstractmethod
    def get_package_state(self, request: systemserver_protos.app_info_pb2.UserPackage) -> systemserver_protos.package_pb2.UserPackageState | Awaitable[systemserver_protos.package_pb2.UserPackageState]: ...

    @abstractmethod
    def check_permission(self, request: systemserver_protos.package_pb2.PermissionQuery) -> systemserver_protos.package_pb2.PermissionAnswer | Awaitable[systemserver_protos.package_pb2.PermissionAnswer]: ...

    @abstractmethod
    def find_device_admin(self, request: systemserver_protos.package_pb2.DeviceAdminQuery) -> systemserver_protos.package_pb2.DeviceAdminApp | Awaitable[systemserver_protos.package_pb2.DeviceAdminApp]: ...

    @abstractmethod
    def get_allowlist_problems(self, request: systemserver_protos.package_pb2.AllowlistQuery) -> systemserver_protos.package_pb2.AllowlistProblems | Awaitable[systemserver_protos.package_pb2.AllowlistProblems]: ...

    @abstractmethod
    def install_package(self, request: systemserver_protos.package_pb2.InstallRequest) -> systemserver_protos.package_pb2.InstalledPackage | Awaitable[systemserver_protos.package_pb2.InstalledPackage]: ...

    @abstractmethod
    def install_existing_package(self, request: systemserver_protos.app_info_pb2.UserPackage) -> None | Awaitable[None]: ...

    @abstractmethod
    def uninstall_package(self, request: systemserver_protos.package_pb2.UninstallRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def clear_application_user_data(self, request: systemserver_protos.app_info_pb2.UserPackage) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_enabled_setting(self, request: systemserver_protos.package_pb2.EnabledSetting) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_package_hidden(self, request: systemserver_protos.package_pb2.PackageSwitch) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_package_suspended(self, request: systemserver_protos.package_pb2.PackageSwitch) -> None | Awaitable[None]: ...

    @abstractmethod
    def grant_runtime_permission(self, request: systemserver_protos.package_pb2.PermissionQuery) -> None | Awaitable[None]: ...

    @abstractmethod
    def revoke_runtime_permission(self, request: systemserver_protos.package_pb2.PermissionQuery) -> None | Awaitable[None]: ...
