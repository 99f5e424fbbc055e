from systemserver_protos import binder_pb2 as _binder_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class FaultRule(_message.Message):
    __slots__ = ("id", "text", "action", "duration_s", "victim", "error", "at", "when", "caller", "callee", "method", "user_id", "path", "chance", "nth", "times")
    ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    ACTION_FIELD_NUMBER: _ClassVar[int]
    DURATION_S_FIELD_NUMBER: _ClassVar[int]
    VICTIM_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    AT_FIELD_NUMBER: _ClassVar[int]
    WHEN_FIELD_NUMBER: _ClassVar[int]
    CALLER_FIELD_NUMBER: _ClassVar[int]
    CALLEE_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    CHANCE_FIELD_NUMBER: _ClassVar[int]
    NTH_FIELD_NUMBER: _ClassVar[int]
    TIMES_FIELD_NUMBER: _ClassVar[int]
    id: int
    text: str
    action: str
    duration_s: float
    victim: str
    error: _binder_pb2.Error
    at: str
    when: str
    caller: str
    callee: str
    method: str
    user_id: int
    path: str
    chance: float
    nth: int
    times: int
    def __init__(self, id: _Optional[int] = ..., text: _Optional[str] = ..., action: _Optional[str] = ..., duration_s: _Optional[float] = ..., victim: _Optional[str] = ..., error: _Optional[_Union[_binder_pb2.Error, _Mapping]] = ..., at: _Optional[str] = ..., when: _Optional[str] = ..., caller: _Optional[str] = ..., callee: _Optional[str] = ..., method: _Optional[str] = ..., user_id: _Optional[int] = ..., path: _Optional[str] = ..., chance: _Optional[float] = ..., nth: _Optional[int] = ..., times: _Optional[int] = ...) -> None: ...

class FaultRules(_message.Message):
    __slots__ = ("version", "rules")
    VERSION_FIELD_NUMBER: _ClassVar[int]
    RULES_FIELD_NUMBER: _ClassVar[int]
    version: int
    rules: _containers.RepeatedCompositeFieldContainer[FaultRule]
    def __init__(self, version: _Optional[int] = ..., rules: _Optional[_Iterable[_Union[FaultRule, _Mapping]]] = ...) -> None: ...

class FaultText(_message.Message):
    __slots__ = ("text",)
    TEXT_FIELD_NUMBER: _ClassVar[int]
    text: str
    def __init__(self, text: _Optional[str] = ...) -> None: ...

class FaultId(_message.Message):
    __slots__ = ("id",)
    ID_FIELD_NUMBER: _ClassVar[int]
    id: int
    def __init__(self, id: _Optional[int] = ...) -> None: ...

class FaultStatus(_message.Message):
    __slots__ = ("id", "text", "fired", "spent")
    ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    FIRED_FIELD_NUMBER: _ClassVar[int]
    SPENT_FIELD_NUMBER: _ClassVar[int]
    id: int
    text: str
    fired: int
    spent: bool
    def __init__(self, id: _Optional[int] = ..., text: _Optional[str] = ..., fired: _Optional[int] = ..., spent: _Optional[bool] = ...) -> None: ...

class FaultStatusList(_message.Message):
    __slots__ = ("rules",)
    RULES_FIELD_NUMBER: _ClassVar[int]
    rules: _containers.RepeatedCompositeFieldContainer[FaultStatus]
    def __init__(self, rules: _Optional[_Iterable[_Union[FaultStatus, _Mapping]]] = ...) -> None: ...

class FaultPoint(_message.Message):
    __slots__ = ("rule_ids", "caller", "interface", "method", "call_event_id", "cause_event_id", "clock")
    RULE_IDS_FIELD_NUMBER: _ClassVar[int]
    CALLER_FIELD_NUMBER: _ClassVar[int]
    INTERFACE_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    CALL_EVENT_ID_FIELD_NUMBER: _ClassVar[int]
    CAUSE_EVENT_ID_FIELD_NUMBER: _ClassVar[int]
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    rule_ids: _containers.RepeatedScalarFieldContainer[int]
    caller: str
    interface: str
    method: str
    call_event_id: str
    cause_event_id: str
    clock: int
    def __init__(self, rule_ids: _Optional[_Iterable[int]] = ..., caller: _Optional[str] = ..., interface: _Optional[str] = ..., method: _Optional[str] = ..., call_event_id: _Optional[str] = ..., cause_event_id: _Optional[str] = ..., clock: _Optional[int] = ...) -> None: ...

class Verdict(_message.Message):
    __slots__ = ("delay_s", "drop", "error", "event_id", "clock")
    DELAY_S_FIELD_NUMBER: _ClassVar[int]
    DROP_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    EVENT_ID_FIELD_NUMBER: _ClassVar[int]
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    delay_s: float
    drop: bool
    error: _binder_pb2.Error
    event_id: str
    clock: int
    def __init__(self, delay_s: _Optional[float] = ..., drop: _Optional[bool] = ..., error: _Optional[_Union[_binder_pb2.Error, _Mapping]] = ..., event_id: _Optional[str] = ..., clock: _Optional[int] = ...) -> None: ...
