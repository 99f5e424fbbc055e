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
    __slots__ = ("name", "app_id", "path", "user_ids")
    NAME_FIELD_NUMBER: _ClassVar[int]
    APP_ID_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    USER_IDS_FIELD_NUMBER: _ClassVar[int]
    name: str
    app_id: int
    path: str
    user_ids: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, name: _Optional[str] = ..., app_id: _Optional[int] = ..., path: _Optional[str] = ..., user_ids: _Optional[_Iterable[int]] = ...) -> None: ...

class PackageList(_message.Message):
    __slots__ = ("packages",)
    PACKAGES_FIELD_NUMBER: _ClassVar[int]
    packages: _containers.RepeatedCompositeFieldContainer[PackageInfo]
    def __init__(self, packages: _Optional[_Iterable[_Union[PackageInfo, _Mapping]]] = ...) -> None: ...
