# Generated from systemserver_protos/device_policy.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.device_policy_pb2
import systemserver_protos.user_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_DevicePolicyManager = systemserver_protos.device_policy_pb2.DESCRIPTOR.services_by_name['DevicePolicyManager'].methods_by_name
_DevicePolicyManager_SetDeviceOwner = Method(_DevicePolicyManager['SetDeviceOwner'], systemserver_protos.device_policy_pb2.OwnerRequest, google.protobuf.empty_pb2.Empty)
_DevicePolicyManager_SetProfileOwner = Method(_DevicePolicyManager['SetProfileOwner'], systemserver_protos.device_policy_pb2.OwnerRequest, google.protobuf.empty_pb2.Empty)
_DevicePolicyManager_ClearOwner = Method(_DevicePolicyManager['ClearOwner'], systemserver_protos.device_policy_pb2.PolicyUser, google.protobuf.empty_pb2.Empty)
_DevicePolicyManager_GetOwners = Method(_DevicePolicyManager['GetOwners'], google.protobuf.empty_pb2.Empty, systemserver_protos.device_policy_pb2.PolicyOwners)
_DevicePolicyManager_ProvisionWorkProfile = Method(_DevicePolicyManager['ProvisionWorkProfile'], systemserver_protos.device_policy_pb2.ProvisionRequest, systemserver_protos.user_pb2.UserInfo)
_DevicePolicyManager_CreateAndManageUser = Method(_DevicePolicyManager['CreateAndManageUser'], systemserver_protos.device_policy_pb2.ManagedUserRequest, systemserver_protos.user_pb2.UserInfo)
_DevicePolicyManager_SetOwnerRestriction = Method(_DevicePolicyManager['SetOwnerRestriction'], systemserver_protos.device_policy_pb2.OwnerRestriction, google.protobuf.empty_pb2.Empty)
_DevicePolicyManager_SetCrossProfileSharing = Method(_DevicePolicyManager['SetCrossProfileSharing'], systemserver_protos.device_policy_pb2.SharingChange, google.protobuf.empty_pb2.Empty)
_DevicePolicyManager_WipeUser = Method(_DevicePolicyManager['WipeUser'], systemserver_protos.device_policy_pb2.PolicyUser, google.protobuf.empty_pb2.Empty)
_DevicePolicyManager_GetCrossProfileSharing = Method(_DevicePolicyManager['GetCrossProfileSharing'], systemserver_protos.device_policy_pb2.PolicyUser, systemserver_protos.device_policy_pb2.SharingSwitches)
_DevicePolicyManager_CheckCrossProfileRead = Method(_DevicePolicyManager['CheckCrossProfileRead'], systemserver_protos.device_policy_pb2.SharingQuery, systemserver_protos.device_policy_pb2.SharingVerdict)
_DevicePolicyManager_GetOwnedUsers = Method(_DevicePolicyManager['GetOwnedUsers'], systemserver_protos.device_policy_pb2.OwnerPackage, systemserver_protos.device_policy_pb2.OwnedUsers)


class DevicePolicyManagerProxy(Proxy):
    async def set_device_owner(self, *, user_id: int | None = None, admin: systemserver_protos.device_policy_pb2.AdminComponent | None = None) -> None:
        await self._remote.call(_DevicePolicyManager_SetDeviceOwner, {'user_id': user_id, 'admin': admin})

    async def set_profile_owner(self, *, user_id: int | None = None, admin: systemserver_protos.device_policy_pb2.AdminComponent | None = None) -> None:
        await self._remote.call(_DevicePolicyManager_SetProfileOwner, {'user_id': user_id, 'admin': admin})

    async def clear_owner(self, *, user_id: int | None = None) -> None:
        await self._remote.call(_DevicePolicyManager_ClearOwner, {'user_id': user_id})

    async def get_owners(self) -> systemserver_protos.device_policy_pb2.PolicyOwners:
        return await self._remote.call(_DevicePolicyManager_GetOwners, {})

    async def provision_work_profile(self, *, parent_id: int | None = None, admin: systemserver_protos.device_policy_pb2.AdminComponent | None = None, name: str | None = None) -> systemserver_protos.user_pb2.UserInfo:
        return await self._remote.call(_DevicePolicyManager_ProvisionWorkProfile, {'parent_id': parent_id, 'admin': admin, 'name': name})

    async def create_and_manage_user(self, *, name: str | None = None, ephemeral: bool | None = None) -> systemserver_protos.user_pb2.UserInfo:
        return await self._remote.call(_DevicePolicyManager_CreateAndManageUser, {'name': name, 'ephemeral': ephemeral})

    async def set_owner_restriction(self, *, user_id: int | None = None, key: str | None = None, value: bool | None = None) -> None:
        await self._remote.call(_DevicePolicyManager_SetOwnerRestriction, {'user_id': user_id, 'key': key, 'value': value})

    async def set_cross_profile_sharing(self, *, user_id: int | None = None, what: str | None = None, allowed: bool | None = None) -> None:
        await self._remote.call(_DevicePolicyManager_SetCrossProfileSharing, {'user_id': user_id, 'what': what, 'allowed': allowed})

    async def wipe_user(self, *, user_id: int | None = None) -> None:
        await self._remote.call(_DevicePolicyManager_WipeUser, {'user_id': user_id})

    async def get_cross_profile_sharing(self, *, user_id: int | None = None) -> systemserver_protos.device_policy_pb2.SharingSwitches:
        return await self._remote.call(_DevicePolicyManager_GetCrossProfileSharing, {'user_id': user_id})

    async def check_cross_profile_read(self, *, from_user_id: int | None = None, user_id: int | None = None, what: str | None = None) -> systemserver_protos.device_policy_pb2.SharingVerdict:
        return await self._remote.call(_DevicePolicyManager_CheckCrossProfileRead, {'from_user_id': from_user_id, 'user_id': user_id, 'what': what})

    async def get_owned_users(self, *, package: str | None = None) -> systemserver_protos.device_policy_pb2.OwnedUsers:
        return await self._remote.call(_DevicePolicyManager_GetOwnedUsers, {'package': package})


class DevicePolicyManagerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_DevicePolicyManager_SetDeviceOwner, _DevicePolicyManager_SetProfileOwner, _DevicePolicyManager_ClearOwner, _DevicePolicyManager_GetOwners, _DevicePolicyManager_ProvisionWorkProfile, _DevicePolicyManager_CreateAndManageUser, _DevicePolicyManager_SetOwnerRestriction, _DevicePolicyManager_SetCrossProfileSharing, _DevicePolicyManager_WipeUser, _DevicePolicyManager_GetCrossProfileSharing, _DevicePolicyManager_CheckCrossProfileRead, _DevicePolicyManager_GetOwnedUsers,)

    @abstractmethod
    def set_device_owner(self, request: systemserver_protos.device_policy_pb2.OwnerRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_profile_owner(self, request: systemserver_protos.device_policy_pb2.OwnerRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def clear_owner(self, request: systemserver_protos.device_policy_pb2.PolicyUser) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_owners(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.device_policy_pb2.PolicyOwners | Awaitable[systemserver_protos.device_policy_pb2.PolicyOwners]: ...

    @abstractmethod
    def provision_work_profile(self, request: systemserver_protos.device_policy_pb2.ProvisionRequest) -> systemserver_protos.user_pb2.UserInfo | Awaitable[systemserver_protos.user_pb2.UserInfo]: ...

    @abstractmethod
    def create_and_manage_user(self, request: systemserver_protos.device_policy_pb2.ManagedUserRequest) -> systemserver_protos.user_pb2.UserInfo | Awaitable[systemserver_protos.user_pb2.UserInfo]: ...

    @abstractmethod
    def set_owner_restriction(self, request: systemserver_protos.device_policy_pb2.OwnerRestriction) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_cross_profile_sharing(self, request: systemserver_protos.device_policy_pb2.SharingChange) -> None | Awaitable[None]: ...

    @abstractmethod
    def wipe_user(self, request: systemserver_protos.device_policy_pb2.PolicyUser) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_cross_profile_sharing(self, request: systemserver_protos.device_policy_pb2.PolicyUser) -> systemserver_protos.device_policy_pb2.SharingSwitches | Awaitable[systemserver_protos.device_policy_pb2.SharingSwitches]: ...

    @abstractmethod
    def check_cross_profile_read(self, request: systemserver_protos.device_policy_pb2.SharingQuery) -> systemserver_protos.device_policy_pb2.SharingVerdict | Awaitable[systemserver_protos.device_policy_pb2.SharingVerdict]: ...

    @abstractmethod
    def get_owned_users(self, request: systemserver_protos.device_policy_pb2.OwnerPackage) -> systemserver_protos.device_policy_pb2.OwnedUsers | Awaitable[systemserver_protos.device_policy_pb2.OwnedUsers]: ...
