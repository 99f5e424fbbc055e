# Generated from systemserver_protos/window.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.binder_pb2
import systemserver_protos.common_pb2
import systemserver_protos.intent_pb2
import systemserver_protos.visibility_pb2
import systemserver_protos.window_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_WindowManager = systemserver_protos.window_pb2.DESCRIPTOR.services_by_name['WindowManager'].methods_by_name
_WindowManager_SetCurrentUser = Method(_WindowManager['SetCurrentUser'], systemserver_protos.common_pb2.UserId, google.protobuf.empty_pb2.Empty)
_WindowManager_SetSwitchingUser = Method(_WindowManager['SetSwitchingUser'], systemserver_protos.window_pb2.Switching, google.protobuf.empty_pb2.Empty)
_WindowManager_StartFreezingScreen = Method(_WindowManager['StartFreezingScreen'], systemserver_protos.window_pb2.SwitchId, google.protobuf.empty_pb2.Empty)
_WindowManager_StopFreezingScreen = Method(_WindowManager['StopFreezingScreen'], systemserver_protos.window_pb2.SwitchId, google.protobuf.empty_pb2.Empty)
_WindowManager_ResumeHome = Method(_WindowManager['ResumeHome'], systemserver_protos.common_pb2.UserId, systemserver_protos.window_pb2.Tasks)
_WindowManager_MoveTaskToFront = Method(_WindowManager['MoveTaskToFront'], systemserver_protos.window_pb2.Task, google.protobuf.empty_pb2.Empty)
_WindowManager_RemoveTasks = Method(_WindowManager['RemoveTasks'], systemserver_protos.window_pb2.Tasks, google.protobuf.empty_pb2.Empty)
_WindowManager_GetTasks = Method(_WindowManager['GetTasks'], systemserver_protos.common_pb2.UserId, systemserver_protos.window_pb2.Tasks)
_WindowManager_LockNow = Method(_WindowManager['LockNow'], systemserver_protos.window_pb2.KeyguardRequest, systemserver_protos.window_pb2.WindowState)
_WindowManager_DismissKeyguard = Method(_WindowManager['DismissKeyguard'], systemserver_protos.window_pb2.KeyguardRequest, google.protobuf.empty_pb2.Empty)
_WindowManager_SetScreenOn = Method(_WindowManager['SetScreenOn'], systemserver_protos.window_pb2.ScreenPower, google.protobuf.empty_pb2.Empty)
_WindowManager_GetWindowState = Method(_WindowManager['GetWindowState'], google.protobuf.empty_pb2.Empty, systemserver_protos.window_pb2.WindowState)
_WindowManager_RegisterWindowListener = Method(_WindowManager['RegisterWindowListener'], systemserver_protos.common_pb2.ListenerRegistration, google.protobuf.empty_pb2.Empty)


class WindowManagerProxy(Proxy):
    async def set_current_user(self, *, user_id: int | None = None) -> None:
        await self._remote.call(_WindowManager_SetCurrentUser, {'user_id': user_id})

    async def set_switching_user(self, *, switching: bool | None = None) -> None:
        await self._remote.call(_WindowManager_SetSwitchingUser, {'switching': switching})

    async def start_freezing_screen(self, *, switch_id: int | None = None) -> None:
        await self._remote.call(_WindowManager_StartFreezingScreen, {'switch_id': switch_id})

    async def stop_freezing_screen(self, *, switch_id: int | None = None) -> None:
        await self._remote.call(_WindowManager_StopFreezingScreen, {'switch_id': switch_id})

    async def resume_home(self, *, user_id: int | None = None) -> systemserver_protos.window_pb2.Tasks:
        return await self._remote.call(_WindowManager_ResumeHome, {'user_id': user_id})

    async def move_task_to_front(self, *, user_id: int | None = None, owner_id: int | None = None, intent: systemserver_protos.intent_pb2.Intent | None = None, below: Iterable[systemserver_protos.intent_pb2.Intent] | None = None) -> None:
        await self._remote.call(_WindowManager_MoveTaskToFront, {'user_id': user_id, 'owner_id': owner_id, 'intent': intent, 'below': below})

    async def remove_tasks(self, *, tasks: Iterable[systemserver_protos.window_pb2.Task] | None = None) -> None:
        await self._remote.call(_WindowManager_RemoveTasks, {'tasks': tasks})

    async def get_tasks(self, *, user_id: int | None = None) -> systemserver_protos.window_pb2.Tasks:
        return await self._remote.call(_WindowManager_GetTasks, {'user_id': user_id})

    async def lock_now(self, *, user_id: int | None = None, credential: str | None = None, unless_showing: bool | None = None) -> systemserver_protos.window_pb2.WindowState:
        return await self._remote.call(_WindowManager_LockNow, {'user_id': user_id, 'credential': credential, 'unless_showing': unless_showing})

    async def dismiss_keyguard(self, *, user_id: int | None = None, credential: str | None = None, unless_showing: bool | None = None) -> None:
        await self._remote.call(_WindowManager_DismissKeyguard, {'user_id': user_id, 'credential': credential, 'unless_showing': unless_showing})

    async def set_screen_on(self, *, on: bool | None = None) -> None:
        await self._remote.call(_WindowManager_SetScreenOn, {'on': on})

    async def get_window_state(self) -> systemserver_protos.window_pb2.WindowState:
        return await self._remote.call(_WindowManager_GetWindowState, {})

    async def register_window_listener(self, *, name: str | None = None, listener: systemserver_protos.binder_pb2.BinderRef | None = None) -> None:
        await self._remote.call(_WindowManager_RegisterWindowListener, {'name': name, 'listener': listener})


class WindowManagerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_WindowManager_SetCurrentUser, _WindowManager_SetSwitchingUser, _WindowManager_StartFreezingScreen, _WindowManager_StopFreezingScreen, _WindowManager_ResumeHome, _WindowManager_MoveTaskToFront, _WindowManager_RemoveTasks, _WindowManager_GetTasks, _WindowManager_LockNow, _WindowManager_DismissKeyguard, _WindowManager_SetScreenOn, _WindowManager_GetWindowState, _WindowManager_RegisterWindowListener,)

    @abstractmethod
    def set_current_user(self, request: systemserver_protos.common_pb2.UserId) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_switching_user(self, request: systemserver_protos.window_pb2.Switching) -> None | Awaitable[None]: ...

    @abstractmethod
    def start_freezing_screen(self, request: systemserver_protos.window_pb2.SwitchId) -> None | Awaitable[None]: ...

    @abstractmethod
    def stop_freezing_screen(self, request: systemserver_protos.window_pb2.SwitchId) -> None | Awaitable[None]: ...

    @abstractmethod
    def resume_home(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.window_pb2.Tasks | Awaitable[systemserver_protos.window_pb2.Tasks]: ...

    @abstractmethod
    def move_task_to_front(self, request: systemserver_protos.window_pb2.Task) -> None | Awaitable[None]: ...

    @abstractmethod
    def remove_tasks(self, request: systemserver_protos.window_pb2.Tasks) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_tasks(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.window_pb2.Tasks | Awaitable[systemserver_protos.window_pb2.Tasks]: ...

    @abstractmethod
    def lock_now(self, request: systemserver_protos.window_pb2.KeyguardRequest) -> systemserver_protos.window_pb2.WindowState | Awaitable[systemserver_protos.window_pb2.WindowState]: ...

    @abstractmethod
    def dismiss_keyguard(self, request: systemserver_protos.window_pb2.KeyguardRequest) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_screen_on(self, request: systemserver_protos.window_pb2.ScreenPower) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_window_state(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.window_pb2.WindowState | Awaitable[systemserver_protos.window_pb2.WindowState]: ...

    @abstractmethod
    def register_window_listener(self, request: systemserver_protos.common_pb2.ListenerRegistration) -> None | Awaitable[None]: ...

_WindowListener = systemserver_protos.window_pb2.DESCRIPTOR.services_by_name['WindowListener'].methods_by_name
_WindowListener_OnWindowStateChanged = Method(_WindowListener['OnWindowStateChanged'], systemserver_protos.window_pb2.WindowState, google.protobuf.empty_pb2.Empty)


class WindowListenerProxy(Proxy):
    async def on_window_state_changed(self, *, current_user_id: int | None = None, switching: bool | None = None, frozen: bool | None = None, keyguard_showing: bool | None = None, thawed_switch_id: int | None = None, home_user_id: int | None = None, lock_count: int | None = None, screen_off_since_ns: int | None = None, other_displays: Iterable[systemserver_protos.visibility_pb2.UserDisplay] | None = None) -> None:
        await self._remote.call(_WindowListener_OnWindowStateChanged, {'current_user_id': current_user_id, 'switching': switching, 'frozen': frozen, 'keyguard_showing': keyguard_showing, 'thawed_switch_id': thawed_switch_id, 'home_user_id': home_user_id, 'lock_count': lock_count, 'screen_off_since_ns': screen_off_since_ns, 'other_displays': other_displays})


class WindowListenerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_WindowListener_OnWindowStateChanged,)

    @abstractmethod
    def on_window_state_changed(self, request: systemserver_protos.window_pb2.WindowState) -> None | Awaitable[None]: ...
