# Generated from systemserver_protos/storage.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.common_pb2
import systemserver_protos.storage_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_StorageManager = systemserver_protos.storage_pb2.DESCRIPTOR.services_by_name['StorageManager'].methods_by_name
_StorageManager_CreateUserStorageKeys = Method(_StorageManager['CreateUserStorageKeys'], systemserver_protos.storage_pb2.NewKeys, google.protobuf.empty_pb2.Empty)
_StorageManager_DestroyUserStorageKeys = Method(_StorageManager['DestroyUserStorageKeys'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_StorageManager_UnlockCeStorage = Method(_StorageManager['UnlockCeStorage'], systemserver_protos.common_pb2.UserKey, systemserver_protos.storage_pb2.CeState)
_StorageManager_LockCeStorage = Method(_StorageManager['LockCeStorage'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_StorageManager_PrepareUserStorage = Method(_StorageManager['PrepareUserStorage'], systemserver_protos.storage_pb2.PrepareRequest, google.protobuf.empty_pb2.Empty)
_StorageManager_DestroyUserStorage = Method(_StorageManager['DestroyUserStorage'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_StorageManager_ReconcileAppData = Method(_StorageManager['ReconcileAppData'], systemserver_protos.storage_pb2.UserAppData, google.protobuf.empty_pb2.Empty)
_StorageManager_GetStorageState = Method(_StorageManager['GetStorageState'], google.protobuf.empty_pb2.Empty, systemserver_protos.storage_pb2.StorageState)
_StorageManager_GetVolumes = Method(_StorageManager['GetVolumes'], google.protobuf.empty_pb2.Empty, systemserver_protos.storage_pb2.VolumeList)
_StorageManager_AdoptVolume = Method(_StorageManager['AdoptVolume'], systemserver_protos.storage_pb2.DiskChoice, systemserver_protos.storage_pb2.VolumeInfo)
_StorageManager_ForgetVolume = Method(_StorageManager['ForgetVolume'], systemserver_protos.storage_pb2.VolumeChoice, google.protobuf.empty_pb2.Empty)
_StorageManager_SetVirtualDisk = Method(_StorageManager['SetVirtualDisk'], systemserver_protos.storage_pb2.VirtualDisk, google.protobuf.empty_pb2.Empty)
_StorageManager_WriteFile = Method(_StorageManager['WriteFile'], systemserver_protos.storage_pb2.WriteFileRequest, google.protobuf.empty_pb2.Empty)
_StorageManager_ReadFile = Method(_StorageManager['ReadFile'], systemserver_protos.storage_pb2.ReadFileRequest, systemserver_protos.storage_pb2.FileContent)


class StorageManagerProxy(Proxy):
    async def create_user_storage_keys(self, *, user_id: int | None = None, serial: int | None = None, ephemeral: bool | None = None, shares_lock_with: int | None = None) -> None:
        await self._remote.call(_StorageManager_CreateUserStorageKeys, {'user_id': user_id, 'serial': serial, 'ephemeral': ephemeral, 'shares_lock_with': shares_lock_with})

    async def destroy_user_storage_keys(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_StorageManager_DestroyUserStorageKeys, {'user_id': user_id, 'serial': serial})

    async def unlock_ce_storage(self, *, user_id: int | None = None, serial: int | None = None) -> systemserver_protos.storage_pb2.CeState:
        return await self._remote.call(_StorageManager_UnlockCeStorage, {'user_id': user_id, 'serial': serial})

    async def lock_ce_storage(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_StorageManager_LockCeStorage, {'user_id': user_id, 'serial': serial})

    async def prepare_user_storage(self, *, user_id: int | None = None, serial: int | None = None, area: int | None = None, never_logged_in: bool | None = None, shares_media_with: int | None = None) -> None:
        await self._remote.call(_StorageManager_PrepareUserStorage, {'user_id': user_id, 'serial': serial, 'area': area, 'never_logged_in': never_logged_in, 'shares_media_with': shares_media_with})

    async def destroy_user_storage(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_StorageManager_DestroyUserStorage, {'user_id': user_id, 'serial': serial})

    async def reconcile_app_data(self, *, user_id: int | None = None, serial: int | None = None, apps: Iterable[systemserver_protos.storage_pb2.AppData] | None = None) -> None:
        await self._remote.call(_StorageManager_ReconcileAppData, {'user_id': user_id, 'serial': serial, 'apps': apps})

    async def get_storage_state(self) -> systemserver_protos.storage_pb2.StorageState:
        return await self._remote.call(_StorageManager_GetStorageState, {})

    async def get_volumes(self) -> systemserver_protos.storage_pb2.VolumeList:
        return await self._remote.call(_StorageManager_GetVolumes, {})

    async def adopt_volume(self, *, disk_id: str | None = None) -> systemserver_protos.storage_pb2.VolumeInfo:
        return await self._remote.call(_StorageManager_AdoptVolume, {'disk_id': disk_id})

    async def forget_volume(self, *, uuid: str | None = None) -> None:
        await self._remote.call(_StorageManager_ForgetVolume, {'uuid': uuid})

    async def set_virtual_disk(self, *, present: bool | None = None) -> None:
        await self._remote.call(_StorageManager_SetVirtualDisk, {'present': present})

    async def write_file(self, *, user_id: int | None = None, area: int | None = None, path: str | None = None, content: bytes | None = None) -> None:
        await self._remote.call(_StorageManager_WriteFile, {'user_id': user_id, 'area': area, 'path': path, 'content': content})

    async def read_file(self, *, user_id: int | None = None, area: int | None = None, path: str | None = None) -> systemserver_protos.storage_pb2.FileContent:
        return await self._remote.call(_StorageManager_ReadFile, {'user_id': user_id, 'area': area, 'path': path})


class StorageManagerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_StorageManager_CreateUserStorageKeys, _StorageManager_DestroyUserStorageKeys, _StorageManager_UnlockCeStorage, _StorageManager_LockCeStorage, _StorageManager_PrepareUserStorage, _StorageManager_DestroyUserStorage, _StorageManager_ReconcileAppData, _StorageManager_GetStorageState, _StorageManager_GetVolumes, _StorageManager_AdoptVolume, _StorageManager_ForgetVolume, _StorageManager_SetVirtualDisk, _StorageManager_WriteFile, _StorageManager_ReadFile,)

    @abstractmethod
    def create_user_storage_keys(self, request: systemserver_protos.storage_pb2.NewKeys) -> None | Awaitable[None]: ...

    @abstractmethod
    def destroy_user_storage_keys(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def unlock_ce_storage(self, request: systemserver_protos.common_pb2.UserKey) -> systemserver_protos.storage_pb2.CeState | Awaitable[systemserver_protos.storage_pb2.CeState]: ...

    @abstractmethod
    def lock_ce_storage(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def prepare_user_storage(self, request: systemserver_protos.storage_pb2.PrepareRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def destroy_user_storage(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def reconcile_app_data(self, request: systemserver_protos.storage_pb2.UserAppData) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_storage_state(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.storage_pb2.StorageState | Awaitable[systemserver_protos.storage_pb2.StorageState]: ...

    @abstractmethod
    def get_volumes(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.storage_pb2.VolumeList | Awaitable[systemserver_protos.storage_pb2.VolumeList]: ...

    @abstractmethod
    def adopt_volume(self, request: systemserver_protos.storage_pb2.DiskChoice) -> systemserver_protos.storage_pb2.VolumeInfo | Awaitable[systemserver_protos.storage_pb2.VolumeInfo]: ...

    @abstractmethod
    def forget_volume(self, request: systemserver_protos.storage_pb2.VolumeChoice) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_virtual_disk(self, request: systemserver_protos.storage_pb2.VirtualDisk) -> None | Awaitable[None]: ...

    @abstractmethod
    def write_file(self, request: systemserver_protos.storage_pb2.WriteFileRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def read_file(self, request: systemserver_protos.storage_pb2.ReadFileRequest) -> systemserver_protos.storage_pb2.FileContent | Awaitable[systemserver_protos.storage_pb2.FileContent]: ...
