from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import app_info_pb2 as _app_info_pb2
from systemserver_protos import binder_pb2 as _binder_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import intent_pb2 as _intent_pb2
from systemserver_protos import options_pb2 as _options_pb2
from systemserver_protos import resolution_pb2 as _resolution_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Attachment(_message.Message):
    __slots__ = ("thread",)
    THREAD_FIELD_NUMBER: _ClassVar[int]
    thread: _binder_pb2.BinderRef
    def __init__(self, thread: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ...) -> None: ...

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

class StartServiceRequest(_message.Message):
    __slots__ = ("intent", "user_id", "foreground")
    INTENT_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    FOREGROUND_FIELD_NUMBER: _ClassVar[int]
    intent: _intent_pb2.Intent
    user_id: int
    foreground: bool
    def __init__(self, intent: _Optional[_Union[_intent_pb2.Intent, _Mapping]] = ..., user_id: _Optional[int] = ..., foreground: _Optional[bool] = ...) -> None: ...

class StopComponentRequest(_message.Message):
    __slots__ = ("intent", "user_id")
    INTENT_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    intent: _intent_pb2.Intent
    user_id: int
    def __init__(self, intent: _Optional[_Union[_intent_pb2.Intent, _Mapping]] = ..., user_id: _Optional[int] = ...) -> None: ...

class StoppedComponent(_message.Message):
    __slots__ = ("was_running",)
    WAS_RUNNING_FIELD_NUMBER: _ClassVar[int]
    was_running: bool
    def __init__(self, was_running: _Optional[bool] = ...) -> None: ...

class ComponentName(_message.Message):
    __slots__ = ("package", "name")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    package: str
    name: str
    def __init__(self, package: _Optional[str] = ..., name: _Optional[str] = ...) -> None: ...

class ComponentCommand(_message.Message):
    __slots__ = ("kind", "name", "intent", "number", "alias_target")
    KIND_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    INTENT_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    ALIAS_TARGET_FIELD_NUMBER: _ClassVar[int]
    kind: _app_info_pb2.ComponentKind
    name: str
    intent: _intent_pb2.Intent
    number: int
    alias_target: str
    def __init__(self, kind: _Optional[_Union[_app_info_pb2.ComponentKind, str]] = ..., name: _Optional[str] = ..., intent: _Optional[_Union[_intent_pb2.Intent, _Mapping]] = ..., number: _Optional[int] = ..., alias_target: _Optional[str] = ...) -> None: ...

class ProviderCall(_message.Message):
    __slots__ = ("uri", "operation", "method", "values", "component", "calling_uid")
    URI_FIELD_NUMBER: _ClassVar[int]
    OPERATION_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    CALLING_UID_FIELD_NUMBER: _ClassVar[int]
    uri: str
    operation: str
    method: str
    values: _containers.RepeatedCompositeFieldContainer[_common_pb2.Extra]
    component: str
    calling_uid: int
    def __init__(self, uri: _Optional[str] = ..., operation: _Optional[str] = ..., method: _Optional[str] = ..., values: _Optional[_Iterable[_Union[_common_pb2.Extra, _Mapping]]] = ..., component: _Optional[str] = ..., calling_uid: _Optional[int] = ...) -> None: ...

class ProviderResult(_message.Message):
    __slots__ = ("rows", "uri", "count")
    ROWS_FIELD_NUMBER: _ClassVar[int]
    URI_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    rows: _containers.RepeatedCompositeFieldContainer[ProviderRow]
    uri: str
    count: int
    def __init__(self, rows: _Optional[_Iterable[_Union[ProviderRow, _Mapping]]] = ..., uri: _Optional[str] = ..., count: _Optional[int] = ...) -> None: ...

class ProviderRow(_message.Message):
    __slots__ = ("values",)
    VALUES_FIELD_NUMBER: _ClassVar[int]
    values: _containers.RepeatedCompositeFieldContainer[_common_pb2.Extra]
    def __init__(self, values: _Optional[_Iterable[_Union[_common_pb2.Extra, _Mapping]]] = ...) -> None: ...

class JobRun(_message.Message):
    __slots__ = ("uid", "job_id", "package", "service", "extras", "listener")
    UID_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    SERVICE_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_FIELD_NUMBER: _ClassVar[int]
    LISTENER_FIELD_NUMBER: _ClassVar[int]
    uid: int
    job_id: int
    package: str
    service: str
    extras: _containers.RepeatedCompositeFieldContainer[_common_pb2.Extra]
    listener: _binder_pb2.BinderRef
    def __init__(self, uid: _Optional[int] = ..., job_id: _Optional[int] = ..., package: _Optional[str] = ..., service: _Optional[str] = ..., extras: _Optional[_Iterable[_Union[_common_pb2.Extra, _Mapping]]] = ..., listener: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ...) -> None: ...

class JobStop(_message.Message):
    __slots__ = ("uid", "job_id", "reason")
    UID_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    uid: int
    job_id: int
    reason: str
    def __init__(self, uid: _Optional[int] = ..., job_id: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...

class StoppedJob(_message.Message):
    __slots__ = ("has_finished",)
    HAS_FINISHED_FIELD_NUMBER: _ClassVar[int]
    has_finished: bool
    def __init__(self, has_finished: _Optional[bool] = ...) -> None: ...

class JobCommand(_message.Message):
    __slots__ = ("job_id", "number", "service", "extras", "reason")
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    SERVICE_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    job_id: int
    number: int
    service: str
    extras: _containers.RepeatedCompositeFieldContainer[_common_pb2.Extra]
    reason: str
    def __init__(self, job_id: _Optional[int] = ..., number: _Optional[int] = ..., service: _Optional[str] = ..., extras: _Optional[_Iterable[_Union[_common_pb2.Extra, _Mapping]]] = ..., reason: _Optional[str] = ...) -> None: ...

class MemoryPressure(_message.Message):
    __slots__ = ("kills",)
    KILLS_FIELD_NUMBER: _ClassVar[int]
    kills: int
    def __init__(self, kills: _Optional[int] = ...) -> None: ...

class RunningApp(_message.Message):
    __slots__ = ("name", "package", "user_id", "uid", "pid", "oom_adj", "activities", "services")
    NAME_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    UID_FIELD_NUMBER: _ClassVar[int]
    PID_FIELD_NUMBER: _ClassVar[int]
    OOM_ADJ_FIELD_NUMBER: _ClassVar[int]
    ACTIVITIES_FIELD_NUMBER: _ClassVar[int]
    SERVICES_FIELD_NUMBER: _ClassVar[int]
    name: str
    package: str
    user_id: int
    uid: int
    pid: int
    oom_adj: int
    activities: _containers.RepeatedScalarFieldContainer[str]
    services: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, name: _Optional[str] = ..., package: _Optional[str] = ..., user_id: _Optional[int] = ..., uid: _Optional[int] = ..., pid: _Optional[int] = ..., oom_adj: _Optional[int] = ..., activities: _Optional[_Iterable[str]] = ..., services: _Optional[_Iterable[str]] = ...) -> None: ...

class RunningApps(_message.Message):
    __slots__ = ("apps",)
    APPS_FIELD_NUMBER: _ClassVar[int]
    apps: _containers.RepeatedCompositeFieldContainer[RunningApp]
    def __init__(self, apps: _Optional[_Iterable[_Union[RunningApp, _Mapping]]] = ...) -> None: ...
