from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Visibility(_message.Message):
    __slots__ = ("users", "displays")
    USERS_FIELD_NUMBER: _ClassVar[int]
    DISPLAYS_FIELD_NUMBER: _ClassVar[int]
    users: _containers.RepeatedCompositeFieldContainer[UserDisplay]
    displays: _containers.RepeatedCompositeFieldContainer[Display]
    def __init__(self, users: _Optional[_Iterable[_Union[UserDisplay, _Mapping]]] = ..., displays: _Optional[_Iterable[_Union[Display, _Mapping]]] = ...) -> None: ...

class UserDisplay(_message.Message):
    __slots__ = ("user_id", "display_id")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    DISPLAY_ID_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    display_id: int
    def __init__(self, user_id: _Optional[int] = ..., display_id: _Optional[int] = ...) -> None: ...

class Display(_message.Message):
    __slots__ = ("display_id", "user_id", "visible_user_ids")
    DISPLAY_ID_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    VISIBLE_USER_IDS_FIELD_NUMBER: _ClassVar[int]
    display_id: int
    user_id: int
    visible_user_ids: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, display_id: _Optional[int] = ..., user_id: _Optional[int] = ..., visible_user_ids: _Optional[_Iterable[int]] = ...) -> None: ...
