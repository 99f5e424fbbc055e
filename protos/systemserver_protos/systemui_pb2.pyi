from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import options_pb2 as _options_pb2
from systemserver_protos import window_pb2 as _window_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SwitchingDialog(_message.Message):
    __slots__ = ("switch_id", "user_id", "user_name")
    SWITCH_ID_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    USER_NAME_FIELD_NUMBER: _ClassVar[int]
    switch_id: int
    user_id: int
    user_name: str
    def __init__(self, switch_id: _Optional[int] = ..., user_id: _Optional[int] = ..., user_name: _Optional[str] = ...) -> None: ...

class Screen(_message.Message):
    __slots__ = ("current_user_id", "dialog", "keyguard_showing", "users")
    CURRENT_USER_ID_FIELD_NUMBER: _ClassVar[int]
    DIALOG_FIELD_NUMBER: _ClassVar[int]
    KEYGUARD_SHOWING_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    current_user_id: int
    dialog: str
    keyguard_showing: bool
    users: _containers.RepeatedCompositeFieldContainer[SwitcherRow]
    def __init__(self, current_user_id: _Optional[int] = ..., dialog: _Optional[str] = ..., keyguard_showing: _Optional[bool] = ..., users: _Optional[_Iterable[_Union[SwitcherRow, _Mapping]]] = ...) -> None: ...

class SwitcherRow(_message.Message):
    __slots__ = ("user_id", "name", "guest")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    GUEST_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    name: str
    guest: bool
    def __init__(self, user_id: _Optional[int] = ..., name: _Optional[str] = ..., guest: _Optional[bool] = ...) -> None: ...
