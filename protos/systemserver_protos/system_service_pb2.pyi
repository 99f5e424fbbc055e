from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class BootPhase(_message.Message):
    __slots__ = ("phase",)
    PHASE_FIELD_NUMBER: _ClassVar[int]
    phase: int
    def __init__(self, phase: _Optional[int] = ...) -> None: ...

class UserSwitch(_message.Message):
    __slots__ = ("from_user_id", "user_id", "serial")
    FROM_USER_ID_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    from_user_id: int
    user_id: int
    serial: int
    def __init__(self, from_user_id: _Optional[int] = ..., user_id: _Optional[int] = ..., serial: _Optional[int] = ...) -> None: ...

class UserCompletedEvent(_message.Message):
    __slots__ = ("user_id", "serial", "events")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    serial: int
    events: int
    def __init__(self, user_id: _Optional[int] = ..., serial: _Optional[int] = ..., events: _Optional[int] = ...) -> None: ...

class DumpRequest(_message.Message):
    __slots__ = ("args",)
    ARGS_FIELD_NUMBER: _ClassVar[int]
    args: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, args: _Optional[_Iterable[str]] = ...) -> None: ...

class DumpText(_message.Message):
    __slots__ = ("text",)
    TEXT_FIELD_NUMBER: _ClassVar[int]
    text: str
    def __init__(self, text: _Optional[str] = ...) -> None: ...

class Facts(_message.Message):
    __slots__ = ("json",)
    JSON_FIELD_NUMBER: _ClassVar[int]
    json: str
    def __init__(self, json: _Optional[str] = ...) -> None: ...
