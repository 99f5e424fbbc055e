from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import binder_pb2 as _binder_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import notification_pb2 as _notification_pb2
from systemserver_protos import options_pb2 as _options_pb2
from systemserver_protos import window_pb2 as _window_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SwitchingDialog(_message.Message):
    __slots__ = ("switch_id", "user_id", "user_name")
    SWITCH_ID_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    USER_NAME_FIELD_NUMBER: _ClassVar[int]
    switch_id: int
    user_id: int
    user_name: str
    def __init__(self, switch_id: _Optional[int] = ..., user_id: _Optional[int] = ..., user_name: _Optional[str] = ...) -> None: ...

class Screen(_message.Message):
    __slots__ = ("current_user_id", "dialog", "keyguard_showing", "users", "actions", "keyguard_credential", "work", "private_space", "prompt", "screen_on", "shade", "private_space_hidden")
    CURRENT_USER_ID_FIELD_NUMBER: _ClassVar[int]
    DIALOG_FIELD_NUMBER: _ClassVar[int]
    KEYGUARD_SHOWING_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    ACTIONS_FIELD_NUMBER: _ClassVar[int]
    KEYGUARD_CREDENTIAL_FIELD_NUMBER: _ClassVar[int]
    WORK_FIELD_NUMBER: _ClassVar[int]
    PRIVATE_SPACE_FIELD_NUMBER: _ClassVar[int]
    PROMPT_FIELD_NUMBER: _ClassVar[int]
    SCREEN_ON_FIELD_NUMBER: _ClassVar[int]
    SHADE_FIELD_NUMBER: _ClassVar[int]
    PRIVATE_SPACE_HIDDEN_FIELD_NUMBER: _ClassVar[int]
    current_user_id: int
    dialog: str
    keyguard_showing: bool
    users: _containers.RepeatedCompositeFieldContainer[SwitcherRow]
    actions: _containers.RepeatedScalarFieldContainer[str]
    keyguard_credential: int
    work: ProfileEntry
    private_space: ProfileEntry
    prompt: CredentialPrompt
    screen_on: bool
    shade: _containers.RepeatedCompositeFieldContainer[ShadeRow]
    private_space_hidden: bool
    def __init__(self, current_user_id: _Optional[int] = ..., dialog: _Optional[str] = ..., keyguard_showing: _Optional[bool] = ..., users: _Optional[_Iterable[_Union[SwitcherRow, _Mapping]]] = ..., actions: _Optional[_Iterable[str]] = ..., keyguard_credential: _Optional[int] = ..., work: _Optional[_Union[ProfileEntry, _Mapping]] = ..., private_space: _Optional[_Union[ProfileEntry, _Mapping]] = ..., prompt: _Optional[_Union[CredentialPrompt, _Mapping]] = ..., screen_on: _Optional[bool] = ..., shade: _Optional[_Iterable[_Union[ShadeRow, _Mapping]]] = ..., private_space_hidden: _Optional[bool] = ...) -> None: ...

class ShadeRow(_message.Message):
    __slots__ = ("notification", "badge")
    NOTIFICATION_FIELD_NUMBER: _ClassVar[int]
    BADGE_FIELD_NUMBER: _ClassVar[int]
    notification: _notification_pb2.PostedNotification
    badge: str
    def __init__(self, notification: _Optional[_Union[_notification_pb2.PostedNotification, _Mapping]] = ..., badge: _Optional[str] = ...) -> None: ...

class ProfileEntry(_message.Message):
    __slots__ = ("user_id", "quiet")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    QUIET_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    quiet: bool
    def __init__(self, user_id: _Optional[int] = ..., quiet: _Optional[bool] = ...) -> None: ...

class CredentialPrompt(_message.Message):
    __slots__ = ("user_id", "credential_user_id", "target_action")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    CREDENTIAL_USER_ID_FIELD_NUMBER: _ClassVar[int]
    TARGET_ACTION_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    credential_user_id: int
    target_action: str
    def __init__(self, user_id: _Optional[int] = ..., credential_user_id: _Optional[int] = ..., target_action: _Optional[str] = ...) -> None: ...

class LockCount(_message.Message):
    __slots__ = ("lock_count",)
    LOCK_COUNT_FIELD_NUMBER: _ClassVar[int]
    lock_count: int
    def __init__(self, lock_count: _Optional[int] = ...) -> None: ...

class GuestRequest(_message.Message):
    __slots__ = ("listener", "user_id", "remove")
    LISTENER_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    REMOVE_FIELD_NUMBER: _ClassVar[int]
    listener: _binder_pb2.BinderRef
    user_id: int
    remove: bool
    def __init__(self, listener: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ..., user_id: _Optional[int] = ..., remove: _Optional[bool] = ...) -> None: ...

class SwitcherRow(_message.Message):
    __slots__ = ("user_id", "name", "guest", "current", "selectable")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    GUEST_FIELD_NUMBER: _ClassVar[int]
    CURRENT_FIELD_NUMBER: _ClassVar[int]
    SELECTABLE_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    name: str
    guest: bool
    current: bool
    selectable: bool
    def __init__(self, user_id: _Optional[int] = ..., name: _Optional[str] = ..., guest: _Optional[bool] = ..., current: _Optional[bool] = ..., selectable: _Optional[bool] = ...) -> None: ...
