from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import intent_pb2 as _intent_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ActivityQuery(_message.Message):
    __slots__ = ("intent", "user_id", "asker_uid", "include_non_default")
    INTENT_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    ASKER_UID_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_NON_DEFAULT_FIELD_NUMBER: _ClassVar[int]
    intent: _intent_pb2.Intent
    user_id: int
    asker_uid: int
    include_non_default: bool
    def __init__(self, intent: _Optional[_Union[_intent_pb2.Intent, _Mapping]] = ..., user_id: _Optional[int] = ..., asker_uid: _Optional[int] = ..., include_non_default: _Optional[bool] = ...) -> None: ...

class ResolvedActivity(_message.Message):
    __slots__ = ("user_id", "package", "component", "priority")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    PRIORITY_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    component: str
    priority: int
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., component: _Optional[str] = ..., priority: _Optional[int] = ...) -> None: ...

class ResolvedActivities(_message.Message):
    __slots__ = ("activities",)
    ACTIVITIES_FIELD_NUMBER: _ClassVar[int]
    activities: _containers.RepeatedCompositeFieldContainer[ResolvedActivity]
    def __init__(self, activities: _Optional[_Iterable[_Union[ResolvedActivity, _Mapping]]] = ...) -> None: ...

class Preference(_message.Message):
    __slots__ = ("user_id", "package", "component", "filter", "is_persistent")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    IS_PERSISTENT_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    component: str
    filter: _intent_pb2.IntentFilter
    is_persistent: bool
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., component: _Optional[str] = ..., filter: _Optional[_Union[_intent_pb2.IntentFilter, _Mapping]] = ..., is_persistent: _Optional[bool] = ...) -> None: ...

class Preferences(_message.Message):
    __slots__ = ("preferences",)
    PREFERENCES_FIELD_NUMBER: _ClassVar[int]
    preferences: _containers.RepeatedCompositeFieldContainer[Preference]
    def __init__(self, preferences: _Optional[_Iterable[_Union[Preference, _Mapping]]] = ...) -> None: ...

class PackagePreferences(_message.Message):
    __slots__ = ("user_id", "package", "is_persistent")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    IS_PERSISTENT_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    is_persistent: bool
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., is_persistent: _Optional[bool] = ...) -> None: ...

class ForwardingRule(_message.Message):
    __slots__ = ("user_id", "target_user_id", "filter", "flags", "owner_package", "access_level")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    TARGET_USER_ID_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    OWNER_PACKAGE_FIELD_NUMBER: _ClassVar[int]
    ACCESS_LEVEL_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    target_user_id: int
    filter: _intent_pb2.IntentFilter
    flags: int
    owner_package: str
    access_level: int
    def __init__(self, user_id: _Optional[int] = ..., target_user_id: _Optional[int] = ..., filter: _Optional[_Union[_intent_pb2.IntentFilter, _Mapping]] = ..., flags: _Optional[int] = ..., owner_package: _Optional[str] = ..., access_level: _Optional[int] = ...) -> None: ...

class ForwardingRules(_message.Message):
    __slots__ = ("rules",)
    RULES_FIELD_NUMBER: _ClassVar[int]
    rules: _containers.RepeatedCompositeFieldContainer[ForwardingRule]
    def __init__(self, rules: _Optional[_Iterable[_Union[ForwardingRule, _Mapping]]] = ...) -> None: ...
