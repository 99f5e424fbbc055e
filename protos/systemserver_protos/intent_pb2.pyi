from systemserver_protos import common_pb2 as _common_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class PatternKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PATTERN_KIND_UNSPECIFIED: _ClassVar[PatternKind]
    PATTERN_KIND_LITERAL: _ClassVar[PatternKind]
    PATTERN_KIND_PREFIX: _ClassVar[PatternKind]
    PATTERN_KIND_SUFFIX: _ClassVar[PatternKind]
    PATTERN_KIND_SIMPLE_GLOB: _ClassVar[PatternKind]
    PATTERN_KIND_ADVANCED_GLOB: _ClassVar[PatternKind]
PATTERN_KIND_UNSPECIFIED: PatternKind
PATTERN_KIND_LITERAL: PatternKind
PATTERN_KIND_PREFIX: PatternKind
PATTERN_KIND_SUFFIX: PatternKind
PATTERN_KIND_SIMPLE_GLOB: PatternKind
PATTERN_KIND_ADVANCED_GLOB: PatternKind

class Intent(_message.Message):
    __slots__ = ("action", "flags", "extras", "categories", "data", "mime_type", "package", "component")
    ACTION_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_FIELD_NUMBER: _ClassVar[int]
    CATEGORIES_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    MIME_TYPE_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    action: str
    flags: int
    extras: _containers.RepeatedCompositeFieldContainer[_common_pb2.Extra]
    categories: _containers.RepeatedScalarFieldContainer[str]
    data: str
    mime_type: str
    package: str
    component: str
    def __init__(self, action: _Optional[str] = ..., flags: _Optional[int] = ..., extras: _Optional[_Iterable[_Union[_common_pb2.Extra, _Mapping]]] = ..., categories: _Optional[_Iterable[str]] = ..., data: _Optional[str] = ..., mime_type: _Optional[str] = ..., package: _Optional[str] = ..., component: _Optional[str] = ...) -> None: ...

class IntentFilter(_message.Message):
    __slots__ = ("actions", "categories", "schemes", "authorities", "paths", "scheme_specific_parts", "mime_types", "priority")
    ACTIONS_FIELD_NUMBER: _ClassVar[int]
    CATEGORIES_FIELD_NUMBER: _ClassVar[int]
    SCHEMES_FIELD_NUMBER: _ClassVar[int]
    AUTHORITIES_FIELD_NUMBER: _ClassVar[int]
    PATHS_FIELD_NUMBER: _ClassVar[int]
    SCHEME_SPECIFIC_PARTS_FIELD_NUMBER: _ClassVar[int]
    MIME_TYPES_FIELD_NUMBER: _ClassVar[int]
    PRIORITY_FIELD_NUMBER: _ClassVar[int]
    actions: _containers.RepeatedScalarFieldContainer[str]
    categories: _containers.RepeatedScalarFieldContainer[str]
    schemes: _containers.RepeatedScalarFieldContainer[str]
    authorities: _containers.RepeatedCompositeFieldContainer[FilterAuthority]
    paths: _containers.RepeatedCompositeFieldContainer[FilterPattern]
    scheme_specific_parts: _containers.RepeatedCompositeFieldContainer[FilterPattern]
    mime_types: _containers.RepeatedScalarFieldContainer[str]
    priority: int
    def __init__(self, actions: _Optional[_Iterable[str]] = ..., categories: _Optional[_Iterable[str]] = ..., schemes: _Optional[_Iterable[str]] = ..., authorities: _Optional[_Iterable[_Union[FilterAuthority, _Mapping]]] = ..., paths: _Optional[_Iterable[_Union[FilterPattern, _Mapping]]] = ..., scheme_specific_parts: _Optional[_Iterable[_Union[FilterPattern, _Mapping]]] = ..., mime_types: _Optional[_Iterable[str]] = ..., priority: _Optional[int] = ...) -> None: ...

class FilterAuthority(_message.Message):
    __slots__ = ("host", "port")
    HOST_FIELD_NUMBER: _ClassVar[int]
    PORT_FIELD_NUMBER: _ClassVar[int]
    host: str
    port: int
    def __init__(self, host: _Optional[str] = ..., port: _Optional[int] = ...) -> None: ...

class FilterPattern(_message.Message):
    __slots__ = ("kind", "pattern")
    KIND_FIELD_NUMBER: _ClassVar[int]
    PATTERN_FIELD_NUMBER: _ClassVar[int]
    kind: PatternKind
    pattern: str
    def __init__(self, kind: _Optional[_Union[PatternKind, str]] = ..., pattern: _Optional[str] = ...) -> None: ...
