from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class NotificationName(_message.Message):
    __slots__ = ("user_id", "id", "tag")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    TAG_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    id: int
    tag: str
    def __init__(self, user_id: _Optional[int] = ..., id: _Optional[int] = ..., tag: _Optional[str] = ...) -> None: ...

class NewNotification(_message.Message):
    __slots__ = ("name", "title", "text")
    NAME_FIELD_NUMBER: _ClassVar[int]
    TITLE_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    name: NotificationName
    title: str
    text: str
    def __init__(self, name: _Optional[_Union[NotificationName, _Mapping]] = ..., title: _Optional[str] = ..., text: _Optional[str] = ...) -> None: ...

class NotificationQuery(_message.Message):
    __slots__ = ("user_id",)
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    def __init__(self, user_id: _Optional[int] = ...) -> None: ...

class PostedNotification(_message.Message):
    __slots__ = ("user_id", "package", "id", "tag", "uid", "title", "text", "posted_ms")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    TAG_FIELD_NUMBER: _ClassVar[int]
    UID_FIELD_NUMBER: _ClassVar[int]
    TITLE_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    POSTED_MS_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    id: int
    tag: str
    uid: int
    title: str
    text: str
    posted_ms: int
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., id: _Optional[int] = ..., tag: _Optional[str] = ..., uid: _Optional[int] = ..., title: _Optional[str] = ..., text: _Optional[str] = ..., posted_ms: _Optional[int] = ...) -> None: ...

class UserNotifications(_message.Message):
    __slots__ = ("user", "unlocked", "notifications")
    USER_FIELD_NUMBER: _ClassVar[int]
    UNLOCKED_FIELD_NUMBER: _ClassVar[int]
    NOTIFICATIONS_FIELD_NUMBER: _ClassVar[int]
    user: _common_pb2.UserKey
    unlocked: bool
    notifications: _containers.RepeatedCompositeFieldContainer[PostedNotification]
    def __init__(self, user: _Optional[_Union[_common_pb2.UserKey, _Mapping]] = ..., unlocked: _Optional[bool] = ..., notifications: _Optional[_Iterable[_Union[PostedNotification, _Mapping]]] = ...) -> None: ...
