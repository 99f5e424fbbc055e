# Generated from systemserver_protos/apps.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.app_info_pb2
import systemserver_protos.apps_pb2
import systemserver_protos.binder_pb2
import systemserver_protos.common_pb2
import systemserver_protos.intent_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_AppManager = systemserver_protos.apps_pb2.DESCRIPTOR.services_by_name['AppManager'].methods_by_name
_AppManager_SetUserApps = Method(_AppManager['SetUserApps'], systemserver_protos.app_info_pb2.UserApps, google.protobuf.empty_pb2.Empty)
_AppManager_AttachApplication = Method(_AppManager['AttachApplication'], systemserver_protos.apps_pb2.Attachment, google.protobuf.empty_pb2.Empty)
_AppManager_StartActivity = Method(_AppManager['StartActivity'], systemserver_protos.apps_pb2.StartActivityRequest, systemserver_protos.apps_pb2.StartedActivity)
_AppManager_StartService = Method(_AppManager['StartService'], systemserver_protos.apps_pb2.StartServiceRequest, systemserver_protos.apps_pb2.ComponentName)
_AppManager_StopComponent = Method(_AppManager['StopComponent'], systemserver_protos.apps_pb2.StopComponentRequest, systemserver_protos.apps_pb2.StoppedComponent)
_AppManager_CallContentProvider = Method(_AppManager['CallContentProvider'], systemserver_protos.apps_pb2.ProviderCall, systemserver_protos.apps_pb2.ProviderResult)
_AppManager_RunJob = Method(_AppManager['RunJob'], systemserver_protos.apps_pb2.JobRun, google.protobuf.empty_pb2.Empty)
_AppManager_StopJob = Method(_AppManager['StopJob'], systemserver_protos.apps_pb2.JobStop, systemserver_protos.apps_pb2.StoppedJob)
_AppManager_FinishJob = Method(_AppManager['FinishJob'], systemserver_protos.apps_pb2.JobCommand, google.protobuf.empty_pb2.Empty)
_AppManager_ForceStopPackage = Method(_AppManager['ForceStopPackage'], systemserver_protos.app_info_pb2.UserPackage, google.protobuf.empty_pb2.Empty)
_AppManager_GetRunningApps = Method(_AppManager['GetRunningApps'], google.protobuf.empty_pb2.Empty, systemserver_protos.apps_pb2.RunningApps)
_AppManager_ApplyMemoryPressure = Method(_AppManager['ApplyMemoryPressure'], systemserver_protos.apps_pb2.MemoryPressure, systemserver_protos.apps_pb2.RunningApps)


class AppManagerProxy(Proxy):
    async def set_user_apps(self, *, user_id: int | None = None, serial: int | None = None, version: int | None = None, apps: Iterable[systemserver_protos.app_info_pb2.AppInfo] | None = None) -> None:
        await self._remote.call(_AppManager_SetUserApps, {'user_id': user_id, 'serial': serial, 'version': version, 'apps': apps})

    async def attach_application(self, *, thread: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_AppManager_AttachApplication, {'thread': thread})

    async def start_activity(self, *, intent: systemserver_protos.intent_pb2.Intent | None = None, user_id: int | None = None) -> systemserver_protos.apps_pb2.StartedActivity:
        return await self._remote.call(_AppManager_StartActivity, {'intent': intent, 'user_id': user_id})

    async def start_service(self, *, intent: systemserver_protos.intent_pb2.Intent | None = None, user_id: int | None = None, foreground: bool | None = None) -> systemserver_protos.apps_pb2.ComponentName:
        return await self._remote.call(_AppManager_StartService, {'intent': intent, 'user_id': user_id, 'foreground': foreground})

    async def stop_component(self, *, intent: systemserver_protos.intent_pb2.Intent | None = None, user_id: int | None = None) -> systemserver_protos.apps_pb2.StoppedComponent:
        return await self._remote.call(_AppManager_StopComponent, {'intent': intent, 'user_id': user_id})

    async def call_content_provider(self, *, uri: str | None = None, operation: str | None = None, method: str | None = None, values: Iterable[systemserver_protos.common_pb2.Extra] | None = None, component: str | None = None, calling_uid: int | None = None) -> systemserver_protos.apps_pb2.ProviderResult:
        return await self._remote.call(_AppManager_CallContentProvider, {'uri': uri, 'operation': operation, 'method': method, 'values': values, 'component': component, 'calling_uid': calling_uid})

    async def run_job(self, *, uid: int | None = None, job_id: int | None = None, package: str | None = None, service: str | None = None, extras: Iterable[systemserver_protos.common_pb2.Extra] | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_AppManager_RunJob, {'uid': uid, 'job_id': job_id, 'package': package, 'service': service, 'extras': extras, 'listener': listener})

    async def stop_job(self, *, uid: int | None = None, job_id: int | None = None, reason: str | None = None) -> systemserver_protos.apps_pb2.StoppedJob:
        return await self._remote.call(_AppManager_StopJob, {'uid': uid, 'job_id': job_id, 'reason': reason})

    async def finish_job(self, *, job_id: int | None = None, number: int | None = None, service: str | None = None, extras: Iterable[systemserver_protos.common_pb2.Extra] | None = None, reason: str | None = None) -> None:
        await self._remote.call(_AppManager_FinishJob, {'job_id': job_id, 'number': number, 'service': service, 'extras': extras, 'reason': reason})

    async def force_stop_package(self, *, user_id: int | None = None, package: str | None = None) -> None:
        await self._remote.call(_AppManager_ForceStopPackage, {'user_id': user_id, 'package': package})

    async def get_running_apps(self) -> systemserver_protos.apps_pb2.RunningApps:
        return await self._remote.call(_AppManager_GetRunningApps, {})

    async def apply_memory_pressure(self, *, kills: int | None = None) -> systemserver_protos.apps_pb2.RunningApps:
        return await self._remote.call(_AppManager_ApplyMemoryPressure, {'kills': kills})


class AppManagerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_AppManager_SetUserApps, _AppManager_AttachApplication, _AppManager_StartActivity, _AppManager_StartService, _AppManager_StopComponent, _AppManager_CallContentProvider, _AppManager_RunJob, _AppManager_StopJob, _AppManager_FinishJob, _AppManager_ForceStopPackage, _AppManager_GetRunningApps, _AppManager_ApplyMemoryPressure,)

    @abstractmethod
    def set_user_apps(self, request: systemserver_protos.app_info_pb2.UserApps) -> None | Awaitable[None]: ...

    @abstractmethod
    def attach_application(self, request: systemserver_protos.apps_pb2.Attachment) -> None | Awaitable[None]: ...

    @abstractmethod
    def start_activity(self, request: systemserver_protos.apps_pb2.StartActivityRequest) -> systemserver_protos.apps_pb2.StartedActivity | Awaitable[systemserver_protos.apps_pb2.StartedActivity]: ...

    @abstractmethod
    def start_service(self, request: systemserver_protos.apps_pb2.StartServiceRequest) -> systemserver_protos.apps_pb2.ComponentName | Awaitable[systemserver_protos.apps_pb2.ComponentName]: ...

    @abstractmethod
    def stop_component(self, request: systemserver_protos.apps_pb2.StopComponentRequest) -> systemserver_protos.apps_pb2.StoppedComponent | Awaitable[systemserver_protos.apps_pb2.StoppedComponent]: ...

    @abstractmethod
    def call_content_provider(self, request: systemserver_protos.apps_pb2.ProviderCall) -> systemserver_protos.apps_pb2.ProviderResult | Awaitable[systemserver_protos.apps_pb2.ProviderResult]: ...

    @abstractmethod
    def run_job(self, request: systemserver_protos.apps_pb2.JobRun) -> None | Awaitable[None]: ...

    @abstractmethod
    def stop_job(self, request: systemserver_protos.apps_pb2.JobStop) -> systemserver_protos.apps_pb2.StoppedJob | Awaitable[systemserver_protos.apps_pb2.StoppedJob]: ...

    @abstractmethod
    def finish_job(self, request: systemserver_protos.apps_pb2.JobCommand) -> None | Awaitable[None]: ...

    @abstractmethod
    def force_stop_package(self, request: systemserver_protos.app_info_pb2.UserPackage) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_running_apps(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.apps_pb2.RunningApps | Awaitable[systemserver_protos.apps_pb2.RunningApps]: ...

    @abstractmethod
    def apply_memory_pressure(self, request: systemserver_protos.apps_pb2.MemoryPressure) -> systemserver_protos.apps_pb2.RunningApps | Awaitable[systemserver_protos.apps_pb2.RunningApps]: ...

_ApplicationThread = systemserver_protos.apps_pb2.DESCRIPTOR.services_by_name['ApplicationThread'].methods_by_name
_ApplicationThread_StartComponent = Method(_ApplicationThread['StartComponent'], systemserver_protos.apps_pb2.ComponentCommand, google.protobuf.empty_pb2.Empty)
_ApplicationThread_DestroyComponent = Method(_ApplicationThread['DestroyComponent'], systemserver_protos.apps_pb2.ComponentCommand, google.protobuf.empty_pb2.Empty)
_ApplicationThread_CallProvider = Method(_ApplicationThread['CallProvider'], systemserver_protos.apps_pb2.ProviderCall, systemserver_protos.apps_pb2.ProviderResult)
_ApplicationThread_BeginJob = Method(_ApplicationThread['BeginJob'], systemserver_protos.apps_pb2.JobCommand, google.protobuf.empty_pb2.Empty)
_ApplicationThread_EndJob = Method(_ApplicationThread['EndJob'], systemserver_protos.apps_pb2.JobCommand, google.protobuf.empty_pb2.Empty)


class ApplicationThreadProxy(Proxy):
    async def start_component(self, *, kind: int | None = None, name: str | None = None, intent: systemserver_protos.intent_pb2.Intent | None = None, number: int | None = None, alias_target: str | None = None) -> None:
        await self._remote.call(_ApplicationThread_StartComponent, {'kind': kind, 'name': name, 'intent': intent, 'number': number, 'alias_target': alias_target})

    async def destroy_component(self, *, kind: int | None = None, name: str | None = None, intent: systemserver_protos.intent_pb2.Intent | None = None, number: int | None = None, alias_target: str | None = None) -> None:
        await self._remote.call(_ApplicationThread_DestroyComponent, {'kind': kind, 'name': name, 'intent': intent, 'number': number, 'alias_target': alias_target})

    async def call_provider(self, *, uri: str | None = None, operation: str | None = None, method: str | None = None, values: Iterable[systemserver_protos.common_pb2.Extra] | None = None, component: str | None = None, calling_uid: int | None = None) -> systemserver_protos.apps_pb2.ProviderResult:
        return await self._remote.call(_ApplicationThread_CallProvider, {'uri': uri, 'operation': operation, 'method': method, 'values': values, 'component': component, 'calling_uid': calling_uid})

    async def begin_job(self, *, job_id: int | None = None, number: int | None = None, service: str | None = None, extras: Iterable[systemserver_protos.common_pb2.Extra] | None = None, reason: str | None = None) -> None:
        await self._remote.call(_ApplicationThread_BeginJob, {'job_id': job_id, 'number': number, 'service': service, 'extras': extras, 'reason': reason})

    async def end_job(self, *, job_id: int | None = None, number: int | None = None, service: str | None = None, extras: Iterable[systemserver_protos.common_pb2.Extra] | None = None, reason: str | None = None) -> None:
        await self._remote.call(_ApplicationThread_EndJob, {'job_id': job_id, 'number': number, 'service': service, 'extras': extras, 'reason': reason})


class ApplicationThreadServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_ApplicationThread_StartComponent, _ApplicationThread_DestroyComponent, _ApplicationThread_CallProvider, _ApplicationThread_BeginJob, _ApplicationThread_EndJob,)

    @abstractmethod
    def start_component(self, request: systemserver_protos.apps_pb2.ComponentCommand) -> None | Awaitable[None]: ...

    @abstractmethod
    def destroy_component(self, request: systemserver_protos.apps_pb2.ComponentCommand) -> None | Awaitable[None]: ...

    @abstractmethod
    def call_provider(self, request: systemserver_protos.apps_pb2.ProviderCall) -> systemserver_protos.apps_pb2.ProviderResult | Awaitable[systemserver_protos.apps_pb2.ProviderResult]: ...

    @abstractmethod
    def begin_job(self, request: systemserver_protos.apps_pb2.JobCommand) -> None | Awaitable[None]: ...

    @abstractmethod
    def end_job(self, request: systemserver_protos.apps_pb2.JobCommand) -> None | Awaitable[None]: ...
