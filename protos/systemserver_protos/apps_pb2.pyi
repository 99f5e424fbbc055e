from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import app_info_pb2 as _app_info_pb2
from systemserver_protos import intent_pb2 as _intent_pb2
from systemserver_protos import options_pb2 as _options_pb2
from systemserver_protos import resolution_pb2 as _resolution_pb2
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class StartActivityRequest(_message.Message):
    __slots__ = ("intent", "user_id")
    INTENT_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    intent: _intent_pb2.Intent
    user_id: int
    def __init__(self, intent: _Optional[_Union[_intent_pb2.Intent, _Mapping]] = ..., user_id: _Optional[int] = ...) -> None: ...

class StartedActivity(_message.Message):
    __slots__ = ("activity", "is_cold", "was_running")
    ACTIVITY_FIELD_NUMBER: _ClassVar[int]
    IS_COLD_FIELD_NUMBER: _ClassVar[int]
    WAS_RUNNING_FIELD_NUMBER: _ClassVar[int]
    activity: _resolution_pb2.ResolvedActivity
    is_cold: bool
    was_running: bool
    def __init__(self, activity: _Optional[_Union[_resolution_pb2.ResolvedActivity, _Mapping]] = ..., is_cold: _Optional[bool] = ..., was_running: _Optional[bool] = ...) -> None: ...
