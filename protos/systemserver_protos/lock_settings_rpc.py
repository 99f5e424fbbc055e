# Generated from systemserver_protos/lock_settings.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.common_pb2
import systemserver_protos.lock_settings_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_LockSettings = systemserver_protos.lock_settings_pb2.DESCRIPTOR.services_by_name['LockSettings'].methods_by_name
_LockSettings_SetLockCredential = Method(_LockSettings['SetLockCredential'], systemserver_protos.lock_settings_pb2.CredentialChange, google.protobuf.empty_pb2.Empty)
_LockSettings_VerifyCredential = Method(_LockSettings['VerifyCredential'], systemserver_protos.lock_settings_pb2.CredentialGuess, google.protobuf.empty_pb2.Empty)
_LockSettings_IsDeviceSecure = Method(_LockSettings['IsDeviceSecure'], systemserver_protos.common_pb2.UserId, systemserver_protos.lock_settings_pb2.LockState)
_LockSettings_SetLockScreenDisabled = Method(_LockSettings['SetLockScreenDisabled'], systemserver_protos.lock_settings_pb2.LockScreenSetting, google.protobuf.empty_pb2.Empty)


class LockSettingsProxy(Proxy):
    async def set_lock_credential(self, *, user_id: int | None = None, type: int | None = None, credential: str | None = None, old_credential: str | None = None) -> None:
        await self._remote.call(_LockSettings_SetLockCredential, {'user_id': user_id, 'type': type, 'credential': credential, 'old_credential': old_credential})

    async def verify_credential(self, *, user_id: int | None = None, credential: str | None = None, keep_open: bool | None = None) -> None:
        await self._remote.call(_LockSettings_VerifyCredential, {'user_id': user_id, 'credential': credential, 'keep_open': keep_open})

    async def is_device_secure(self, *, user_id: int | None = None) -> systemserver_protos.lock_settings_pb2.LockState:
        return await self._remote.call(_LockSettings_IsDeviceSecure, {'user_id': user_id})

    async def set_lock_screen_disabled(self, *, user_id: int | None = None, disabled: bool | None = None) -> None:
        await self._remote.call(_LockSettings_SetLockScreenDisabled, {'user_id': user_id, 'disabled': disabled})


class LockSettingsServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_LockSettings_SetLockCredential, _LockSettings_VerifyCredential, _LockSettings_IsDeviceSecure, _LockSettings_SetLockScreenDisabled,)

    @abstractmethod
    def set_lock_credential(self, request: systemserver_protos.lock_settings_pb2.CredentialChange) -> None | Awaitable[None]: ...

    @abstractmethod
    def verify_credential(self, request: systemserver_protos.lock_settings_pb2.CredentialGuess) -> None | Awaitable[None]: ...

    @abstractmethod
    def is_device_secure(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.lock_settings_pb2.LockState | Awaitable[systemserver_protos.lock_settings_pb2.LockState]: ...

    @abstractmethod
    def set_lock_screen_disabled(self, request: systemserver_protos.lock_settings_pb2.LockScreenSetting) -> None | Awaitable[None]: ...
