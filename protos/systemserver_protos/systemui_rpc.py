# Generated from systemserver_protos/systemui.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.binder_pb2
import systemserver_protos.common_pb2
import systemserver_protos.systemui_pb2
import systemserver_protos.window_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_SystemUi = systemserver_protos.systemui_pb2.DESCRIPTOR.services_by_name['SystemUi'].methods_by_name
_SystemUi_ShowUserSwitchingDialog = Method(_SystemUi['ShowUserSwitchingDialog'], systemserver_protos.systemui_pb2.SwitchingDialog, google.protobuf.empty_pb2.Empty)
_SystemUi_DismissUserSwitchingDialog = Method(_SystemUi['DismissUserSwitchingDialog'], systemserver_protos.window_pb2.SwitchId, google.protobuf.empty_pb2.Empty)
_SystemUi_AwaitKeyguard = Method(_SystemUi['AwaitKeyguard'], systemserver_protos.systemui_pb2.LockCount, google.protobuf.empty_pb2.Empty)
_SystemUi_ShowCredentialPrompt = Method(_SystemUi['ShowCredentialPrompt'], systemserver_protos.systemui_pb2.CredentialPrompt, google.protobuf.empty_pb2.Empty)
_SystemUi_SelectUser = Method(_SystemUi['SelectUser'], systemserver_protos.common_pb2.UserOperation, google.protobuf.empty_pb2.Empty)
_SystemUi_EnterGuestMode = Method(_SystemUi['EnterGuestMode'], systemserver_protos.systemui_pb2.GuestRequest, google.protobuf.empty_pb2.Empty)
_SystemUi_ResetGuest = Method(_SystemUi['ResetGuest'], systemserver_protos.systemui_pb2.GuestRequest, google.protobuf.empty_pb2.Empty)
_SystemUi_ExitGuest = Method(_SystemUi['ExitGuest'], systemserver_protos.systemui_pb2.GuestRequest, google.protobuf.empty_pb2.Empty)
_SystemUi_DismissCredentialPrompt = Method(_SystemUi['DismissCredentialPrompt'], google.protobuf.empty_pb2.Empty, google.protobuf.empty_pb2.Empty)
_SystemUi_GetScreen = Method(_SystemUi['GetScreen'], google.protobuf.empty_pb2.Empty, systemserver_protos.systemui_pb2.Screen)


class SystemUiProxy(Proxy):
    async def show_user_switching_dialog(self, *, switch_id: int | None = None, user_id: int | None = None, user_name: str | None = None) -> None:
        await self._remote.call(_SystemUi_ShowUserSwitchingDialog, {'switch_id': switch_id, 'user_id': user_id, 'user_name': user_name})

    async def dismiss_user_switching_dialog(self, *, switch_id: int | None = None) -> None:
        await self._remote.call(_SystemUi_DismissUserSwitchingDialog, {'switch_id': switch_id})

    async def await_keyguard(self, *, lock_count: int | None = None) -> None:
        await self._remote.call(_SystemUi_AwaitKeyguard, {'lock_count': lock_count})

    async def show_credential_prompt(self, *, user_id: int | None = None, credential_user_id: int | None = None, target_action: str | None = None) -> None:
        await self._remote.call(_SystemUi_ShowCredentialPrompt, {'user_id': user_id, 'credential_user_id': credential_user_id, 'target_action': target_action})

    async def select_user(self, *, user_id: int | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_SystemUi_SelectUser, {'user_id': user_id, 'listener': listener})

    async def enter_guest_mode(self, *, listener: systemserver_protos.binder_pb2.BinderRef | None = None, user_id: int | None = None, remove: bool | None = None) -> None:
        await self._remote.call(_SystemUi_EnterGuestMode, {'listener': listener, 'user_id': user_id, 'remove': remove})

    async def reset_guest(self, *, listener: systemserver_protos.binder_pb2.BinderRef | None = None, user_id: int | None = None, remove: bool | None = None) -> None:
        await self._remote.call(_SystemUi_ResetGuest, {'listener': listener, 'user_id': user_id, 'remove': remove})

    async def exit_guest(self, *, listener: systemserver_protos.binder_pb2.BinderRef | None = None, user_id: int | None = None, remove: bool | None = None) -> None:
        await self._remote.call(_SystemUi_ExitGuest, {'listener': listener, 'user_id': user_id, 'remove': remove})

    async def dismiss_credential_prompt(self) -> None:
        await self._remote.call(_SystemUi_DismissCredentialPrompt, {})

    async def get_screen(self) -> systemserver_protos.systemui_pb2.Screen:
        return await self._remote.call(_SystemUi_GetScreen, {})


class SystemUiServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_SystemUi_ShowUserSwitchingDialog, _SystemUi_DismissUserSwitchingDialog, _SystemUi_AwaitKeyguard, _SystemUi_ShowCredentialPrompt, _SystemUi_SelectUser, _SystemUi_EnterGuestMode, _SystemUi_ResetGuest, _SystemUi_ExitGuest, _SystemUi_DismissCredentialPrompt, _SystemUi_GetScreen,)

    @abstractmethod
    def show_user_switching_dialog(self, request: systemserver_protos.systemui_pb2.SwitchingDialog) -> None | Awaitable[None]: ...

    @abstractmethod
    def dismiss_user_switching_dialog(self, request: systemserver_protos.window_pb2.SwitchId) -> None | Awaitable[None]: ...

    @abstractmethod
    def await_keyguard(self, request: systemserver_protos.systemui_pb2.LockCount) -> None | Awaitable[None]: ...

    @abstractmethod
    def show_credential_prompt(self, request: systemserver_protos.systemui_pb2.CredentialPrompt) -> None | Awaitable[None]: ...

    @abstractmethod
    def select_user(self, request: systemserver_protos.common_pb2.UserOperation) -> None | Awaitable[None]: ...

    @abstractmethod
    def enter_guest_mode(self, request: systemserver_protos.systemui_pb2.GuestRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def reset_guest(self, request: systemserver_protos.systemui_pb2.GuestRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def exit_guest(self, request: systemserver_protos.systemui_pb2.GuestRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def dismiss_credential_prompt(self, request: google.protobuf.empty_pb2.Empty) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_screen(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.systemui_pb2.Screen | Awaitable[systemserver_protos.systemui_pb2.Screen]: ...
