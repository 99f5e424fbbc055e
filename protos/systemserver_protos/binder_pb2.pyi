from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ErrorKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ERROR_KIND_UNSPECIFIED: _ClassVar[ErrorKind]
    ERROR_KIND_SECURITY: _ClassVar[ErrorKind]
    ERROR_KIND_ILLEGAL_ARGUMENT: _ClassVar[ErrorKind]
    ERROR_KIND_ILLEGAL_STATE: _ClassVar[ErrorKind]
    ERROR_KIND_UNSUPPORTED_OPERATION: _ClassVar[ErrorKind]
    ERROR_KIND_SERVICE_SPECIFIC: _ClassVar[ErrorKind]
    ERROR_KIND_DEAD_OBJECT: _ClassVar[ErrorKind]
    ERROR_KIND_TRANSACTION_TOO_LARGE: _ClassVar[ErrorKind]
    ERROR_KIND_DISK: _ClassVar[ErrorKind]
    ERROR_KIND_DISK_FULL: _ClassVar[ErrorKind]
    ERROR_KIND_OPERATION_CANCELLED: _ClassVar[ErrorKind]
    ERROR_KIND_TIMED_OUT: _ClassVar[ErrorKind]
    ERROR_KIND_DEVICE: _ClassVar[ErrorKind]
    ERROR_KIND_INJECTED_FAULT: _ClassVar[ErrorKind]
ERROR_KIND_UNSPECIFIED: ErrorKind
ERROR_KIND_SECURITY: ErrorKind
ERROR_KIND_ILLEGAL_ARGUMENT: ErrorKind
ERROR_KIND_ILLEGAL_STATE: ErrorKind
ERROR_KIND_UNSUPPORTED_OPERATION: ErrorKind
ERROR_KIND_SERVICE_SPECIFIC: ErrorKind
ERROR_KIND_DEAD_OBJECT: ErrorKind
ERROR_KIND_TRANSACTION_TOO_LARGE: ErrorKind
ERROR_KIND_DISK: ErrorKind
ERROR_KIND_DISK_FULL: ErrorKind
ERROR_KIND_OPERATION_CANCELLED: ErrorKind
ERROR_KIND_TIMED_OUT: ErrorKind
ERROR_KIND_DEVICE: ErrorKind
ERROR_KIND_INJECTED_FAULT: ErrorKind

class Frame(_message.Message):
    __slots__ = ("hello", "call", "reply", "flush")
    HELLO_FIELD_NUMBER: _ClassVar[int]
    CALL_FIELD_NUMBER: _ClassVar[int]
    REPLY_FIELD_NUMBER: _ClassVar[int]
    FLUSH_FIELD_NUMBER: _ClassVar[int]
    hello: Hello
    call: Call
    reply: Reply
    flush: Flush
    def __init__(self, hello: _Optional[_Union[Hello, _Mapping]] = ..., call: _Optional[_Union[Call, _Mapping]] = ..., reply: _Optional[_Union[Reply, _Mapping]] = ..., flush: _Optional[_Union[Flush, _Mapping]] = ...) -> None: ...

class Hello(_message.Message):
    __slots__ = ("token", "client_name", "pid", "incarnation", "link_number")
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    CLIENT_NAME_FIELD_NUMBER: _ClassVar[int]
    PID_FIELD_NUMBER: _ClassVar[int]
    INCARNATION_FIELD_NUMBER: _ClassVar[int]
    LINK_NUMBER_FIELD_NUMBER: _ClassVar[int]
    token: str
    client_name: str
    pid: int
    incarnation: int
    link_number: int
    def __init__(self, token: _Optional[str] = ..., client_name: _Optional[str] = ..., pid: _Optional[int] = ..., incarnation: _Optional[int] = ..., link_number: _Optional[int] = ...) -> None: ...

class Call(_message.Message):
    __slots__ = ("id", "object_id", "method", "request", "event_id", "clock", "waiting_calls", "token")
    ID_FIELD_NUMBER: _ClassVar[int]
    OBJECT_ID_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    EVENT_ID_FIELD_NUMBER: _ClassVar[int]
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    WAITING_CALLS_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    id: int
    object_id: int
    method: str
    request: bytes
    event_id: str
    clock: int
    waiting_calls: _containers.RepeatedScalarFieldContainer[str]
    token: str
    def __init__(self, id: _Optional[int] = ..., object_id: _Optional[int] = ..., method: _Optional[str] = ..., request: _Optional[bytes] = ..., event_id: _Optional[str] = ..., clock: _Optional[int] = ..., waiting_calls: _Optional[_Iterable[str]] = ..., token: _Optional[str] = ...) -> None: ...

class Reply(_message.Message):
    __slots__ = ("id", "response", "error", "event_id", "clock")
    ID_FIELD_NUMBER: _ClassVar[int]
    RESPONSE_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    EVENT_ID_FIELD_NUMBER: _ClassVar[int]
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    id: int
    response: bytes
    error: Error
    event_id: str
    clock: int
    def __init__(self, id: _Optional[int] = ..., response: _Optional[bytes] = ..., error: _Optional[_Union[Error, _Mapping]] = ..., event_id: _Optional[str] = ..., clock: _Optional[int] = ...) -> None: ...

class Flush(_message.Message):
    __slots__ = ("id",)
    ID_FIELD_NUMBER: _ClassVar[int]
    id: int
    def __init__(self, id: _Optional[int] = ...) -> None: ...

class Error(_message.Message):
    __slots__ = ("kind", "message", "code")
    KIND_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    CODE_FIELD_NUMBER: _ClassVar[int]
    kind: ErrorKind
    message: str
    code: int
    def __init__(self, kind: _Optional[_Union[ErrorKind, str]] = ..., message: _Optional[str] = ..., code: _Optional[int] = ...) -> None: ...

class BinderRef(_message.Message):
    __slots__ = ("id",)
    ID_FIELD_NUMBER: _ClassVar[int]
    id: int
    def __init__(self, id: _Optional[int] = ...) -> None: ...

class Claims(_message.Message):
    __slots__ = ("uid", "process", "permissions")
    UID_FIELD_NUMBER: _ClassVar[int]
    PROCESS_FIELD_NUMBER: _ClassVar[int]
    PERMISSIONS_FIELD_NUMBER: _ClassVar[int]
    uid: int
    process: str
    permissions: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, uid: _Optional[int] = ..., process: _Optional[str] = ..., permissions: _Optional[_Iterable[str]] = ...) -> None: ...
