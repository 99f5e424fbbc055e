from systemserver_protos import intent_pb2 as _intent_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ActivityQuery(_message.Message):
    __slots__ = ("intent", "user_id", "asker_uid")
    INTENT_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    ASKER_UID_FIELD_NUMBER: _ClassVar[int]
    intent: _intent_pb2.Intent
    user_id: int
    asker_uid: int
    def __init__(self, intent: _Optional[_Union[_intent_pb2.Intent, _Mapping]] = ..., user_id: _Optional[int] = ..., asker_uid: _Optional[int] = ...) -> None: ...

class ResolvedActivity(_message.Message):
    __slots__ = ("user_id", "package", "component")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    component: str
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., component: _Optional[str] = ...) -> None: ...
