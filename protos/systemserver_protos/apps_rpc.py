# Generated from systemserver_protos/apps.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable

import google.protobuf.empty_pb2
import systemserver_protos.app_info_pb2
import systemserver_protos.apps_pb2
import systemserver_protos.intent_pb2
from systemserver_protos.rpc import Method, Proxy, Servicer

_AppManager = systemserver_protos.apps_pb2.DESCRIPTOR.services_by_name['AppManager'].methods_by_name
_AppManager_SetUserApps = Method(_AppManager['SetUserApps'], systemserver_protos.app_info_pb2.UserApps, google.protobuf.empty_pb2.Empty)
_AppManager_StartActivity = Method(_AppManager['StartActivity'], systemserver_protos.apps_pb2.StartActivityRequest, systemserver_protos.apps_pb2.StartedActivity)


class AppManagerProxy(Proxy):
    async def set_user_apps(self, *, user_id: int | None = None, serial: int | None = None, version: int | None = None, apps: Iterable[systemserver_protos.app_info_pb2.AppInfo] | None = None) -> None:
        await self._remote.call(_AppManager_SetUserApps, {'user_id': user_id, 'serial': serial, 'version': version, 'apps': apps})

    async def start_activity(self, *, intent: systemserver_protos.intent_pb2.Intent | None = None, user_id: int | None = None) -> systemserver_protos.apps_pb2.StartedActivity:
        return await self._remote.call(_AppManager_StartActivity, {'intent': intent, 'user_id': user_id})


class AppManagerServicer(Servicer, ABC):
    INTERFACE_METHODS = (_AppManager_SetUserApps, _AppManager_StartActivity,)

    @abstractmethod
    def set_user_apps(self, request: systemserver_protos.app_info_pb2.UserApps) -> None | Awaitable[None]: ...

    @abstractmethod
    def start_activity(self, request: systemserver_protos.apps_pb2.StartActivityRequest) -> systemserver_protos.apps_pb2.StartedActivity | Awaitable[systemserver_protos.apps_pb2.StartedActivity]: ...
