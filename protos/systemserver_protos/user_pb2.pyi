from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class UserInfo(_message.Message):
    __slots__ = ("id", "serial", "name", "type", "flags", "created_ms", "last_logged_in_ms", "last_logged_in_fingerprint", "partial")
    ID_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    CREATED_MS_FIELD_NUMBER: _ClassVar[int]
    LAST_LOGGED_IN_MS_FIELD_NUMBER: _ClassVar[int]
    LAST_LOGGED_IN_FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    PARTIAL_FIELD_NUMBER: _ClassVar[int]
    id: int
    serial: int
    name: str
    type: str
    flags: int
    created_ms: int
    last_logged_in_ms: int
    last_logged_in_fingerprint: str
    partial: bool
    def __init__(self, id: _Optional[int] = ..., serial: _Optional[int] = ..., name: _Optional[str] = ..., type: _Optional[str] = ..., flags: _Optional[int] = ..., created_ms: _Optional[int] = ..., last_logged_in_ms: _Optional[int] = ..., last_logged_in_fingerprint: _Optional[str] = ..., partial: _Optional[bool] = ...) -> None: ...

class CreateUserRequest(_message.Message):
    __slots__ = ("name", "type", "flags")
    NAME_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    name: str
    type: str
    flags: int
    def __init__(self, name: _Optional[str] = ..., type: _Optional[str] = ..., flags: _Optional[int] = ...) -> None: ...

class GetUsersRequest(_message.Message):
    __slots__ = ("include_partial",)
    INCLUDE_PARTIAL_FIELD_NUMBER: _ClassVar[int]
    include_partial: bool
    def __init__(self, include_partial: _Optional[bool] = ...) -> None: ...

class UserList(_message.Message):
    __slots__ = ("users",)
    USERS_FIELD_NUMBER: _ClassVar[int]
    users: _containers.RepeatedCompositeFieldContainer[UserInfo]
    def __init__(self, users: _Optional[_Iterable[_Union[UserInfo, _Mapping]]] = ...) -> None: ...
