from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ForeignUser(_message.Message):
    __slots__ = ("user_id",)
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    def __init__(self, user_id: _Optional[int] = ...) -> None: ...

class ForeignDone(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ForeignBroadcast(_message.Message):
    __slots__ = ("action", "user_id", "extras_json", "data", "ordered", "result", "repeat")
    ACTION_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    EXTRAS_JSON_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    ORDERED_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    REPEAT_FIELD_NUMBER: _ClassVar[int]
    action: str
    user_id: int
    extras_json: str
    data: str
    ordered: bool
    result: ForeignResult
    repeat: bool
    def __init__(self, action: _Optional[str] = ..., user_id: _Optional[int] = ..., extras_json: _Optional[str] = ..., data: _Optional[str] = ..., ordered: _Optional[bool] = ..., result: _Optional[_Union[ForeignResult, _Mapping]] = ..., repeat: _Optional[bool] = ...) -> None: ...

class ForeignResult(_message.Message):
    __slots__ = ("code", "data", "abort")
    CODE_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    ABORT_FIELD_NUMBER: _ClassVar[int]
    code: int
    data: str
    abort: bool
    def __init__(self, code: _Optional[int] = ..., data: _Optional[str] = ..., abort: _Optional[bool] = ...) -> None: ...
