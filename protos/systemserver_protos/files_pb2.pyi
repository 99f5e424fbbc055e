from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DevicePath(_message.Message):
    __slots__ = ("path", "after")
    PATH_FIELD_NUMBER: _ClassVar[int]
    AFTER_FIELD_NUMBER: _ClassVar[int]
    path: str
    after: str
    def __init__(self, path: _Optional[str] = ..., after: _Optional[str] = ...) -> None: ...

class FileEntry(_message.Message):
    __slots__ = ("name", "mode", "size", "modified_s", "owner")
    NAME_FIELD_NUMBER: _ClassVar[int]
    MODE_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    MODIFIED_S_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_NUMBER: _ClassVar[int]
    name: str
    mode: int
    size: int
    modified_s: int
    owner: str
    def __init__(self, name: _Optional[str] = ..., mode: _Optional[int] = ..., size: _Optional[int] = ..., modified_s: _Optional[int] = ..., owner: _Optional[str] = ...) -> None: ...

class FileEntries(_message.Message):
    __slots__ = ("entries", "has_more")
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    HAS_MORE_FIELD_NUMBER: _ClassVar[int]
    entries: _containers.RepeatedCompositeFieldContainer[FileEntry]
    has_more: bool
    def __init__(self, entries: _Optional[_Iterable[_Union[FileEntry, _Mapping]]] = ..., has_more: _Optional[bool] = ...) -> None: ...

class FilePiece(_message.Message):
    __slots__ = ("path", "transfer_id", "offset", "content", "is_last", "append")
    PATH_FIELD_NUMBER: _ClassVar[int]
    TRANSFER_ID_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    IS_LAST_FIELD_NUMBER: _ClassVar[int]
    APPEND_FIELD_NUMBER: _ClassVar[int]
    path: str
    transfer_id: int
    offset: int
    content: bytes
    is_last: bool
    append: bool
    def __init__(self, path: _Optional[str] = ..., transfer_id: _Optional[int] = ..., offset: _Optional[int] = ..., content: _Optional[bytes] = ..., is_last: _Optional[bool] = ..., append: _Optional[bool] = ...) -> None: ...
