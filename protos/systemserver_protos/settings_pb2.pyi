from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import binder_pb2 as _binder_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SettingsScope(_message.Message):
    __slots__ = ("namespace", "key", "user_id")
    NAMESPACE_FIELD_NUMBER: _ClassVar[int]
    KEY_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    namespace: str
    key: str
    user_id: int
    def __init__(self, namespace: _Optional[str] = ..., key: _Optional[str] = ..., user_id: _Optional[int] = ...) -> None: ...

class SettingWrite(_message.Message):
    __slots__ = ("scope", "value")
    SCOPE_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    scope: SettingsScope
    value: str
    def __init__(self, scope: _Optional[_Union[SettingsScope, _Mapping]] = ..., value: _Optional[str] = ...) -> None: ...

class Setting(_message.Message):
    __slots__ = ("key", "value")
    KEY_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    key: str
    value: str
    def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...

class SettingList(_message.Message):
    __slots__ = ("settings",)
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    settings: _containers.RepeatedCompositeFieldContainer[Setting]
    def __init__(self, settings: _Optional[_Iterable[_Union[Setting, _Mapping]]] = ...) -> None: ...

class SettingsObserverRegistration(_message.Message):
    __slots__ = ("name", "observer", "scope", "resumes")
    NAME_FIELD_NUMBER: _ClassVar[int]
    OBSERVER_FIELD_NUMBER: _ClassVar[int]
    SCOPE_FIELD_NUMBER: _ClassVar[int]
    RESUMES_FIELD_NUMBER: _ClassVar[int]
    name: str
    observer: _binder_pb2.BinderRef
    scope: SettingsScope
    resumes: ObservedUser
    def __init__(self, name: _Optional[str] = ..., observer: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ..., scope: _Optional[_Union[SettingsScope, _Mapping]] = ..., resumes: _Optional[_Union[ObservedUser, _Mapping]] = ...) -> None: ...

class ObservedUser(_message.Message):
    __slots__ = ("serial",)
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    serial: int
    def __init__(self, serial: _Optional[int] = ...) -> None: ...

class ObservedSettings(_message.Message):
    __slots__ = ("user", "settings", "initial", "more")
    USER_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    INITIAL_FIELD_NUMBER: _ClassVar[int]
    MORE_FIELD_NUMBER: _ClassVar[int]
    user: _common_pb2.UserKey
    settings: _containers.RepeatedCompositeFieldContainer[Setting]
    initial: bool
    more: bool
    def __init__(self, user: _Optional[_Union[_common_pb2.UserKey, _Mapping]] = ..., settings: _Optional[_Iterable[_Union[Setting, _Mapping]]] = ..., initial: _Optional[bool] = ..., more: _Optional[bool] = ...) -> None: ...
