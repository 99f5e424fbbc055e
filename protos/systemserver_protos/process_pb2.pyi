from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import faults_pb2 as _faults_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class WorkReport(_message.Message):
    __slots__ = ("items", "begun")
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    BEGUN_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[WorkItem]
    begun: int
    def __init__(self, items: _Optional[_Iterable[_Union[WorkItem, _Mapping]]] = ..., begun: _Optional[int] = ...) -> None: ...

class WorkItem(_message.Message):
    __slots__ = ("description", "age_s", "waiting_for", "is_handler")
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    AGE_S_FIELD_NUMBER: _ClassVar[int]
    WAITING_FOR_FIELD_NUMBER: _ClassVar[int]
    IS_HANDLER_FIELD_NUMBER: _ClassVar[int]
    description: str
    age_s: float
    waiting_for: str
    is_handler: bool
    def __init__(self, description: _Optional[str] = ..., age_s: _Optional[float] = ..., waiting_for: _Optional[str] = ..., is_handler: _Optional[bool] = ...) -> None: ...

class Barrier(_message.Message):
    __slots__ = ("clock",)
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    clock: int
    def __init__(self, clock: _Optional[int] = ...) -> None: ...
