from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import binder_pb2 as _binder_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Outcome(_message.Message):
    __slots__ = ("error", "result")
    ERROR_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    error: _binder_pb2.Error
    result: BroadcastResult
    def __init__(self, error: _Optional[_Union[_binder_pb2.Error, _Mapping]] = ..., result: _Optional[_Union[BroadcastResult, _Mapping]] = ...) -> None: ...

class UserId(_message.Message):
    __slots__ = ("user_id",)
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    def __init__(self, user_id: _Optional[int] = ...) -> None: ...

class UserKey(_message.Message):
    __slots__ = ("user_id", "serial")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    serial: int
    def __init__(self, user_id: _Optional[int] = ..., serial: _Optional[int] = ...) -> None: ...

class UserOperation(_message.Message):
    __slots__ = ("user_id", "listener")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    LISTENER_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    listener: _binder_pb2.BinderRef
    def __init__(self, user_id: _Optional[int] = ..., listener: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ...) -> None: ...

class ListenerRegistration(_message.Message):
    __slots__ = ("name", "listener")
    NAME_FIELD_NUMBER: _ClassVar[int]
    LISTENER_FIELD_NUMBER: _ClassVar[int]
    name: str
    listener: _binder_pb2.BinderRef
    def __init__(self, name: _Optional[str] = ..., listener: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ...) -> None: ...

class RegistrationName(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class Extra(_message.Message):
    __slots__ = ("key", "string_value", "int_value", "bool_value", "float_value")
    KEY_FIELD_NUMBER: _ClassVar[int]
    STRING_VALUE_FIELD_NUMBER: _ClassVar[int]
    INT_VALUE_FIELD_NUMBER: _ClassVar[int]
    BOOL_VALUE_FIELD_NUMBER: _ClassVar[int]
    FLOAT_VALUE_FIELD_NUMBER: _ClassVar[int]
    key: str
    string_value: str
    int_value: int
    bool_value: bool
    float_value: float
    def __init__(self, key: _Optional[str] = ..., string_value: _Optional[str] = ..., int_value: _Optional[int] = ..., bool_value: _Optional[bool] = ..., float_value: _Optional[float] = ...) -> None: ...

class BroadcastResult(_message.Message):
    __slots__ = ("code", "data", "extras", "aborted")
    CODE_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_FIELD_NUMBER: _ClassVar[int]
    ABORTED_FIELD_NUMBER: _ClassVar[int]
    code: int
    data: str
    extras: _containers.RepeatedCompositeFieldContainer[Extra]
    aborted: bool
    def __init__(self, code: _Optional[int] = ..., data: _Optional[str] = ..., extras: _Optional[_Iterable[_Union[Extra, _Mapping]]] = ..., aborted: _Optional[bool] = ...) -> None: ...
