from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Area(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    AREA_UNSPECIFIED: _ClassVar[Area]
    AREA_DE: _ClassVar[Area]
    AREA_CE: _ClassVar[Area]
AREA_UNSPECIFIED: Area
AREA_DE: Area
AREA_CE: Area

class NewKeys(_message.Message):
    __slots__ = ("user_id", "serial", "ephemeral", "shares_lock_with")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    EPHEMERAL_FIELD_NUMBER: _ClassVar[int]
    SHARES_LOCK_WITH_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    serial: int
    ephemeral: bool
    shares_lock_with: int
    def __init__(self, user_id: _Optional[int] = ..., serial: _Optional[int] = ..., ephemeral: _Optional[bool] = ..., shares_lock_with: _Optional[int] = ...) -> None: ...

class CeState(_message.Message):
    __slots__ = ("open",)
    OPEN_FIELD_NUMBER: _ClassVar[int]
    open: bool
    def __init__(self, open: _Optional[bool] = ...) -> None: ...

class PrepareRequest(_message.Message):
    __slots__ = ("user_id", "serial", "area", "never_logged_in", "shares_media_with")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    AREA_FIELD_NUMBER: _ClassVar[int]
    NEVER_LOGGED_IN_FIELD_NUMBER: _ClassVar[int]
    SHARES_MEDIA_WITH_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    serial: int
    area: Area
    never_logged_in: bool
    shares_media_with: int
    def __init__(self, user_id: _Optional[int] = ..., serial: _Optional[int] = ..., area: _Optional[_Union[Area, str]] = ..., never_logged_in: _Optional[bool] = ..., shares_media_with: _Optional[int] = ...) -> None: ...

class UserAppData(_message.Message):
    __slots__ = ("user_id", "serial", "apps")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    APPS_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    serial: int
    apps: _containers.RepeatedCompositeFieldContainer[AppData]
    def __init__(self, user_id: _Optional[int] = ..., serial: _Optional[int] = ..., apps: _Optional[_Iterable[_Union[AppData, _Mapping]]] = ...) -> None: ...

class AppData(_message.Message):
    __slots__ = ("package", "app_id", "stamp")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    APP_ID_FIELD_NUMBER: _ClassVar[int]
    STAMP_FIELD_NUMBER: _ClassVar[int]
    package: str
    app_id: int
    stamp: int
    def __init__(self, package: _Optional[str] = ..., app_id: _Optional[int] = ..., stamp: _Optional[int] = ...) -> None: ...

class StorageState(_message.Message):
    __slots__ = ("keys", "unlocked_user_ids", "directory_user_ids", "claimed_user_ids", "mounted_user_ids")
    KEYS_FIELD_NUMBER: _ClassVar[int]
    UNLOCKED_USER_IDS_FIELD_NUMBER: _ClassVar[int]
    DIRECTORY_USER_IDS_FIELD_NUMBER: _ClassVar[int]
    CLAIMED_USER_IDS_FIELD_NUMBER: _ClassVar[int]
    MOUNTED_USER_IDS_FIELD_NUMBER: _ClassVar[int]
    keys: _containers.RepeatedCompositeFieldContainer[_common_pb2.UserKey]
    unlocked_user_ids: _containers.RepeatedScalarFieldContainer[int]
    directory_user_ids: _containers.RepeatedScalarFieldContainer[int]
    claimed_user_ids: _containers.RepeatedScalarFieldContainer[int]
    mounted_user_ids: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, keys: _Optional[_Iterable[_Union[_common_pb2.UserKey, _Mapping]]] = ..., unlocked_user_ids: _Optional[_Iterable[int]] = ..., directory_user_ids: _Optional[_Iterable[int]] = ..., claimed_user_ids: _Optional[_Iterable[int]] = ..., mounted_user_ids: _Optional[_Iterable[int]] = ...) -> None: ...

class VolumeInfo(_message.Message):
    __slots__ = ("id", "type", "uuid", "path")
    ID_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    UUID_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    id: str
    type: str
    uuid: str
    path: str
    def __init__(self, id: _Optional[str] = ..., type: _Optional[str] = ..., uuid: _Optional[str] = ..., path: _Optional[str] = ...) -> None: ...

class VolumeList(_message.Message):
    __slots__ = ("volumes", "disk_ids")
    VOLUMES_FIELD_NUMBER: _ClassVar[int]
    DISK_IDS_FIELD_NUMBER: _ClassVar[int]
    volumes: _containers.RepeatedCompositeFieldContainer[VolumeInfo]
    disk_ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, volumes: _Optional[_Iterable[_Union[VolumeInfo, _Mapping]]] = ..., disk_ids: _Optional[_Iterable[str]] = ...) -> None: ...

class DiskChoice(_message.Message):
    __slots__ = ("disk_id",)
    DISK_ID_FIELD_NUMBER: _ClassVar[int]
    disk_id: str
    def __init__(self, disk_id: _Optional[str] = ...) -> None: ...

class VolumeChoice(_message.Message):
    __slots__ = ("uuid",)
    UUID_FIELD_NUMBER: _ClassVar[int]
    uuid: str
    def __init__(self, uuid: _Optional[str] = ...) -> None: ...

class VirtualDisk(_message.Message):
    __slots__ = ("present",)
    PRESENT_FIELD_NUMBER: _ClassVar[int]
    present: bool
    def __init__(self, present: _Optional[bool] = ...) -> None: ...

class WriteFileRequest(_message.Message):
    __slots__ = ("user_id", "area", "path", "content")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    AREA_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    area: Area
    path: str
    content: bytes
    def __init__(self, user_id: _Optional[int] = ..., area: _Optional[_Union[Area, str]] = ..., path: _Optional[str] = ..., content: _Optional[bytes] = ...) -> None: ...

class ReadFileRequest(_message.Message):
    __slots__ = ("user_id", "area", "path")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    AREA_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    area: Area
    path: str
    def __init__(self, user_id: _Optional[int] = ..., area: _Optional[_Union[Area, str]] = ..., path: _Optional[str] = ...) -> None: ...

class FileContent(_message.Message):
    __slots__ = ("content",)
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    content: bytes
    def __init__(self, content: _Optional[bytes] = ...) -> None: ...
