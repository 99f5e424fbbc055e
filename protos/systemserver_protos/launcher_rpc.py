# Generated from systemserver_protos/launcher.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.launcher_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_LauncherApps = systemserver_protos.launcher_pb2.DESCRIPTOR.services_by_name['LauncherApps'].methods_by_name
_LauncherApps_GetLauncherProfiles = Method(_LauncherApps['GetLauncherProfiles'], systemserver_protos.launcher_pb2.LauncherQuery, systemserver_protos.launcher_pb2.LauncherProfileList)
_LauncherApps_GetLauncherActivities = Method(_LauncherApps['GetLauncherActivities'], systemserver_protos.launcher_pb2.LauncherQuery, systemserver_protos.launcher_pb2.LauncherActivityList)
_LauncherApps_StartLauncherActivity = Method(_LauncherApps['StartLauncherActivity'], systemserver_protos.launcher_pb2.MainActivity, google.protobuf.empty_pb2.Empty)


class LauncherAppsProxy(Proxy):
    async def get_launcher_profiles(self, *, user_id: int | None = None, package: str | None = None) -> systemserver_protos.launcher_pb2.LauncherProfileList:
        return await self._remote.call(_LauncherApps_GetLauncherProfiles, {'user_id': user_id, 'package': package})

    async def get_launcher_activities(self, *, user_id: int | None = None, package: str | None = None) -> systemserver_protos.launcher_pb2.LauncherActivityList:
        return await self._remote.call(_LauncherApps_GetLauncherActivities, {'user_id': user_id, 'package': package})

    async def start_launcher_activity(self, *, user_id: int | None = None, package: str | None = None, component: str | None = None) -> None:
        await self._remote.call(_LauncherApps_StartLauncherActivity, {'user_id': user_id, 'package': package, 'component': component})


class LauncherAppsServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_LauncherApps_GetLauncherProfiles, _LauncherApps_GetLauncherActivities, _LauncherApps_StartLauncherActivity,)

    @abstractmethod
    def get_launcher_profiles(self, request: systemserver_protos.launcher_pb2.LauncherQuery) -> systemserver_protos.launcher_pb2.LauncherProfileList | Awaitable[systemserver_protos.launcher_pb2.LauncherProfileList]: ...

    @abstractmethod
    def get_launcher_activities(self, request: systemserver_protos.launcher_pb2.LauncherQuery) -> systemserver_protos.launcher_pb2.LauncherActivityList | Awaitable[systemserver_protos.launcher_pb2.LauncherActivityList]: ...

    @abstractmethod
    def start_launcher_activity(self, request: systemserver_protos.launcher_pb2.MainActivity) -> None | Awaitable[None]: ...

_CrossProfileApps = systemserver_protos.launcher_pb2.DESCRIPTOR.services_by_name['CrossProfileApps'].methods_by_name
_CrossProfileApps_GetTargetProfiles = Method(_CrossProfileApps['GetTargetProfiles'], google.protobuf.empty_pb2.Empty, systemserver_protos.launcher_pb2.TargetProfiles)
_CrossProfileApps_StartMainActivity = Method(_CrossProfileApps['StartMainActivity'], systemserver_protos.launcher_pb2.MainActivity, google.protobuf.empty_pb2.Empty)


class CrossProfileAppsProxy(Proxy):
    async def get_target_profiles(self) -> systemserver_protos.launcher_pb2.TargetProfiles:
        return await self._remote.call(_CrossProfileApps_GetTargetProfiles, {})

    async def start_main_activity(self, *, user_id: int | None = None, package: str | None = None, component: str | None = None) -> None:
        await self._remote.call(_CrossProfileApps_StartMainActivity, {'user_id': user_id, 'package': package, 'component': component})


class CrossProfileAppsServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_CrossProfileApps_GetTargetProfiles, _CrossProfileApps_StartMainActivity,)

    @abstractmethod
    def get_target_profiles(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.launcher_pb2.TargetProfiles | Awaitable[systemserver_protos.launcher_pb2.TargetProfiles]: ...

    @abstractmethod
    def start_main_activity(self, request: systemserver_protos.launcher_pb2.MainActivity) -> None | Awaitable[None]: ...
