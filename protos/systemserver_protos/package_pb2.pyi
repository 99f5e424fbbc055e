from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import app_info_pb2 as _app_info_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class NewPackageUser(_message.Message):
    __slots__ = ("user_id", "serial", "type")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    serial: int
    type: str
    def __init__(self, user_id: _Optional[int] = ..., serial: _Optional[int] = ..., type: _Optional[str] = ...) -> None: ...

class DeviceAdminQuery(_message.Message):
    __slots__ = ("user_id", "package", "component")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    component: str
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., component: _Optional[str] = ...) -> None: ...

class DeviceAdminApp(_message.Message):
    __slots__ = ("uid",)
    UID_FIELD_NUMBER: _ClassVar[int]
    uid: int
    def __init__(self, uid: _Optional[int] = ...) -> None: ...

class PackageFilter(_message.Message):
    __slots__ = ("user_id", "include_uninstalled")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_UNINSTALLED_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    include_uninstalled: bool
    def __init__(self, user_id: _Optional[int] = ..., include_uninstalled: _Optional[bool] = ...) -> None: ...

class InstallRequest(_message.Message):
    __slots__ = ("manifest", "default_package", "user_id", "system", "grant_permissions")
    MANIFEST_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_PACKAGE_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    SYSTEM_FIELD_NUMBER: _ClassVar[int]
    GRANT_PERMISSIONS_FIELD_NUMBER: _ClassVar[int]
    manifest: str
    default_package: str
    user_id: int
    system: bool
    grant_permissions: bool
    def __init__(self, manifest: _Optional[str] = ..., default_package: _Optional[str] = ..., user_id: _Optional[int] = ..., system: _Optional[bool] = ..., grant_permissions: _Optional[bool] = ...) -> None: ...

class InstalledPackage(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class UninstallRequest(_message.Message):
    __slots__ = ("user_id", "package", "keep_data")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    KEEP_DATA_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    keep_data: bool
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., keep_data: _Optional[bool] = ...) -> None: ...

class EnabledSetting(_message.Message):
    __slots__ = ("user_id", "package", "component", "state", "dont_kill")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    DONT_KILL_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    component: str
    state: int
    dont_kill: bool
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., component: _Optional[str] = ..., state: _Optional[int] = ..., dont_kill: _Optional[bool] = ...) -> None: ...

class PackageSwitch(_message.Message):
    __slots__ = ("user_id", "package", "on")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    ON_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    on: bool
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., on: _Optional[bool] = ...) -> None: ...

class PermissionQuery(_message.Message):
    __slots__ = ("user_id", "package", "permission")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    PERMISSION_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    permission: str
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., permission: _Optional[str] = ...) -> None: ...

class PermissionAnswer(_message.Message):
    __slots__ = ("granted",)
    GRANTED_FIELD_NUMBER: _ClassVar[int]
    granted: bool
    def __init__(self, granted: _Optional[bool] = ...) -> None: ...

class UserPackageState(_message.Message):
    __slots__ = ("installed", "enabled", "hidden", "suspended", "stopped", "enabled_components", "disabled_components", "permissions")
    INSTALLED_FIELD_NUMBER: _ClassVar[int]
    ENABLED_FIELD_NUMBER: _ClassVar[int]
    HIDDEN_FIELD_NUMBER: _ClassVar[int]
    SUSPENDED_FIELD_NUMBER: _ClassVar[int]
    STOPPED_FIELD_NUMBER: _ClassVar[int]
    ENABLED_COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    DISABLED_COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    PERMISSIONS_FIELD_NUMBER: _ClassVar[int]
    installed: bool
    enabled: int
    hidden: bool
    suspended: bool
    stopped: bool
    enabled_components: _containers.RepeatedScalarFieldContainer[str]
    disabled_components: _containers.RepeatedScalarFieldContainer[str]
    permissions: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, installed: _Optional[bool] = ..., enabled: _Optional[int] = ..., hidden: _Optional[bool] = ..., suspended: _Optional[bool] = ..., stopped: _Optional[bool] = ..., enabled_components: _Optional[_Iterable[str]] = ..., disabled_components: _Optional[_Iterable[str]] = ..., permissions: _Optional[_Iterable[str]] = ...) -> None: ...

class AllowlistQuery(_message.Message):
    __slots__ = ("mode",)
    MODE_FIELD_NUMBER: _ClassVar[int]
    mode: int
    def __init__(self, mode: _Optional[int] = ...) -> None: ...

class AllowlistProblems(_message.Message):
    __slots__ = ("errors", "warnings")
    ERRORS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    errors: _containers.RepeatedScalarFieldContainer[str]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, errors: _Optional[_Iterable[str]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class StoppedState(_message.Message):
    __slots__ = ("user_id", "package", "stopped")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    STOPPED_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    stopped: bool
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., stopped: _Optional[bool] = ...) -> None: ...

class PackageInfo(_message.Message):
    __slots__ = ("name", "app_id", "path", "user_ids", "system", "version_code", "disabled_user_ids")
    NAME_FIELD_NUMBER: _ClassVar[int]
    APP_ID_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    USER_IDS_FIELD_NUMBER: _ClassVar[int]
    SYSTEM_FIELD_NUMBER: _ClassVar[int]
    VERSION_CODE_FIELD_NUMBER: _ClassVar[int]
    DISABLED_USER_IDS_FIELD_NUMBER: _ClassVar[int]
    name: str
    app_id: int
    path: str
    user_ids: _containers.RepeatedScalarFieldContainer[int]
    system: bool
    version_code: int
    disabled_user_ids: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, name: _Optional[str] = ..., app_id: _Optional[int] = ..., path: _Optional[str] = ..., user_ids: _Optional[_Iterable[int]] = ..., system: _Optional[bool] = ..., version_code: _Optional[int] = ..., disabled_user_ids: _Optional[_Iterable[int]] = ...) -> None: ...

class PackageList(_message.Message):
    __slots__ = ("packages",)
    PACKAGES_FIELD_NUMBER: _ClassVar[int]
    packages: _containers.RepeatedCompositeFieldContainer[PackageInfo]
    def __init__(self, packages: _Optional[_Iterable[_Union[PackageInfo, _Mapping]]] = ...) -> None: ...
