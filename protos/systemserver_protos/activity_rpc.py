# Generated from systemserver_protos/activity.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.activity_pb2
import systemserver_protos.binder_pb2
import systemserver_protos.common_pb2
import systemserver_protos.intent_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_ActivityManager = systemserver_protos.activity_pb2.DESCRIPTOR.services_by_name['ActivityManager'].methods_by_name
_ActivityManager_SwitchUser = Method(_ActivityManager['SwitchUser'], systemserver_protos.common_pb2.UserOperation, google.protobuf.empty_pb2.Empty)
_ActivityManager_StartUserInBackground = Method(_ActivityManager['StartUserInBackground'], systemserver_protos.activity_pb2.StartRequest, google.protobuf.empty_pb2.Empty)
_ActivityManager_UnlockUser = Method(_ActivityManager['UnlockUser'], systemserver_protos.common_pb2.UserOperation, google.protobuf.empty_pb2.Empty)
_ActivityManager_StopUser = Method(_ActivityManager['StopUser'], systemserver_protos.activity_pb2.StopRequest, google.protobuf.empty_pb2.Empty)
_ActivityManager_LogoutUser = Method(_ActivityManager['LogoutUser'], systemserver_protos.common_pb2.UserOperation, google.protobuf.empty_pb2.Empty)
_ActivityManager_SetStopUserOnSwitch = Method(_ActivityManager['SetStopUserOnSwitch'], systemserver_protos.activity_pb2.StopOnSwitch, google.protobuf.empty_pb2.Empty)
_ActivityManager_StopUserForRemoval = Method(_ActivityManager['StopUserForRemoval'], systemserver_protos.common_pb2.UserOperation, google.protobuf.empty_pb2.Empty)
_ActivityManager_GetCurrentUser = Method(_ActivityManager['GetCurrentUser'], google.protobuf.empty_pb2.Empty, systemserver_protos.common_pb2.UserId)
_ActivityManager_GetUserStates = Method(_ActivityManager['GetUserStates'], google.protobuf.empty_pb2.Empty, systemserver_protos.activity_pb2.UserStates)
_ActivityManager_RegisterUserSwitchObserver = Method(_ActivityManager['RegisterUserSwitchObserver'], systemserver_protos.activity_pb2.ObserverRegistration, google.protobuf.empty_pb2.Empty)
_ActivityManager_UnregisterUserSwitchObserver = Method(_ActivityManager['UnregisterUserSwitchObserver'], systemserver_protos.common_pb2.RegistrationName, google.protobuf.empty_pb2.Empty)
_ActivityManager_FinishUserSwitchCallback = Method(_ActivityManager['FinishUserSwitchCallback'], systemserver_protos.activity_pb2.SwitchReply, google.protobuf.empty_pb2.Empty)
_ActivityManager_RegisterReceiver = Method(_ActivityManager['RegisterReceiver'], systemserver_protos.activity_pb2.ReceiverRegistration, google.protobuf.empty_pb2.Empty)
_ActivityManager_UnregisterReceiver = Method(_ActivityManager['UnregisterReceiver'], systemserver_protos.common_pb2.RegistrationName, google.protobuf.empty_pb2.Empty)
_ActivityManager_BroadcastIntent = Method(_ActivityManager['BroadcastIntent'], systemserver_protos.activity_pb2.BroadcastRequest, google.protobuf.empty_pb2.Empty)
_ActivityManager_FinishReceiver = Method(_ActivityManager['FinishReceiver'], systemserver_protos.activity_pb2.FinishedDelivery, google.protobuf.empty_pb2.Empty)


class ActivityManagerProxy(Proxy):
    async def switch_user(self, *, user_id: int | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_ActivityManager_SwitchUser, {'user_id': user_id, 'listener': listener})

    async def start_user_in_background(self, *, user_id: int | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None, display_id: int | None = None, for_s: float | None = None, only_with_parent: bool | None = None) -> None:
        await self._remote.call(_ActivityManager_StartUserInBackground, {'user_id': user_id, 'listener': listener, 'display_id': display_id, 'for_s': for_s, 'only_with_parent': only_with_parent})

    async def unlock_user(self, *, user_id: int | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_ActivityManager_UnlockUser, {'user_id': user_id, 'listener': listener})

    async def stop_user(self, *, user_id: int | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None, spare_related_profile: bool | None = None, allow_delayed_locking: bool | None = None) -> None:
        await self._remote.call(_ActivityManager_StopUser, {'user_id': user_id, 'listener': listener, 'spare_related_profile': spare_related_profile, 'allow_delayed_locking': allow_delayed_locking})

    async def logout_user(self, *, user_id: int | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_ActivityManager_LogoutUser, {'user_id': user_id, 'listener': listener})

    async def set_stop_user_on_switch(self, *, stop: bool | None = None) -> None:
        await self._remote.call(_ActivityManager_SetStopUserOnSwitch, {'stop': stop})

    async def stop_user_for_removal(self, *, user_id: int | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_ActivityManager_StopUserForRemoval, {'user_id': user_id, 'listener': listener})

    async def get_current_user(self) -> systemserver_protos.common_pb2.UserId:
        return await self._remote.call(_ActivityManager_GetCurrentUser, {})

    async def get_user_states(self) -> systemserver_protos.activity_pb2.UserStates:
        return await self._remote.call(_ActivityManager_GetUserStates, {})

    async def register_user_switch_observer(self, *, name: str | None = None, observer: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_ActivityManager_RegisterUserSwitchObserver, {'name': name, 'observer': observer})

    async def unregister_user_switch_observer(self, *, name: str | None = None) -> None:
        await self._remote.call(_ActivityManager_UnregisterUserSwitchObserver, {'name': name})

    async def finish_user_switch_callback(self, *, reply_id: int | None = None) -> None:
        await self._remote.call(_ActivityManager_FinishUserSwitchCallback, {'reply_id': reply_id})

    async def register_receiver(self, *, name: str | None = None, receiver: systemserver_protos.binder_pb2.BinderRef | None = None, actions: Iterable[str] | None = None, priority: int | None = None, user_id: int | None = None, resumed: bool | None = None) -> None:
        await self._remote.call(_ActivityManager_RegisterReceiver, {'name': name, 'receiver': receiver, 'actions': actions, 'priority': priority, 'user_id': user_id, 'resumed': resumed})

    async def unregister_receiver(self, *, name: str | None = None) -> None:
        await self._remote.call(_ActivityManager_UnregisterReceiver, {'name': name})

    async def broadcast_intent(self, *, intent: systemserver_protos.intent_pb2.Intent | None = None, user_id: int | None = None, ordered: bool | None = None, sticky: bool | None = None, receiver_permission: str | None = None, initial_result: systemserver_protos.common_pb2.BroadcastResult | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None, once_key: str | None = None) -> None:
        await self._remote.call(_ActivityManager_BroadcastIntent, {'intent': intent, 'user_id': user_id, 'ordered': ordered, 'sticky': sticky, 'receiver_permission': receiver_permission, 'initial_result': initial_result, 'listener': listener, 'once_key': once_key})

    async def finish_receiver(self, *, delivery_id: int | None = None, result: systemserver_protos.common_pb2.BroadcastResult | None = None) -> None:
        await self._remote.call(_ActivityManager_FinishReceiver, {'delivery_id': delivery_id, 'result': result})


class ActivityManagerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_ActivityManager_SwitchUser, _ActivityManager_StartUserInBackground, _ActivityManager_UnlockUser, _ActivityManager_StopUser, _ActivityManager_LogoutUser, _ActivityManager_SetStopUserOnSwitch, _ActivityManager_StopUserForRemoval, _ActivityManager_GetCurrentUser, _ActivityManager_GetUserStates, _ActivityManager_RegisterUserSwitchObserver, _ActivityManager_UnregisterUserSwitchObserver, _ActivityManager_FinishUserSwitchCallback, _ActivityManager_RegisterReceiver, _ActivityManager_UnregisterReceiver, _ActivityManager_BroadcastIntent, _ActivityManager_FinishReceiver,)

    @abstractmethod
    def switch_user(self, request: systemserver_protos.common_pb2.UserOperation) -> None | Awaitable[None]: ...

    @abstractmethod
    def start_user_in_background(self, request: systemserver_protos.activity_pb2.StartRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def unlock_user(self, request: systemserver_protos.common_pb2.UserOperation) -> None | Awaitable[None]: ...

    @abstractmethod
    def stop_user(self, request: systemserver_protos.activity_pb2.StopRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def logout_user(self, request: systemserver_protos.common_pb2.UserOperation) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_stop_user_on_switch(self, request: systemserver_protos.activity_pb2.StopOnSwitch) -> None | Awaitable[None]: ...

    @abstractmethod
    def stop_user_for_removal(self, request: systemserver_protos.common_pb2.UserOperation) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_current_user(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.common_pb2.UserId | Awaitable[systemserver_protos.common_pb2.UserId]: ...

    @abstractmethod
    def get_user_states(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.activity_pb2.UserStates | Awaitable[systemserver_protos.activity_pb2.UserStates]: ...

    @abstractmethod
    def register_user_switch_observer(self, request: systemserver_protos.activity_pb2.ObserverRegistration) -> None | Awaitable[None]: ...

    @abstractmethod
    def unregister_user_switch_observer(self, request: systemserver_protos.common_pb2.RegistrationName) -> None | Awaitable[None]: ...

    @abstractmethod
    def finish_user_switch_callback(self, request: systemserver_protos.activity_pb2.SwitchReply) -> None | Awaitable[None]: ...

    @abstractmethod
    def register_receiver(self, request: systemserver_protos.activity_pb2.ReceiverRegistration) -> None | Awaitable[None]: ...

    @abstractmethod
    def unregister_receiver(self, request: systemserver_protos.common_pb2.RegistrationName) -> None | Awaitable[None]: ...

    @abstractmethod
    def broadcast_intent(self, request: systemserver_protos.activity_pb2.BroadcastRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def finish_receiver(self, request: systemserver_protos.activity_pb2.FinishedDelivery) -> None | Awaitable[None]: ...

_UserSwitchObserver = systemserver_protos.activity_pb2.DESCRIPTOR.services_by_name['UserSwitchObserver'].methods_by_name
_UserSwitchObserver_OnBeforeUserSwitching = Method(_UserSwitchObserver['OnBeforeUserSwitching'], systemserver_protos.activity_pb2.SwitchCallback, google.protobuf.empty_pb2.Empty)
_UserSwitchObserver_OnUserSwitching = Method(_UserSwitchObserver['OnUserSwitching'], systemserver_protos.activity_pb2.SwitchCallback, google.protobuf.empty_pb2.Empty)
_UserSwitchObserver_OnUserSwitchComplete = Method(_UserSwitchObserver['OnUserSwitchComplete'], systemserver_protos.common_pb2.UserId, google.protobuf.empty_pb2.Empty)
_UserSwitchObserver_OnLockedBootComplete = Method(_UserSwitchObserver['OnLockedBootComplete'], systemserver_protos.common_pb2.UserId, google.protobuf.empty_pb2.Empty)


class UserSwitchObserverProxy(Proxy):
    async def on_before_user_switching(self, *, user_id: int | None = None, reply_id: int | None = None) -> None:
        await self._remote.call(_UserSwitchObserver_OnBeforeUserSwitching, {'user_id': user_id, 'reply_id': reply_id})

    async def on_user_switching(self, *, user_id: int | None = None, reply_id: int | None = None) -> None:
        await self._remote.call(_UserSwitchObserver_OnUserSwitching, {'user_id': user_id, 'reply_id': reply_id})

    async def on_user_switch_complete(self, *, user_id: int | None = None) -> None:
        await self._remote.call(_UserSwitchObserver_OnUserSwitchComplete, {'user_id': user_id})

    async def on_locked_boot_complete(self, *, user_id: int | None = None) -> None:
        await self._remote.call(_UserSwitchObserver_OnLockedBootComplete, {'user_id': user_id})


class UserSwitchObserverServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_UserSwitchObserver_OnBeforeUserSwitching, _UserSwitchObserver_OnUserSwitching, _UserSwitchObserver_OnUserSwitchComplete, _UserSwitchObserver_OnLockedBootComplete,)

    @abstractmethod
    def on_before_user_switching(self, request: systemserver_protos.activity_pb2.SwitchCallback) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_switching(self, request: systemserver_protos.activity_pb2.SwitchCallback) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_user_switch_complete(self, request: systemserver_protos.common_pb2.UserId) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_locked_boot_complete(self, request: systemserver_protos.common_pb2.UserId) -> None | Awaitable[None]: ...

_IntentReceiver = systemserver_protos.activity_pb2.DESCRIPTOR.services_by_name['IntentReceiver'].methods_by_name
_IntentReceiver_PerformReceive = Method(_IntentReceiver['PerformReceive'], systemserver_protos.activity_pb2.Delivery, google.protobuf.empty_pb2.Empty)


class IntentReceiverProxy(Proxy):
    async def perform_receive(self, *, delivery_id: int | None = None, intent: systemserver_protos.intent_pb2.Intent | None = None, user_id: int | None = None, ordered: bool | None = None, sticky: bool | None = None, repeat: bool | None = None, result: systemserver_protos.common_pb2.BroadcastResult | None = None, component: str | None = None) -> None:
        await self._remote.call(_IntentReceiver_PerformReceive, {'delivery_id': delivery_id, 'intent': intent, 'user_id': user_id, 'ordered': ordered, 'sticky': sticky, 'repeat': repeat, 'result': result, 'component': component})


class IntentReceiverServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_IntentReceiver_PerformReceive,)

    @abstractmethod
    def perform_receive(self, request: systemserver_protos.activity_pb2.Delivery) -> None | Awaitable[None]: ...
