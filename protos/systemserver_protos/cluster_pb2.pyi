from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class JoinRequest(_message.Message):
    __slots__ = ("name", "version", "lease_id", "directory_id", "host_boot_id", "pid")
    NAME_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    LEASE_ID_FIELD_NUMBER: _ClassVar[int]
    DIRECTORY_ID_FIELD_NUMBER: _ClassVar[int]
    HOST_BOOT_ID_FIELD_NUMBER: _ClassVar[int]
    PID_FIELD_NUMBER: _ClassVar[int]
    name: str
    version: str
    lease_id: str
    directory_id: str
    host_boot_id: str
    pid: int
    def __init__(self, name: _Optional[str] = ..., version: _Optional[str] = ..., lease_id: _Optional[str] = ..., directory_id: _Optional[str] = ..., host_boot_id: _Optional[str] = ..., pid: _Optional[int] = ...) -> None: ...

class AdmitRequest(_message.Message):
    __slots__ = ("version", "lease_id")
    VERSION_FIELD_NUMBER: _ClassVar[int]
    LEASE_ID_FIELD_NUMBER: _ClassVar[int]
    version: str
    lease_id: str
    def __init__(self, version: _Optional[str] = ..., lease_id: _Optional[str] = ...) -> None: ...

class Admission(_message.Message):
    __slots__ = ("waiting_for", "name", "run_id", "uptime_ns", "lease_s", "addresses", "held", "brief")
    class AddressesEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    class HeldEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: int
        def __init__(self, key: _Optional[str] = ..., value: _Optional[int] = ...) -> None: ...
    WAITING_FOR_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    RUN_ID_FIELD_NUMBER: _ClassVar[int]
    UPTIME_NS_FIELD_NUMBER: _ClassVar[int]
    LEASE_S_FIELD_NUMBER: _ClassVar[int]
    ADDRESSES_FIELD_NUMBER: _ClassVar[int]
    HELD_FIELD_NUMBER: _ClassVar[int]
    BRIEF_FIELD_NUMBER: _ClassVar[int]
    waiting_for: str
    name: str
    run_id: str
    uptime_ns: int
    lease_s: float
    addresses: _containers.ScalarMap[str, str]
    held: _containers.ScalarMap[str, int]
    brief: bytes
    def __init__(self, waiting_for: _Optional[str] = ..., name: _Optional[str] = ..., run_id: _Optional[str] = ..., uptime_ns: _Optional[int] = ..., lease_s: _Optional[float] = ..., addresses: _Optional[_Mapping[str, str]] = ..., held: _Optional[_Mapping[str, int]] = ..., brief: _Optional[bytes] = ...) -> None: ...

class Renewal(_message.Message):
    __slots__ = ("name", "run_id", "lease_id", "chunks", "gathered", "has_more", "farewell")
    NAME_FIELD_NUMBER: _ClassVar[int]
    RUN_ID_FIELD_NUMBER: _ClassVar[int]
    LEASE_ID_FIELD_NUMBER: _ClassVar[int]
    CHUNKS_FIELD_NUMBER: _ClassVar[int]
    GATHERED_FIELD_NUMBER: _ClassVar[int]
    HAS_MORE_FIELD_NUMBER: _ClassVar[int]
    FAREWELL_FIELD_NUMBER: _ClassVar[int]
    name: str
    run_id: str
    lease_id: str
    chunks: _containers.RepeatedCompositeFieldContainer[TraceChunk]
    gathered: int
    has_more: bool
    farewell: Farewell
    def __init__(self, name: _Optional[str] = ..., run_id: _Optional[str] = ..., lease_id: _Optional[str] = ..., chunks: _Optional[_Iterable[_Union[TraceChunk, _Mapping]]] = ..., gathered: _Optional[int] = ..., has_more: _Optional[bool] = ..., farewell: _Optional[_Union[Farewell, _Mapping]] = ...) -> None: ...

class Farewell(_message.Message):
    __slots__ = ("description", "was_killed", "lost_power")
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    WAS_KILLED_FIELD_NUMBER: _ClassVar[int]
    LOST_POWER_FIELD_NUMBER: _ClassVar[int]
    description: str
    was_killed: bool
    lost_power: bool
    def __init__(self, description: _Optional[str] = ..., was_killed: _Optional[bool] = ..., lost_power: _Optional[bool] = ...) -> None: ...

class Extension(_message.Message):
    __slots__ = ("is_over", "gathering")
    IS_OVER_FIELD_NUMBER: _ClassVar[int]
    GATHERING_FIELD_NUMBER: _ClassVar[int]
    is_over: bool
    gathering: int
    def __init__(self, is_over: _Optional[bool] = ..., gathering: _Optional[int] = ...) -> None: ...

class TraceChunk(_message.Message):
    __slots__ = ("file", "offset", "content")
    FILE_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    file: str
    offset: int
    content: bytes
    def __init__(self, file: _Optional[str] = ..., offset: _Optional[int] = ..., content: _Optional[bytes] = ...) -> None: ...

class TraceRequest(_message.Message):
    __slots__ = ("run_id", "held")
    class HeldEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: int
        def __init__(self, key: _Optional[str] = ..., value: _Optional[int] = ...) -> None: ...
    RUN_ID_FIELD_NUMBER: _ClassVar[int]
    HELD_FIELD_NUMBER: _ClassVar[int]
    run_id: str
    held: _containers.ScalarMap[str, int]
    def __init__(self, run_id: _Optional[str] = ..., held: _Optional[_Mapping[str, int]] = ...) -> None: ...

class TraceChunks(_message.Message):
    __slots__ = ("chunks", "has_more", "gone")
    CHUNKS_FIELD_NUMBER: _ClassVar[int]
    HAS_MORE_FIELD_NUMBER: _ClassVar[int]
    GONE_FIELD_NUMBER: _ClassVar[int]
    chunks: _containers.RepeatedCompositeFieldContainer[TraceChunk]
    has_more: bool
    gone: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, chunks: _Optional[_Iterable[_Union[TraceChunk, _Mapping]]] = ..., has_more: _Optional[bool] = ..., gone: _Optional[_Iterable[str]] = ...) -> None: ...
