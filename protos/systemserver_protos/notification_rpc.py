# Generated from systemserver_protos/notification.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.binder_pb2
import systemserver_protos.common_pb2
import systemserver_protos.notification_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_NotificationManager = systemserver_protos.notification_pb2.DESCRIPTOR.services_by_name['NotificationManager'].methods_by_name
_NotificationManager_PostNotification = Method(_NotificationManager['PostNotification'], systemserver_protos.notification_pb2.NewNotification, systemserver_protos.notification_pb2.PostedNotification)
_NotificationManager_CancelNotification = Method(_NotificationManager['CancelNotification'], systemserver_protos.notification_pb2.NotificationName, google.protobuf.empty_pb2.Empty)
_NotificationManager_GetNotifications = Method(_NotificationManager['GetNotifications'], systemserver_protos.notification_pb2.NotificationQuery, systemserver_protos.notification_pb2.UserNotifications)
_NotificationManager_RegisterNotificationListener = Method(_NotificationManager['RegisterNotificationListener'], systemserver_protos.common_pb2.ListenerRegistration, google.protobuf.empty_pb2.Empty)


class NotificationManagerProxy(Proxy):
    async def post_notification(self, *, name: systemserver_protos.notification_pb2.NotificationName | None = None, title: str | None = None, text: str | None = None) -> systemserver_protos.notification_pb2.PostedNotification:
        return await self._remote.call(_NotificationManager_PostNotification, {'name': name, 'title': title, 'text': text})

    async def cancel_notification(self, *, user_id: int | None = None, id: int | None = None, tag: str | None = None) -> None:
        await self._remote.call(_NotificationManager_CancelNotification, {'user_id': user_id, 'id': id, 'tag': tag})

    async def get_notifications(self, *, user_id: int | None = None) -> systemserver_protos.notification_pb2.UserNotifications:
        return await self._remote.call(_NotificationManager_GetNotifications, {'user_id': user_id})

    async def register_notification_listener(self, *, name: str | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_NotificationManager_RegisterNotificationListener, {'name': name, 'listener': listener})


class NotificationManagerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_NotificationManager_PostNotification, _NotificationManager_CancelNotification, _NotificationManager_GetNotifications, _NotificationManager_RegisterNotificationListener,)

    @abstractmethod
    def post_notification(self, request: systemserver_protos.notification_pb2.NewNotification) -> systemserver_protos.notification_pb2.PostedNotification | Awaitable[systemserver_protos.notification_pb2.PostedNotification]: ...

    @abstractmethod
    def cancel_notification(self, request: systemserver_protos.notification_pb2.NotificationName) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_notifications(self, request: systemserver_protos.notification_pb2.NotificationQuery) -> systemserver_protos.notification_pb2.UserNotifications | Awaitable[systemserver_protos.notification_pb2.UserNotifications]: ...

    @abstractmethod
    def register_notification_listener(self, request: systemserver_protos.common_pb2.ListenerRegistration) -> None | Awaitable[None]: ...

_NotificationListener = systemserver_protos.notification_pb2.DESCRIPTOR.services_by_name['NotificationListener'].methods_by_name
_NotificationListener_OnListenerConnected = Method(_NotificationListener['OnListenerConnected'], google.protobuf.empty_pb2.Empty, google.protobuf.empty_pb2.Empty)
_NotificationListener_OnNotificationsChanged = Method(_NotificationListener['OnNotificationsChanged'], systemserver_protos.notification_pb2.UserNotifications, google.protobuf.empty_pb2.Empty)


class NotificationListenerProxy(Proxy):
    async def on_listener_connected(self) -> None:
        await self._remote.call(_NotificationListener_OnListenerConnected, {})

    async def on_notifications_changed(self, *, user: systemserver_protos.common_pb2.UserKey | None = None, unlocked: bool | None = None, notifications: Iterable[systemserver_protos.notification_pb2.PostedNotification] | None = None) -> None:
        await self._remote.call(_NotificationListener_OnNotificationsChanged, {'user': user, 'unlocked': unlocked, 'notifications': notifications})


class NotificationListenerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_NotificationListener_OnListenerConnected, _NotificationListener_OnNotificationsChanged,)

    @abstractmethod
    def on_listener_connected(self, request: google.protobuf.empty_pb2.Empty) -> None | Awaitable[None]: ...

    @abstractmethod
    def on_notifications_changed(self, request: systemserver_protos.notification_pb2.UserNotifications) -> None | Awaitable[None]: ...
