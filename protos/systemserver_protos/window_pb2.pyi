from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import binder_pb2 as _binder_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class WindowState(_message.Message):
    __slots__ = ("current_user_id", "switching", "frozen", "keyguard_showing", "thawed_switch_id", "home_user_id")
    CURRENT_USER_ID_FIELD_NUMBER: _ClassVar[int]
    SWITCHING_FIELD_NUMBER: _ClassVar[int]
    FROZEN_FIELD_NUMBER: _ClassVar[int]
    KEYGUARD_SHOWING_FIELD_NUMBER: _ClassVar[int]
    THAWED_SWITCH_ID_FIELD_NUMBER: _ClassVar[int]
    HOME_USER_ID_FIELD_NUMBER: _ClassVar[int]
    current_user_id: int
    switching: bool
    frozen: bool
    keyguard_showing: bool
    thawed_switch_id: int
    home_user_id: int
    def __init__(self, current_user_id: _Optional[int] = ..., switching: _Optional[bool] = ..., frozen: _Optional[bool] = ..., keyguard_showing: _Optional[bool] = ..., thawed_switch_id: _Optional[int] = ..., home_user_id: _Optional[int] = ...) -> None: ...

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

class WindowListenerRegistration(_message.Message):
    __slots__ = ("listener",)
    LISTENER_FIELD_NUMBER: _ClassVar[int]
    listener: _binder_pb2.BinderRef
    def __init__(self, listener: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ...) -> None: ...
