from systemserver_protos import intent_pb2 as _intent_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ComponentKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    COMPONENT_KIND_UNSPECIFIED: _ClassVar[ComponentKind]
    COMPONENT_KIND_ACTIVITY: _ClassVar[ComponentKind]
    COMPONENT_KIND_RECEIVER: _ClassVar[ComponentKind]
    COMPONENT_KIND_SERVICE: _ClassVar[ComponentKind]
    COMPONENT_KIND_PROVIDER: _ClassVar[ComponentKind]
COMPONENT_KIND_UNSPECIFIED: ComponentKind
COMPONENT_KIND_ACTIVITY: ComponentKind
COMPONENT_KIND_RECEIVER: ComponentKind
COMPONENT_KIND_SERVICE: ComponentKind
COMPONENT_KIND_PROVIDER: ComponentKind

class ComponentInfo(_message.Message):
    __slots__ = ("kind", "name", "label", "exported", "direct_boot_aware", "permission", "write_permission", "filters", "authorities", "alias_target")
    KIND_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    EXPORTED_FIELD_NUMBER: _ClassVar[int]
    DIRECT_BOOT_AWARE_FIELD_NUMBER: _ClassVar[int]
    PERMISSION_FIELD_NUMBER: _ClassVar[int]
    WRITE_PERMISSION_FIELD_NUMBER: _ClassVar[int]
    FILTERS_FIELD_NUMBER: _ClassVar[int]
    AUTHORITIES_FIELD_NUMBER: _ClassVar[int]
    ALIAS_TARGET_FIELD_NUMBER: _ClassVar[int]
    kind: ComponentKind
    name: str
    label: str
    exported: bool
    direct_boot_aware: bool
    permission: str
    write_permission: str
    filters: _containers.RepeatedCompositeFieldContainer[_intent_pb2.IntentFilter]
    authorities: _containers.RepeatedScalarFieldContainer[str]
    alias_target: str
    def __init__(self, kind: _Optional[_Union[ComponentKind, str]] = ..., name: _Optional[str] = ..., label: _Optional[str] = ..., exported: _Optional[bool] = ..., direct_boot_aware: _Optional[bool] = ..., permission: _Optional[str] = ..., write_permission: _Optional[str] = ..., filters: _Optional[_Iterable[_Union[_intent_pb2.IntentFilter, _Mapping]]] = ..., authorities: _Optional[_Iterable[str]] = ..., alias_target: _Optional[str] = ...) -> None: ...

class AppInfo(_message.Message):
    __slots__ = ("package", "uid", "label", "system", "persistent", "direct_boot_aware", "target_sdk", "stopped", "suspended", "permissions", "runtime_permissions", "generation", "components")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    UID_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    SYSTEM_FIELD_NUMBER: _ClassVar[int]
    PERSISTENT_FIELD_NUMBER: _ClassVar[int]
    DIRECT_BOOT_AWARE_FIELD_NUMBER: _ClassVar[int]
    TARGET_SDK_FIELD_NUMBER: _ClassVar[int]
    STOPPED_FIELD_NUMBER: _ClassVar[int]
    SUSPENDED_FIELD_NUMBER: _ClassVar[int]
    PERMISSIONS_FIELD_NUMBER: _ClassVar[int]
    RUNTIME_PERMISSIONS_FIELD_NUMBER: _ClassVar[int]
    GENERATION_FIELD_NUMBER: _ClassVar[int]
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    package: str
    uid: int
    label: str
    system: bool
    persistent: bool
    direct_boot_aware: bool
    target_sdk: int
    stopped: bool
    suspended: bool
    permissions: _containers.RepeatedScalarFieldContainer[str]
    runtime_permissions: _containers.RepeatedScalarFieldContainer[str]
    generation: int
    components: _containers.RepeatedCompositeFieldContainer[ComponentInfo]
    def __init__(self, package: _Optional[str] = ..., uid: _Optional[int] = ..., label: _Optional[str] = ..., system: _Optional[bool] = ..., persistent: _Optional[bool] = ..., direct_boot_aware: _Optional[bool] = ..., target_sdk: _Optional[int] = ..., stopped: _Optional[bool] = ..., suspended: _Optional[bool] = ..., permissions: _Optional[_Iterable[str]] = ..., runtime_permissions: _Optional[_Iterable[str]] = ..., generation: _Optional[int] = ..., components: _Optional[_Iterable[_Union[ComponentInfo, _Mapping]]] = ...) -> None: ...

class UserApps(_message.Message):
    __slots__ = ("user_id", "serial", "version", "apps")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    APPS_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    serial: int
    version: int
    apps: _containers.RepeatedCompositeFieldContainer[AppInfo]
    def __init__(self, user_id: _Optional[int] = ..., serial: _Optional[int] = ..., version: _Optional[int] = ..., apps: _Optional[_Iterable[_Union[AppInfo, _Mapping]]] = ...) -> None: ...

class UserPackage(_message.Message):
    __slots__ = ("user_id", "package")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ...) -> None: ...
