# Generated from systemserver_protos/clipboard.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.clipboard_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_ClipboardManager = systemserver_protos.clipboard_pb2.DESCRIPTOR.services_by_name['ClipboardManager'].methods_by_name
_ClipboardManager_SetPrimaryClip = Method(_ClipboardManager['SetPrimaryClip'], systemserver_protos.clipboard_pb2.PrimaryClip, google.protobuf.empty_pb2.Empty)
_ClipboardManager_GetPrimaryClip = Method(_ClipboardManager['GetPrimaryClip'], systemserver_protos.clipboard_pb2.ClipboardUser, systemserver_protos.clipboard_pb2.PrimaryClip)


class ClipboardManagerProxy(Proxy):
    async def set_primary_clip(self, *, user_id: int | None = None, text: str | None = None) -> None:
        await self._remote.call(_ClipboardManager_SetPrimaryClip, {'user_id': user_id, 'text': text})

    async def get_primary_clip(self, *, user_id: int | None = None) -> systemserver_protos.clipboard_pb2.PrimaryClip:
        return await self._remote.call(_ClipboardManager_GetPrimaryClip, {'user_id': user_id})


class ClipboardManagerServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_ClipboardManager_SetPrimaryClip, _ClipboardManager_GetPrimaryClip,)

    @abstractmethod
    def set_primary_clip(self, request: systemserver_protos.clipboard_pb2.PrimaryClip) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_primary_clip(self, request: systemserver_protos.clipboard_pb2.ClipboardUser) -> systemserver_protos.clipboard_pb2.PrimaryClip | Awaitable[systemserver_protos.clipboard_pb2.PrimaryClip]: ...
