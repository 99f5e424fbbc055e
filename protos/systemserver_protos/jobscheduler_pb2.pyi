from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class JobRequest(_message.Message):
    __slots__ = ("user_id", "package", "service", "job_id", "delay_s", "requires_idle", "persisted", "extras")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    SERVICE_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    DELAY_S_FIELD_NUMBER: _ClassVar[int]
    REQUIRES_IDLE_FIELD_NUMBER: _ClassVar[int]
    PERSISTED_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    service: str
    job_id: int
    delay_s: float
    requires_idle: bool
    persisted: bool
    extras: _containers.RepeatedCompositeFieldContainer[_common_pb2.Extra]
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., service: _Optional[str] = ..., job_id: _Optional[int] = ..., delay_s: _Optional[float] = ..., requires_idle: _Optional[bool] = ..., persisted: _Optional[bool] = ..., extras: _Optional[_Iterable[_Union[_common_pb2.Extra, _Mapping]]] = ...) -> None: ...

class JobSelector(_message.Message):
    __slots__ = ("user_id", "package", "job_id")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    job_id: int
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., job_id: _Optional[int] = ...) -> None: ...

class JobStatus(_message.Message):
    __slots__ = ("user_id", "package", "service", "job_id", "delay_s", "requires_idle", "persisted", "extras", "state", "failures")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    SERVICE_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    DELAY_S_FIELD_NUMBER: _ClassVar[int]
    REQUIRES_IDLE_FIELD_NUMBER: _ClassVar[int]
    PERSISTED_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    FAILURES_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    service: str
    job_id: int
    delay_s: float
    requires_idle: bool
    persisted: bool
    extras: _containers.RepeatedCompositeFieldContainer[_common_pb2.Extra]
    state: str
    failures: int
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., service: _Optional[str] = ..., job_id: _Optional[int] = ..., delay_s: _Optional[float] = ..., requires_idle: _Optional[bool] = ..., persisted: _Optional[bool] = ..., extras: _Optional[_Iterable[_Union[_common_pb2.Extra, _Mapping]]] = ..., state: _Optional[str] = ..., failures: _Optional[int] = ...) -> None: ...

class JobList(_message.Message):
    __slots__ = ("jobs",)
    JOBS_FIELD_NUMBER: _ClassVar[int]
    jobs: _containers.RepeatedCompositeFieldContainer[JobStatus]
    def __init__(self, jobs: _Optional[_Iterable[_Union[JobStatus, _Mapping]]] = ...) -> None: ...

class Idleness(_message.Message):
    __slots__ = ("idle",)
    IDLE_FIELD_NUMBER: _ClassVar[int]
    idle: bool
    def __init__(self, idle: _Optional[bool] = ...) -> None: ...

class IdleJobCount(_message.Message):
    __slots__ = ("active", "pending")
    ACTIVE_FIELD_NUMBER: _ClassVar[int]
    PENDING_FIELD_NUMBER: _ClassVar[int]
    active: int
    pending: int
    def __init__(self, active: _Optional[int] = ..., pending: _Optional[int] = ...) -> None: ...
