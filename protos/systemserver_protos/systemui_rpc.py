# Generated from systemserver_protos/systemui.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable

import google.protobuf.empty_pb2
import systemserver_protos.systemui_pb2
import systemserver_protos.window_pb2
from systemserver_protos.rpc import Method, Proxy, Servicer

_SystemUi = systemserver_protos.systemui_pb2.DESCRIPTOR.services_by_name['SystemUi'].methods_by_name
_SystemUi_ShowUserSwitchingDialog = Method(_SystemUi['ShowUserSwitchingDialog'], systemserver_protos.systemui_pb2.SwitchingDialog, google.protobuf.empty_pb2.Empty)
_SystemUi_DismissUserSwitchingDialog = Method(_SystemUi['DismissUserSwitchingDialog'], systemserver_protos.window_pb2.SwitchId, google.protobuf.empty_pb2.Empty)
_SystemUi_GetScreen = Method(_SystemUi['GetScreen'], google.protobuf.empty_pb2.Empty, systemserver_protos.systemui_pb2.Screen)


class SystemUiProxy(Proxy):
    async def show_user_switching_dialog(self, *, switch_id: int | None = None, user_id: int | None = None, user_name: str | None = None) -> None:
        await self._remote.call(_SystemUi_ShowUserSwitchingDialog, {'switch_id': switch_id, 'user_id': user_id, 'user_name': user_name})

    async def dismiss_user_switching_dialog(self, *, switch_id: int | None = None) -> None:
        await self._remote.call(_SystemUi_DismissUserSwitchingDialog, {'switch_id': switch_id})

    async def get_screen(self) -> systemserver_protos.systemui_pb2.Screen:
        return await self._remote.call(_SystemUi_GetScreen, {})


class SystemUiServicer(Servicer, ABC):
    INTERFACE_METHODS = (_SystemUi_ShowUserSwitchingDialog, _SystemUi_DismissUserSwitchingDialog, _SystemUi_GetScreen,)

    @abstractmethod
    def show_user_switching_dialog(self, request: systemserver_protos.systemui_pb2.SwitchingDialog) -> None | Awaitable[None]: ...

    @abstractmethod
    def dismiss_user_switching_dialog(self, request: systemserver_protos.window_pb2.SwitchId) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_screen(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.systemui_pb2.Screen | Awaitable[systemserver_protos.systemui_pb2.Screen]: ...
