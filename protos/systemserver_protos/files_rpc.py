# Generated from systemserver_protos/files.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.files_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_DeviceFiles = systemserver_protos.files_pb2.DESCRIPTOR.services_by_name['DeviceFiles'].methods_by_name
_DeviceFiles_StatPath = Method(_DeviceFiles['StatPath'], systemserver_protos.files_pb2.DevicePath, systemserver_protos.files_pb2.FileEntry)
_DeviceFiles_ListDirectory = Method(_DeviceFiles['ListDirectory'], systemserver_protos.files_pb2.DevicePath, systemserver_protos.files_pb2.FileEntries)
_DeviceFiles_ReadPiece = Method(_DeviceFiles['ReadPiece'], systemserver_protos.files_pb2.FilePiece, systemserver_protos.files_pb2.FilePiece)
_DeviceFiles_WritePiece = Method(_DeviceFiles['WritePiece'], systemserver_protos.files_pb2.FilePiece, google.protobuf.empty_pb2.Empty)
_DeviceFiles_MakeDirectory = Method(_DeviceFiles['MakeDirectory'], systemserver_protos.files_pb2.DevicePath, google.protobuf.empty_pb2.Empty)
_DeviceFiles_RemovePath = Method(_DeviceFiles['RemovePath'], systemserver_protos.files_pb2.DevicePath, google.protobuf.empty_pb2.Empty)


class DeviceFilesProxy(Proxy):
    async def stat_path(self, *, path: str | None = None, after: str | None = None) -> systemserver_protos.files_pb2.FileEntry:
        return await self._remote.call(_DeviceFiles_StatPath, {'path': path, 'after': after})

    async def list_directory(self, *, path: str | None = None, after: str | None = None) -> systemserver_protos.files_pb2.FileEntries:
        return await self._remote.call(_DeviceFiles_ListDirectory, {'path': path, 'after': after})

    async def read_piece(self, *, path: str | None = None, transfer_id: int | None = None, offset: int | None = None, content: bytes | None = None, is_last: bool | None = None, append: bool | None = None) -> systemserver_protos.files_pb2.FilePiece:
        return await self._remote.call(_DeviceFiles_ReadPiece, {'path': path, 'transfer_id': transfer_id, 'offset': offset, 'content': content, 'is_last': is_last, 'append': append})

    async def write_piece(self, *, path: str | None = None, transfer_id: int | None = None, offset: int | None = None, content: bytes | None = None, is_last: bool | None = None, append: bool | None = None) -> None:
        await self._remote.call(_DeviceFiles_WritePiece, {'path': path, 'transfer_id': transfer_id, 'offset': offset, 'content': content, 'is_last': is_last, 'append': append})

    async def make_directory(self, *, path: str | None = None, after: str | None = None) -> None:
        await self._remote.call(_DeviceFiles_MakeDirectory, {'path': path, 'after': after})

    async def remove_path(self, *, path: str | None = None, after: str | None = None) -> None:
        await self._remote.call(_DeviceFiles_RemovePath, {'path': path, 'after': after})


class DeviceFilesServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_DeviceFiles_StatPath, _DeviceFiles_ListDirectory, _DeviceFiles_ReadPiece, _DeviceFiles_WritePiece, _DeviceFiles_MakeDirectory, _DeviceFiles_RemovePath,)

    @abstractmethod
    def stat_path(self, request: systemserver_protos.files_pb2.DevicePath) -> systemserver_protos.files_pb2.FileEntry | Awaitable[systemserver_protos.files_pb2.FileEntry]: ...

    @abstractmethod
    def list_directory(self, request: systemserver_protos.files_pb2.DevicePath) -> systemserver_protos.files_pb2.FileEntries | Awaitable[systemserver_protos.files_pb2.FileEntries]: ...

    @abstractmethod
    def read_piece(self, request: systemserver_protos.files_pb2.FilePiece) -> systemserver_protos.files_pb2.FilePiece | Awaitable[systemserver_protos.files_pb2.FilePiece]: ...

    @abstractmethod
    def write_piece(self, request: systemserver_protos.files_pb2.FilePiece) -> None | Awaitable[None]: ...

    @abstractmethod
    def make_directory(self, request: systemserver_protos.files_pb2.DevicePath) -> None | Awaitable[None]: ...

    @abstractmethod
    def remove_path(self, request: systemserver_protos.files_pb2.DevicePath) -> None | Awaitable[None]: ...
