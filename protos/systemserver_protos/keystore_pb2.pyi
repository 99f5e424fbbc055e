from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class NewKey(_message.Message):
    __slots__ = ("alias", "ce_bound")
    ALIAS_FIELD_NUMBER: _ClassVar[int]
    CE_BOUND_FIELD_NUMBER: _ClassVar[int]
    alias: str
    ce_bound: bool
    def __init__(self, alias: _Optional[str] = ..., ce_bound: _Optional[bool] = ...) -> None: ...

class KeyAlias(_message.Message):
    __slots__ = ("alias",)
    ALIAS_FIELD_NUMBER: _ClassVar[int]
    alias: str
    def __init__(self, alias: _Optional[str] = ...) -> None: ...

class KeyAliases(_message.Message):
    __slots__ = ("aliases",)
    ALIASES_FIELD_NUMBER: _ClassVar[int]
    aliases: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, aliases: _Optional[_Iterable[str]] = ...) -> None: ...

class KeyOperation(_message.Message):
    __slots__ = ("alias", "content")
    ALIAS_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    alias: str
    content: bytes
    def __init__(self, alias: _Optional[str] = ..., content: _Optional[bytes] = ...) -> None: ...

class KeyOutput(_message.Message):
    __slots__ = ("content",)
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    content: bytes
    def __init__(self, content: _Optional[bytes] = ...) -> None: ...
