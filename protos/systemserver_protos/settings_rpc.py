# Generated from systemserver_protos/settings.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.binder_pb2
import systemserver_protos.common_pb2
import systemserver_protos.settings_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_SettingsProvider = systemserver_protos.settings_pb2.DESCRIPTOR.services_by_name['SettingsProvider'].methods_by_name
_SettingsProvider_GetSettings = Method(_SettingsProvider['GetSettings'], systemserver_protos.settings_pb2.SettingsScope, systemserver_protos.settings_pb2.SettingList)
_SettingsProvider_PutSetting = Method(_SettingsProvider['PutSetting'], systemserver_protos.settings_pb2.SettingWrite, google.protobuf.empty_pb2.Empty)
_SettingsProvider_DeleteSetting = Method(_SettingsProvider['DeleteSetting'], systemserver_protos.settings_pb2.SettingsScope, systemserver_protos.settings_pb2.SettingList)
_SettingsProvider_RegisterSettingsObserver = Method(_SettingsProvider['RegisterSettingsObserver'], systemserver_protos.settings_pb2.SettingsObserverRegistration, systemserver_protos.settings_pb2.ObservedUser)
_SettingsProvider_UnregisterSettingsObserver = Method(_SettingsProvider['UnregisterSettingsObserver'], systemserver_protos.common_pb2.RegistrationName, google.protobuf.empty_pb2.Empty)


class SettingsProviderProxy(Proxy):
    async def get_settings(self, *, namespace: str | None = None, key: str | None = None, user_id: int | None = None) -> systemserver_protos.settings_pb2.SettingList:
        return await self._remote.call(_SettingsProvider_GetSettings, {'namespace': namespace, 'key': key, 'user_id': user_id})

    async def put_setting(self, *, scope: systemserver_protos.settings_pb2.SettingsScope | None = None, value: str | None = None) -> None:
        await self._remote.call(_SettingsProvider_PutSetting, {'scope': scope, 'value': value})

    async def delete_setting(self, *, namespace: str | None = None, key: str | None = None, user_id: int | None = None) -> systemserver_protos.settings_pb2.SettingList:
        return await self._remote.call(_SettingsProvider_DeleteSetting, {'namespace': namespace, 'key': key, 'user_id': user_id})

    async def register_settings_observer(self, *, name: str | None = None, observer: systemserver_protos.binder_pb2.BinderRef | None = None, scope: systemserver_protos.settings_pb2.SettingsScope | None = None, resumes: systemserver_protos.settings_pb2.ObservedUser | None = None) -> systemserver_protos.settings_pb2.ObservedUser:
        return await self._remote.call(_SettingsProvider_RegisterSettingsObserver, {'name': name, 'observer': observer, 'scope': scope, 'resumes': resumes})

    async def unregister_settings_observer(self, *, name: str | None = None) -> None:
        await self._remote.call(_SettingsProvider_UnregisterSettingsObserver, {'name': name})


class SettingsProviderServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_SettingsProvider_GetSettings, _SettingsProvider_PutSetting, _SettingsProvider_DeleteSetting, _SettingsProvider_RegisterSettingsObserver, _SettingsProvider_UnregisterSettingsObserver,)

    @abstractmethod
    def get_settings(self, request: systemserver_protos.settings_pb2.SettingsScope) -> systemserver_protos.settings_pb2.SettingList | Awaitable[systemserver_protos.settings_pb2.SettingList]: ...

    @abstractmethod
    def put_setting(self, request: systemserver_protos.settings_pb2.SettingWrite) -> None | Awaitable[None]: ...

    @abstractmethod
    def delete_setting(self, request: systemserver_protos.settings_pb2.SettingsScope) -> systemserver_protos.settings_pb2.SettingList | Awaitable[systemserver_protos.settings_pb2.SettingList]: ...

    @abstractmethod
    def register_settings_observer(self, request: systemserver_protos.settings_pb2.SettingsObserverRegistration) -> systemserver_protos.settings_pb2.ObservedUser | Awaitable[systemserver_protos.settings_pb2.ObservedUser]: ...

    @abstractmethod
    def unregister_settings_observer(self, request: systemserver_protos.common_pb2.RegistrationName) -> None | Awaitable[None]: ...

_SettingsObserver = systemserver_protos.settings_pb2.DESCRIPTOR.services_by_name['SettingsObserver'].methods_by_name
_SettingsObserver_OnSettings = Method(_SettingsObserver['OnSettings'], systemserver_protos.settings_pb2.ObservedSettings, google.protobuf.empty_pb2.Empty)


class SettingsObserverProxy(Proxy):
    async def on_settings(self, *, user: systemserver_protos.common_pb2.UserKey | None = None, settings: Iterable[systemserver_protos.settings_pb2.Setting] | None = None, initial: bool | None = None, more: bool | None = None) -> None:
        await self._remote.call(_SettingsObserver_OnSettings, {'user': user, 'settings': settings, 'initial': initial, 'more': more})


class SettingsObserverServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_SettingsObserver_OnSettings,)

    @abstractmethod
    def on_settings(self, request: systemserver_protos.settings_pb2.ObservedSettings) -> None | Awaitable[None]: ...
