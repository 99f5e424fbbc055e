from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class CredentialChange(_message.Message):
    __slots__ = ("user_id", "type", "credential", "old_credential")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    CREDENTIAL_FIELD_NUMBER: _ClassVar[int]
    OLD_CREDENTIAL_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    type: int
    credential: str
    old_credential: str
    def __init__(self, user_id: _Optional[int] = ..., type: _Optional[int] = ..., credential: _Optional[str] = ..., old_credential: _Optional[str] = ...) -> None: ...

class CredentialGuess(_message.Message):
    __slots__ = ("user_id", "credential", "keep_open")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    CREDENTIAL_FIELD_NUMBER: _ClassVar[int]
    KEEP_OPEN_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    credential: str
    keep_open: bool
    def __init__(self, user_id: _Optional[int] = ..., credential: _Optional[str] = ..., keep_open: _Optional[bool] = ...) -> None: ...

class LockState(_message.Message):
    __slots__ = ("secure", "type", "unified", "failed_attempts", "throttled_s", "lock_screen_disabled", "open", "opens_with_parent")
    SECURE_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    UNIFIED_FIELD_NUMBER: _ClassVar[int]
    FAILED_ATTEMPTS_FIELD_NUMBER: _ClassVar[int]
    THROTTLED_S_FIELD_NUMBER: _ClassVar[int]
    LOCK_SCREEN_DISABLED_FIELD_NUMBER: _ClassVar[int]
    OPEN_FIELD_NUMBER: _ClassVar[int]
    OPENS_WITH_PARENT_FIELD_NUMBER: _ClassVar[int]
    secure: bool
    type: int
    unified: bool
    failed_attempts: int
    throttled_s: float
    lock_screen_disabled: bool
    open: bool
    opens_with_parent: bool
    def __init__(self, secure: _Optional[bool] = ..., type: _Optional[int] = ..., unified: _Optional[bool] = ..., failed_attempts: _Optional[int] = ..., throttled_s: _Optional[float] = ..., lock_screen_disabled: _Optional[bool] = ..., open: _Optional[bool] = ..., opens_with_parent: _Optional[bool] = ...) -> None: ...

class LockScreenSetting(_message.Message):
    __slots__ = ("user_id", "disabled")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    DISABLED_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    disabled: bool
    def __init__(self, user_id: _Optional[int] = ..., disabled: _Optional[bool] = ...) -> None: ...
