from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import intent_pb2 as _intent_pb2
from systemserver_protos import options_pb2 as _options_pb2
from systemserver_protos import visibility_pb2 as _visibility_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class WindowState(_message.Message):
    __slots__ = ("current_user_id", "switching", "frozen", "keyguard_showing", "thawed_switch_id", "home_user_id", "lock_count", "screen_off_since_ns", "other_displays")
    CURRENT_USER_ID_FIELD_NUMBER: _ClassVar[int]
    SWITCHING_FIELD_NUMBER: _ClassVar[int]
    FROZEN_FIELD_NUMBER: _ClassVar[int]
    KEYGUARD_SHOWING_FIELD_NUMBER: _ClassVar[int]
    THAWED_SWITCH_ID_FIELD_NUMBER: _ClassVar[int]
    HOME_USER_ID_FIELD_NUMBER: _ClassVar[int]
    LOCK_COUNT_FIELD_NUMBER: _ClassVar[int]
    SCREEN_OFF_SINCE_NS_FIELD_NUMBER: _ClassVar[int]
    OTHER_DISPLAYS_FIELD_NUMBER: _ClassVar[int]
    current_user_id: int
    switching: bool
    frozen: bool
    keyguard_showing: bool
    thawed_switch_id: int
    home_user_id: int
    lock_count: int
    screen_off_since_ns: int
    other_displays: _containers.RepeatedCompositeFieldContainer[_visibility_pb2.UserDisplay]
    def __init__(self, current_user_id: _Optional[int] = ..., switching: _Optional[bool] = ..., frozen: _Optional[bool] = ..., keyguard_showing: _Optional[bool] = ..., thawed_switch_id: _Optional[int] = ..., home_user_id: _Optional[int] = ..., lock_count: _Optional[int] = ..., screen_off_since_ns: _Optional[int] = ..., other_displays: _Optional[_Iterable[_Union[_visibility_pb2.UserDisplay, _Mapping]]] = ...) -> None: ...

class Task(_message.Message):
    __slots__ = ("user_id", "owner_id", "intent", "below")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    OWNER_ID_FIELD_NUMBER: _ClassVar[int]
    INTENT_FIELD_NUMBER: _ClassVar[int]
    BELOW_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    owner_id: int
    intent: _intent_pb2.Intent
    below: _containers.RepeatedCompositeFieldContainer[_intent_pb2.Intent]
    def __init__(self, user_id: _Optional[int] = ..., owner_id: _Optional[int] = ..., intent: _Optional[_Union[_intent_pb2.Intent, _Mapping]] = ..., below: _Optional[_Iterable[_Union[_intent_pb2.Intent, _Mapping]]] = ...) -> None: ...

class Tasks(_message.Message):
    __slots__ = ("tasks",)
    TASKS_FIELD_NUMBER: _ClassVar[int]
    tasks: _containers.RepeatedCompositeFieldContainer[Task]
    def __init__(self, tasks: _Optional[_Iterable[_Union[Task, _Mapping]]] = ...) -> None: ...

class KeyguardRequest(_message.Message):
    __slots__ = ("user_id", "credential", "unless_showing")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    CREDENTIAL_FIELD_NUMBER: _ClassVar[int]
    UNLESS_SHOWING_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    credential: str
    unless_showing: bool
    def __init__(self, user_id: _Optional[int] = ..., credential: _Optional[str] = ..., unless_showing: _Optional[bool] = ...) -> None: ...

class ScreenPower(_message.Message):
    __slots__ = ("on",)
    ON_FIELD_NUMBER: _ClassVar[int]
    on: bool
    def __init__(self, on: _Optional[bool] = ...) -> None: ...

class Switching(_message.Message):
    __slots__ = ("switching",)
    SWITCHING_FIELD_NUMBER: _ClassVar[int]
    switching: bool
    def __init__(self, switching: _Optional[bool] = ...) -> None: ...

class SwitchId(_message.Message):
    __slots__ = ("switch_id",)
    SWITCH_ID_FIELD_NUMBER: _ClassVar[int]
    switch_id: int
    def __init__(self, switch_id: _Optional[int] = ...) -> None: ...
