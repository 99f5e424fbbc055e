from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class ClipboardUser(_message.Message):
    __slots__ = ("user_id",)
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    def __init__(self, user_id: _Optional[int] = ...) -> None: ...

class PrimaryClip(_message.Message):
    __slots__ = ("user_id", "text")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    text: str
    def __init__(self, user_id: _Optional[int] = ..., text: _Optional[str] = ...) -> None: ...
