from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class LauncherQuery(_message.Message):
    __slots__ = ("user_id", "package")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ...) -> None: ...

class LauncherProfile(_message.Message):
    __slots__ = ("user_id", "serial", "type", "is_quiet", "is_separate", "is_restricted_on_home_screen")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    IS_QUIET_FIELD_NUMBER: _ClassVar[int]
    IS_SEPARATE_FIELD_NUMBER: _ClassVar[int]
    IS_RESTRICTED_ON_HOME_SCREEN_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    serial: int
    type: str
    is_quiet: bool
    is_separate: bool
    is_restricted_on_home_screen: bool
    def __init__(self, user_id: _Optional[int] = ..., serial: _Optional[int] = ..., type: _Optional[str] = ..., is_quiet: _Optional[bool] = ..., is_separate: _Optional[bool] = ..., is_restricted_on_home_screen: _Optional[bool] = ...) -> None: ...

class LauncherProfileList(_message.Message):
    __slots__ = ("profiles",)
    PROFILES_FIELD_NUMBER: _ClassVar[int]
    profiles: _containers.RepeatedCompositeFieldContainer[LauncherProfile]
    def __init__(self, profiles: _Optional[_Iterable[_Union[LauncherProfile, _Mapping]]] = ...) -> None: ...

class LauncherActivity(_message.Message):
    __slots__ = ("user_id", "package", "component", "label", "badged_label", "badge_icon", "badge_color", "is_paused", "is_suspended")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    BADGED_LABEL_FIELD_NUMBER: _ClassVar[int]
    BADGE_ICON_FIELD_NUMBER: _ClassVar[int]
    BADGE_COLOR_FIELD_NUMBER: _ClassVar[int]
    IS_PAUSED_FIELD_NUMBER: _ClassVar[int]
    IS_SUSPENDED_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    component: str
    label: str
    badged_label: str
    badge_icon: str
    badge_color: str
    is_paused: bool
    is_suspended: bool
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., component: _Optional[str] = ..., label: _Optional[str] = ..., badged_label: _Optional[str] = ..., badge_icon: _Optional[str] = ..., badge_color: _Optional[str] = ..., is_paused: _Optional[bool] = ..., is_suspended: _Optional[bool] = ...) -> None: ...

class LauncherActivityList(_message.Message):
    __slots__ = ("activities",)
    ACTIVITIES_FIELD_NUMBER: _ClassVar[int]
    activities: _containers.RepeatedCompositeFieldContainer[LauncherActivity]
    def __init__(self, activities: _Optional[_Iterable[_Union[LauncherActivity, _Mapping]]] = ...) -> None: ...

class MainActivity(_message.Message):
    __slots__ = ("user_id", "package", "component")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    component: str
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., component: _Optional[str] = ...) -> None: ...

class TargetProfiles(_message.Message):
    __slots__ = ("user_ids", "can_interact")
    USER_IDS_FIELD_NUMBER: _ClassVar[int]
    CAN_INTERACT_FIELD_NUMBER: _ClassVar[int]
    user_ids: _containers.RepeatedScalarFieldContainer[int]
    can_interact: bool
    def __init__(self, user_ids: _Optional[_Iterable[int]] = ..., can_interact: _Optional[bool] = ...) -> None: ...
