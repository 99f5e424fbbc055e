from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import binder_pb2 as _binder_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class GarageModeRequest(_message.Message):
    __slots__ = ("then_reboot",)
    THEN_REBOOT_FIELD_NUMBER: _ClassVar[int]
    then_reboot: bool
    def __init__(self, then_reboot: _Optional[bool] = ...) -> None: ...

class GarageModeListener(_message.Message):
    __slots__ = ("listener",)
    LISTENER_FIELD_NUMBER: _ClassVar[int]
    listener: _binder_pb2.BinderRef
    def __init__(self, listener: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ...) -> None: ...

class GarageModeStatus(_message.Message):
    __slots__ = ("phase", "outcome", "started_user_ids", "restart_user_ids")
    PHASE_FIELD_NUMBER: _ClassVar[int]
    OUTCOME_FIELD_NUMBER: _ClassVar[int]
    STARTED_USER_IDS_FIELD_NUMBER: _ClassVar[int]
    RESTART_USER_IDS_FIELD_NUMBER: _ClassVar[int]
    phase: str
    outcome: str
    started_user_ids: _containers.RepeatedScalarFieldContainer[int]
    restart_user_ids: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, phase: _Optional[str] = ..., outcome: _Optional[str] = ..., started_user_ids: _Optional[_Iterable[int]] = ..., restart_user_ids: _Optional[_Iterable[int]] = ...) -> None: ...
