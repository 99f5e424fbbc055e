# Generated from systemserver_protos/user.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.binder_pb2
import systemserver_protos.common_pb2
import systemserver_protos.user_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_UserManager = systemserver_protos.user_pb2.DESCRIPTOR.services_by_name['UserManager'].methods_by_name
_UserManager_CreateUser = Method(_UserManager['CreateUser'], systemserver_protos.user_pb2.CreateUserRequest, systemserver_protos.user_pb2.UserInfo)
_UserManager_RemoveUser = Method(_UserManager['RemoveUser'], systemserver_protos.user_pb2.RemoveUserRequest, google.protobuf.empty_pb2.Empty)
_UserManager_RemoveUserWhenPossible = Method(_UserManager['RemoveUserWhenPossible'], systemserver_protos.user_pb2.RemoveUserRequest, systemserver_protos.user_pb2.RemoveResult)
_UserManager_GetUsers = Method(_UserManager['GetUsers'], systemserver_protos.user_pb2.GetUsersRequest, systemserver_protos.user_pb2.UserList)
_UserManager_GetUserInfo = Method(_UserManager['GetUserInfo'], systemserver_protos.common_pb2.UserId, systemserver_protos.user_pb2.UserInfo)
_UserManager_GetProfiles = Method(_UserManager['GetProfiles'], systemserver_protos.common_pb2.UserId, systemserver_protos.user_pb2.UserList)
_UserManager_GetUserTypes = Method(_UserManager['GetUserTypes'], google.protobuf.empty_pb2.Empty, systemserver_protos.user_pb2.UserTypeList)
_UserManager_GetUserSystem = Method(_UserManager['GetUserSystem'], google.protobuf.empty_pb2.Empty, systemserver_protos.user_pb2.UserSystem)
_UserManager_GetUserSwitchability = Method(_UserManager['GetUserSwitchability'], systemserver_protos.common_pb2.UserId, systemserver_protos.user_pb2.Switchability)
_UserManager_SetInCall = Method(_UserManager['SetInCall'], systemserver_protos.user_pb2.CallState, google.protobuf.empty_pb2.Empty)
_UserManager_SetBootUser = Method(_UserManager['SetBootUser'], systemserver_protos.common_pb2.UserId, google.protobuf.empty_pb2.Empty)
_UserManager_RequestQuietModeEnabled = Method(_UserManager['RequestQuietModeEnabled'], systemserver_protos.user_pb2.QuietModeRequest, systemserver_protos.user_pb2.QuietModeResult)
_UserManager_SetPrivateSpaceAutoLock = Method(_UserManager['SetPrivateSpaceAutoLock'], systemserver_protos.user_pb2.AutoLockMode, google.protobuf.empty_pb2.Empty)
_UserManager_RegisterUserLifecycleListener = Method(_UserManager['RegisterUserLifecycleListener'], systemserver_protos.common_pb2.ListenerRegistration, google.protobuf.empty_pb2.Empty)
_UserManager_UnregisterUserLifecycleListener = Method(_UserManager['UnregisterUserLifecycleListener'], systemserver_protos.common_pb2.RegistrationName, google.protobuf.empty_pb2.Empty)


class UserManagerProxy(Proxy):
    async def create_user(self, *, name: str | None = None, type: str | None = None, flags: int | None = None, parent_id: int | None = None, pre_create: bool | None = None, even_when_disallowed: bool | None = None, seed_account: systemserver_protos.user_pb2.SeedAccount | None = None, creation_key: str | None = None) -> systemserver_protos.user_pb2.UserInfo:
        return await self._remote.call(_UserManager_CreateUser, {'name': name, 'type': type, 'flags': flags, 'parent_id': parent_id, 'pre_create': pre_create, 'even_when_disallowed': even_when_disallowed, 'seed_account': seed_account, 'creation_key': creation_key})

    async def remove_user(self, *, user_id: int | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None, even_when_disallowed: bool | None = None) -> None:
        await self._remote.call(_UserManager_RemoveUser, {'user_id': user_id, 'listener': listener, 'even_when_disallowed': even_when_disallowed})

    async def remove_user_when_possible(self, *, user_id: int | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None, even_when_disallowed: bool | None = None) -> systemserver_protos.user_pb2.RemoveResult:
        return await self._remote.call(_UserManager_RemoveUserWhenPossible, {'user_id': user_id, 'listener': listener, 'even_when_disallowed': even_when_disallowed})

    async def get_users(self, *, include_partial: bool | None = None, include_dying: bool | None = None, include_pre_created: bool | None = None, type: str | None = None, parent_id: int | None = None) -> systemserver_protos.user_pb2.UserList:
        return await self._remote.call(_UserManager_GetUsers, {'include_partial': include_partial, 'include_dying': include_dying, 'include_pre_created': include_pre_created, 'type': type, 'parent_id': parent_id})

    async def get_user_info(self, *, user_id: int | None = None) -> systemserver_protos.user_pb2.UserInfo:
        return await self._remote.call(_UserManager_GetUserInfo, {'user_id': user_id})

    async def get_profiles(self, *, user_id: int | None = None) -> systemserver_protos.user_pb2.UserList:
        return await self._remote.call(_UserManager_GetProfiles, {'user_id': user_id})

    async def get_user_types(self) -> systemserver_protos.user_pb2.UserTypeList:
        return await self._remote.call(_UserManager_GetUserTypes, {})

    async def get_user_system(self) -> systemserver_protos.user_pb2.UserSystem:
        return await self._remote.call(_UserManager_GetUserSystem, {})

    async def get_user_switchability(self, *, user_id: int | None = None) -> systemserver_protos.user_pb2.Switchability:
        return await self._remote.call(_UserManager_GetUserSwitchability, {'user_id': user_id})

    async def set_in_call(self, *, in_call: bool | None = None) -> None:
        await self._remote.call(_UserManager_SetInCall, {'in_call': in_call})

    async def set_boot_user(self, *, user_id: int | None = None) -> None:
        await self._remote.call(_UserManager_SetBootUser, {'user_id': user_id})

    async def request_quiet_mode_enabled(self, *, user_id: int | None = None, enabled: bool | None = None, flags: int | None = None, credential: str | None = None, target_action: str | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None) -> systemserver_protos.user_pb2.QuietModeResult:
        return await self._remote.call(_UserManager_RequestQuietModeEnabled, {'user_id': user_id, 'enabled': enabled, 'flags': flags, 'credential': credential, 'target_action': target_action, 'listener': listener})

    async def set_private_space_auto_lock(self, *, mode: str | None = None) -> None:
        await self._remote.call(_UserManager_SetPrivateSpaceAutoLock, {'mode': mode})

    async def register_user_lifecycle_listener(self, *, name: str | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_UserManager_RegisterUserLifecycleListener, {'name': name, 'listener': listener})

    async def unregister_user_lifecycle_listener(self, *, name: str | None = None) -> None:
        await self._remote.call(_UserManager_UnregisterUserLifecycleListener, {'name': name})


class UserManagerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_UserManager_CreateUser, _UserManager_RemoveUser, _UserManager_RemoveUserWhenPossible, _UserManager_GetUsers, _UserManager_GetUserInfo, _UserManager_GetProfiles, _UserManager_GetUserTypes, _UserManager_GetUserSystem, _UserManager_GetUserSwitchability, _UserManager_SetInCall, _UserManager_SetBootUser, _UserManager_RequestQuietModeEnabled, _UserManager_SetPrivateSpaceAutoLock, _UserManager_RegisterUserLifecycleListener, _UserManager_UnregisterUserLifecycleListener,)

    @abstractmethod
    def create_user(self, request: systemserver_protos.user_pb2.CreateUserRequest) -> systemserver_protos.user_pb2.UserInfo | Awaitable[systemserver_protos.user_pb2.UserInfo]: ...

    @abstractmethod
    def remove_user(self, request: systemserver_protos.user_pb2.RemoveUserRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def remove_user_when_possible(self, request: systemserver_protos.user_pb2.RemoveUserRequest) -> systemserver_protos.user_pb2.RemoveResult | Awaitable[systemserver_protos.user_pb2.RemoveResult]: ...

    @abstractmethod
    def get_users(self, request: systemserver_protos.user_pb2.GetUsersRequest) -> systemserver_protos.user_pb2.UserList | Awaitable[systemserver_protos.user_pb2.UserList]: ...

    @abstractmethod
    def get_user_info(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.user_pb2.UserInfo | Awaitable[systemserver_protos.user_pb2.UserInfo]: ...

    @abstractmethod
    def get_profiles(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.user_pb2.UserList | Awaitable[systemserver_protos.user_pb2.UserList]: ...

    @abstractmethod
    def get_user_types(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.user_pb2.UserTypeList | Awaitable[systemserver_protos.user_pb2.UserTypeList]: ...

    @abstractmethod
    def get_user_system(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.user_pb2.UserSystem | Awaitable[systemserver_protos.user_pb2.UserSystem]: ...

    @abstractmethod
    def get_user_switchability(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.user_pb2.Switchability | Awaitable[systemserver_protos.user_pb2.Switchability]: ...

    @abstractmethod
    def set_in_call(self, request: systemserver_protos.user_pb2.CallState) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_boot_user(self, request: systemserver_protos.common_pb2.UserId) -> None | Awaitable[None]: ...

    @abstractmethod
    def request_quiet_mode_enabled(self, request: systemserver_protos.user_pb2.QuietModeRequest) -> systemserver_protos.user_pb2.QuietModeResult | Awaitable[systemserver_protos.user_pb2.QuietModeResult]: ...

    @abstractmethod
    def set_private_space_auto_lock(self, request: systemserver_protos.user_pb2.AutoLockMode) -> None | Awaitable[None]: ...

    @abstractmethod
    def register_user_lifecycle_listener(self, request: systemserver_protos.common_pb2.ListenerRegistration) -> None | Awaitable[None]: ...

    @abstractmethod
    def unregister_user_lifecycle_listener(self, request: systemserver_protos.common_pb2.RegistrationName) -> None | Awaitable[None]: ...

_UserRecords = systemserver_protos.user_pb2.DESCRIPTOR.services_by_name['UserRecords'].methods_by_name
_UserRecords_SetUserName = Method(_UserRecords['SetUserName'], systemserver_protos.user_pb2.UserName, google.protobuf.empty_pb2.Empty)
_UserRecords_SetUserIcon = Method(_UserRecords['SetUserIcon'], systemserver_protos.user_pb2.UserIcon, google.protobuf.empty_pb2.Empty)
_UserRecords_GetUserIcon = Method(_UserRecords['GetUserIcon'], systemserver_protos.common_pb2.UserId, systemserver_protos.user_pb2.UserIcon)
_UserRecords_SetUserAdmin = Method(_UserRecords['SetUserAdmin'], systemserver_protos.user_pb2.UserToggle, google.protobuf.empty_pb2.Empty)
_UserRecords_SetMainUser = Method(_UserRecords['SetMainUser'], systemserver_protos.user_pb2.UserToggle, google.protobuf.empty_pb2.Empty)
_UserRecords_SetUserEphemeral = Method(_UserRecords['SetUserEphemeral'], systemserver_protos.user_pb2.UserToggle, google.protobuf.empty_pb2.Empty)
_UserRecords_SetUserEnabled = Method(_UserRecords['SetUserEnabled'], systemserver_protos.common_pb2.UserId, google.protobuf.empty_pb2.Empty)
_UserRecords_MarkGuestForDeletion = Method(_UserRecords['MarkGuestForDeletion'], systemserver_protos.common_pb2.UserId, google.protobuf.empty_pb2.Empty)
_UserRecords_SetSeedAccountData = Method(_UserRecords['SetSeedAccountData'], systemserver_protos.user_pb2.UserSeedAccount, google.protobuf.empty_pb2.Empty)
_UserRecords_GetSeedAccountData = Method(_UserRecords['GetSeedAccountData'], systemserver_protos.common_pb2.UserId, systemserver_protos.user_pb2.UserSeedAccount)


class UserRecordsProxy(Proxy):
    async def set_user_name(self, *, user_id: int | None = None, name: str | None = None) -> None:
        await self._remote.call(_UserRecords_SetUserName, {'user_id': user_id, 'name': name})

    async def set_user_icon(self, *, user_id: int | None = None, png: bytes | None = None) -> None:
        await self._remote.call(_UserRecords_SetUserIcon, {'user_id': user_id, 'png': png})

    async def get_user_icon(self, *, user_id: int | None = None) -> systemserver_protos.user_pb2.UserIcon:
        return await self._remote.call(_UserRecords_GetUserIcon, {'user_id': user_id})

    async def set_user_admin(self, *, user_id: int | None = None, value: bool | None = None) -> None:
        await self._remote.call(_UserRecords_SetUserAdmin, {'user_id': user_id, 'value': value})

    async def set_main_user(self, *, user_id: int | None = None, value: bool | None = None) -> None:
        await self._remote.call(_UserRecords_SetMainUser, {'user_id': user_id, 'value': value})

    async def set_user_ephemeral(self, *, user_id: int | None = None, value: bool | None = None) -> None:
        await self._remote.call(_UserRecords_SetUserEphemeral, {'user_id': user_id, 'value': value})

    async def set_user_enabled(self, *, user_id: int | None = None) -> None:
        await self._remote.call(_UserRecords_SetUserEnabled, {'user_id': user_id})

    async def mark_guest_for_deletion(self, *, user_id: int | None = None) -> None:
        await self._remote.call(_UserRecords_MarkGuestForDeletion, {'user_id': user_id})

    async def set_seed_account_data(self, *, user_id: int | None = None, account: systemserver_protos.user_pb2.SeedAccount | None = None) -> None:
        await self._remote.call(_UserRecords_SetSeedAccountData, {'user_id': user_id, 'account': account})

    async def get_seed_account_data(self, *, user_id: int | None = None) -> systemserver_protos.user_pb2.UserSeedAccount:
        return await self._remote.call(_UserRecords_GetSeedAccountData, {'user_id': user_id})


class UserRecordsServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_UserRecords_SetUserName, _UserRecords_SetUserIcon, _UserRecords_GetUserIcon, _UserRecords_SetUserAdmin, _UserRecords_SetMainUser, _UserRecords_SetUserEphemeral, _UserRecords_SetUserEnabled, _UserRecords_MarkGuestForDeletion, _UserRecords_SetSeedAccountData, _UserRecords_GetSeedAccountData,)

    @abstractmethod
    def set_user_name(self, request: systemserver_protos.user_pb2.UserName) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_user_icon(self, request: systemserver_protos.user_pb2.UserIcon) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_user_icon(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.user_pb2.UserIcon | Awaitable[systemserver_protos.user_pb2.UserIcon]: ...

    @abstractmethod
    def set_user_admin(self, request: systemserver_protos.user_pb2.UserToggle) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_main_user(self, request: systemserver_protos.user_pb2.UserToggle) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_user_ephemeral(self, request: systemserver_protos.user_pb2.UserToggle) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_user_enabled(self, request: systemserver_protos.common_pb2.UserId) -> None | Awaitable[None]: ...

    @abstractmethod
    def mark_guest_for_deletion(self, request: systemserver_protos.common_pb2.UserId) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_seed_account_data(self, request: systemserver_protos.user_pb2.UserSeedAccount) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_seed_account_data(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.user_pb2.UserSeedAccount | Awaitable[systemserver_protos.user_pb2.UserSeedAccount]: ...

_UserManagerInternal = systemserver_protos.user_pb2.DESCRIPTOR.services_by_name['UserManagerInternal'].methods_by_name
_UserManagerInternal_GetUserTraits = Method(_UserManagerInternal['GetUserTraits'], systemserver_protos.common_pb2.UserId, systemserver_protos.user_pb2.UserTraits)
_UserManagerInternal_CheckSwitchTarget = Method(_UserManagerInternal['CheckSwitchTarget'], systemserver_protos.common_pb2.UserId, systemserver_protos.user_pb2.UserTraits)
_UserManagerInternal_FindCreatedUser = Method(_UserManagerInternal['FindCreatedUser'], systemserver_protos.user_pb2.CreationKey, systemserver_protos.user_pb2.UserList)
_UserManagerInternal_GetBootUser = Method(_UserManagerInternal['GetBootUser'], google.protobuf.empty_pb2.Empty, systemserver_protos.user_pb2.UserTraits)
_UserManagerInternal_OnBeforeStartUser = Method(_UserManagerInternal['OnBeforeStartUser'], systemserver_protos.common_pb2.UserKey, systemserver_protos.user_pb2.UserTraits)
_UserManagerInternal_OnBeforeUnlockUser = Method(_UserManagerInternal['OnBeforeUnlockUser'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_UserManagerInternal_OnUserLoggedIn = Method(_UserManagerInternal['OnUserLoggedIn'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_UserManagerInternal_MakeInitialized = Method(_UserManagerInternal['MakeInitialized'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_UserManagerInternal_OnUserLeftForeground = Method(_UserManagerInternal['OnUserLeftForeground'], systemserver_protos.user_pb2.Handover, systemserver_protos.user_pb2.HandoverTraits)
_UserManagerInternal_OnAfterStopUser = Method(_UserManagerInternal['OnAfterStopUser'], systemserver_protos.common_pb2.UserKey, systemserver_protos.user_pb2.UserTraits)


class UserManagerInternalProxy(Proxy):
    async def get_user_traits(self, *, user_id: int | None = None) -> systemserver_protos.user_pb2.UserTraits:
        return await self._remote.call(_UserManagerInternal_GetUserTraits, {'user_id': user_id})

    async def check_switch_target(self, *, user_id: int | None = None) -> systemserver_protos.user_pb2.UserTraits:
        return await self._remote.call(_UserManagerInternal_CheckSwitchTarget, {'user_id': user_id})

    async def find_created_user(self, *, creation_key: str | None = None) -> systemserver_protos.user_pb2.UserList:
        return await self._remote.call(_UserManagerInternal_FindCreatedUser, {'creation_key': creation_key})

    async def get_boot_user(self) -> systemserver_protos.user_pb2.UserTraits:
        return await self._remote.call(_UserManagerInternal_GetBootUser, {})

    async def on_before_start_user(self, *, user_id: int | None = None, serial: int | None = None) -> systemserver_protos.user_pb2.UserTraits:
        return await self._remote.call(_UserManagerInternal_OnBeforeStartUser, {'user_id': user_id, 'serial': serial})

    async def on_before_unlock_user(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_UserManagerInternal_OnBeforeUnlockUser, {'user_id': user_id, 'serial': serial})

    async def on_user_logged_in(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_UserManagerInternal_OnUserLoggedIn, {'user_id': user_id, 'serial': serial})

    async def make_initialized(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_UserManagerInternal_MakeInitialized, {'user_id': user_id, 'serial': serial})

    async def on_user_left_foreground(self, *, from_user_id: int | None = None, user_id: int | None = None) -> systemserver_protos.user_pb2.HandoverTraits:
        return await self._remote.call(_UserManagerInternal_OnUserLeftForeground, {'from_user_id': from_user_id, 'user_id': user_id})

    async def on_after_stop_user(self, *, user_id: int | None = None, serial: int | None = None) -> systemserver_protos.user_pb2.UserTraits:
        return await self._remote.call(_UserManagerInternal_OnAfterStopUser, {'user_id': user_id, 'serial': serial})


class UserManagerInternalServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_UserManagerInternal_GetUserTraits, _UserManagerInternal_CheckSwitchTarget, _UserManagerInternal_FindCreatedUser, _UserManagerInternal_GetBootUser, _UserManagerInternal_OnBeforeStartUser, _UserManagerInternal_OnBeforeUnlockUser, _UserManagerInternal_OnUserLoggedIn, _UserManagerInternal_MakeInitialized, _UserManagerInternal_OnUserLeftForeground, _UserManagerInternal_OnAfterStopUser,)

    @abstractmethod
    def get_user_traits(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.user_pb2.UserTraits | Awaitable[systemserver_protos.user_pb2.UserTraits]: ...

    @abstractmethod
    def check_switch_target(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.user_pb2.UserTraits | Awaitable[systemserver_protos.user_pb2.UserTraits]: ...

    @abstractmethod
    def find_created_user(self, request: systemserver_protos.user_pb2.CreationKey) -> systemserver_protos.user_pb2.UserList | Awaitable[systemserver_protos.user_pb2.UserList]: ...

    @abstractmethod
    def get_boot_user(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.user_pb2.UserTraits | Awaitable[systemserver_protos.user_pb2.UserTraits]: ...

    @abstractmethod
    def on_before_start_user(self, request: systemserver_protos.common_pb2.UserKey) -> systemserver_protos.user_pb2.UserTraits | Awaitable[systemserver_protos.user_pb2.UserTraits]: ...

    @abstractmethod
    def on_before_unlock_user(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_logged_in(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def make_initialized(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_left_foreground(self, request: systemserver_protos.user_pb2.Handover) -> systemserver_protos.user_pb2.HandoverTraits | Awaitable[systemserver_protos.user_pb2.HandoverTraits]: ...

    @abstractmethod
    def on_after_stop_user(self, request: systemserver_protos.common_pb2.UserKey) -> systemserver_protos.user_pb2.UserTraits | Awaitable[systemserver_protos.user_pb2.UserTraits]: ...

_UserLifecycleListener = systemserver_protos.user_pb2.DESCRIPTOR.services_by_name['UserLifecycleListener'].methods_by_name
_UserLifecycleListener_OnUserList = Method(_UserLifecycleListener['OnUserList'], systemserver_protos.user_pb2.UserList, google.protobuf.empty_pb2.Empty)
_UserLifecycleListener_OnUserCreated = Method(_UserLifecycleListener['OnUserCreated'], systemserver_protos.user_pb2.UserInfo, google.protobuf.empty_pb2.Empty)
_UserLifecycleListener_OnUserRemoved = Method(_UserLifecycleListener['OnUserRemoved'], systemserver_protos.user_pb2.UserInfo, google.protobuf.empty_pb2.Empty)
_UserLifecycleListener_OnUserChanged = Method(_UserLifecycleListener['OnUserChanged'], systemserver_protos.user_pb2.UserInfo, google.protobuf.empty_pb2.Empty)


class UserLifecycleListenerProxy(Proxy):
    async def on_user_list(self, *, users: Iterable[systemserver_protos.user_pb2.UserInfo] | None = None) -> None:
        await self._remote.call(_UserLifecycleListener_OnUserList, {'users': users})

    async def on_user_created(self, *, id: int | None = None, serial: int | None = None, name: str | None = None, type: str | None = None, flags: int | None = None, created_ms: int | None = None, last_logged_in_ms: int | None = None, last_logged_in_fingerprint: str | None = None, partial: bool | None = None, dying: bool | None = None, parent_id: int | None = None, restricted_parent_id: int | None = None, badge: int | None = None, pre_created: bool | None = None, converted_from_pre_created: bool | None = None, guest_to_remove: bool | None = None, creation_key: str | None = None) -> None:
        await self._remote.call(_UserLifecycleListener_OnUserCreated, {'id': id, 'serial': serial, 'name': name, 'type': type, 'flags': flags, 'created_ms': created_ms, 'last_logged_in_ms': last_logged_in_ms, 'last_logged_in_fingerprint': last_logged_in_fingerprint, 'partial': partial, 'dying': dying, 'parent_id': parent_id, 'restricted_parent_id': restricted_parent_id, 'badge': badge, 'pre_created': pre_created, 'converted_from_pre_created': converted_from_pre_created, 'guest_to_remove': guest_to_remove, 'creation_key': creation_key})

    async def on_user_removed(self, *, id: int | None = None, serial: int | None = None, name: str | None = None, type: str | None = None, flags: int | None = None, created_ms: int | None = None, last_logged_in_ms: int | None = None, last_logged_in_fingerprint: str | None = None, partial: bool | None = None, dying: bool | None = None, parent_id: int | None = None, restricted_parent_id: int | None = None, badge: int | None = None, pre_created: bool | None = None, converted_from_pre_created: bool | None = None, guest_to_remove: bool | None = None, creation_key: str | None = None) -> None:
        await self._remote.call(_UserLifecycleListener_OnUserRemoved, {'id': id, 'serial': serial, 'name': name, 'type': type, 'flags': flags, 'created_ms': created_ms, 'last_logged_in_ms': last_logged_in_ms, 'last_logged_in_fingerprint': last_logged_in_fingerprint, 'partial': partial, 'dying': dying, 'parent_id': parent_id, 'restricted_parent_id': restricted_parent_id, 'badge': badge, 'pre_created': pre_created, 'converted_from_pre_created': converted_from_pre_created, 'guest_to_remove': guest_to_remove, 'creation_key': creation_key})

    async def on_user_changed(self, *, id: int | None = None, serial: int | None = None, name: str | None = None, type: str | None = None, flags: int | None = None, created_ms: int | None = None, last_logged_in_ms: int | None = None, last_logged_in_fingerprint: str | None = None, partial: bool | None = None, dying: bool | None = None, parent_id: int | None = None, restricted_parent_id: int | None = None, badge: int | None = None, pre_created: bool | None = None, converted_from_pre_created: bool | None = None, guest_to_remove: bool | None = None, creation_key: str | None = None) -> None:
        await self._remote.call(_UserLifecycleListener_OnUserChanged, {'id': id, 'serial': serial, 'name': name, 'type': type, 'flags': flags, 'created_ms': created_ms, 'last_logged_in_ms': last_logged_in_ms, 'last_logged_in_fingerprint': last_logged_in_fingerprint, 'partial': partial, 'dying': dying, 'parent_id': parent_id, 'restricted_parent_id': restricted_parent_id, 'badge': badge, 'pre_created': pre_created, 'converted_from_pre_created': converted_from_pre_created, 'guest_to_remove': guest_to_remove, 'creation_key': creation_key})


class UserLifecycleListenerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_UserLifecycleListener_OnUserList, _UserLifecycleListener_OnUserCreated, _UserLifecycleListener_OnUserRemoved, _UserLifecycleListener_OnUserChanged,)

    @abstractmethod
    def on_user_list(self, request: systemserver_protos.user_pb2.UserList) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_created(self, request: systemserver_protos.user_pb2.UserInfo) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_removed(self, request: systemserver_protos.user_pb2.UserInfo) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_changed(self, request: systemserver_protos.user_pb2.UserInfo) -> None | Awaitable[None]: ...
