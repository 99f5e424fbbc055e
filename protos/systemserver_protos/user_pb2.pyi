from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import binder_pb2 as _binder_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class UserInfo(_message.Message):
    __slots__ = ("id", "serial", "name", "type", "flags", "created_ms", "last_logged_in_ms", "last_logged_in_fingerprint", "partial", "dying", "parent_id", "restricted_parent_id", "badge", "pre_created", "converted_from_pre_created", "guest_to_remove", "creation_key")
    ID_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    CREATED_MS_FIELD_NUMBER: _ClassVar[int]
    LAST_LOGGED_IN_MS_FIELD_NUMBER: _ClassVar[int]
    LAST_LOGGED_IN_FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    PARTIAL_FIELD_NUMBER: _ClassVar[int]
    DYING_FIELD_NUMBER: _ClassVar[int]
    PARENT_ID_FIELD_NUMBER: _ClassVar[int]
    RESTRICTED_PARENT_ID_FIELD_NUMBER: _ClassVar[int]
    BADGE_FIELD_NUMBER: _ClassVar[int]
    PRE_CREATED_FIELD_NUMBER: _ClassVar[int]
    CONVERTED_FROM_PRE_CREATED_FIELD_NUMBER: _ClassVar[int]
    GUEST_TO_REMOVE_FIELD_NUMBER: _ClassVar[int]
    CREATION_KEY_FIELD_NUMBER: _ClassVar[int]
    id: int
    serial: int
    name: str
    type: str
    flags: int
    created_ms: int
    last_logged_in_ms: int
    last_logged_in_fingerprint: str
    partial: bool
    dying: bool
    parent_id: int
    restricted_parent_id: int
    badge: int
    pre_created: bool
    converted_from_pre_created: bool
    guest_to_remove: bool
    creation_key: str
    def __init__(self, id: _Optional[int] = ..., serial: _Optional[int] = ..., name: _Optional[str] = ..., type: _Optional[str] = ..., flags: _Optional[int] = ..., created_ms: _Optional[int] = ..., last_logged_in_ms: _Optional[int] = ..., last_logged_in_fingerprint: _Optional[str] = ..., partial: _Optional[bool] = ..., dying: _Optional[bool] = ..., parent_id: _Optional[int] = ..., restricted_parent_id: _Optional[int] = ..., badge: _Optional[int] = ..., pre_created: _Optional[bool] = ..., converted_from_pre_created: _Optional[bool] = ..., guest_to_remove: _Optional[bool] = ..., creation_key: _Optional[str] = ...) -> None: ...

class UserTraits(_message.Message):
    __slots__ = ("user_id", "serial", "name", "flags", "parent_id", "pre_created", "is_upgrade", "is_switchable", "stops_in_background", "starts_with_parent", "always_visible", "allows_delayed_locking", "is_hidden", "is_private", "profiles")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    PARENT_ID_FIELD_NUMBER: _ClassVar[int]
    PRE_CREATED_FIELD_NUMBER: _ClassVar[int]
    IS_UPGRADE_FIELD_NUMBER: _ClassVar[int]
    IS_SWITCHABLE_FIELD_NUMBER: _ClassVar[int]
    STOPS_IN_BACKGROUND_FIELD_NUMBER: _ClassVar[int]
    STARTS_WITH_PARENT_FIELD_NUMBER: _ClassVar[int]
    ALWAYS_VISIBLE_FIELD_NUMBER: _ClassVar[int]
    ALLOWS_DELAYED_LOCKING_FIELD_NUMBER: _ClassVar[int]
    IS_HIDDEN_FIELD_NUMBER: _ClassVar[int]
    IS_PRIVATE_FIELD_NUMBER: _ClassVar[int]
    PROFILES_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    serial: int
    name: str
    flags: int
    parent_id: int
    pre_created: bool
    is_upgrade: bool
    is_switchable: bool
    stops_in_background: bool
    starts_with_parent: bool
    always_visible: bool
    allows_delayed_locking: bool
    is_hidden: bool
    is_private: bool
    profiles: _containers.RepeatedCompositeFieldContainer[UserTraits]
    def __init__(self, user_id: _Optional[int] = ..., serial: _Optional[int] = ..., name: _Optional[str] = ..., flags: _Optional[int] = ..., parent_id: _Optional[int] = ..., pre_created: _Optional[bool] = ..., is_upgrade: _Optional[bool] = ..., is_switchable: _Optional[bool] = ..., stops_in_background: _Optional[bool] = ..., starts_with_parent: _Optional[bool] = ..., always_visible: _Optional[bool] = ..., allows_delayed_locking: _Optional[bool] = ..., is_hidden: _Optional[bool] = ..., is_private: _Optional[bool] = ..., profiles: _Optional[_Iterable[_Union[UserTraits, _Mapping]]] = ...) -> None: ...

class Handover(_message.Message):
    __slots__ = ("from_user_id", "user_id")
    FROM_USER_ID_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    from_user_id: int
    user_id: int
    def __init__(self, from_user_id: _Optional[int] = ..., user_id: _Optional[int] = ...) -> None: ...

class HandoverTraits(_message.Message):
    __slots__ = ("old_user", "new_user")
    OLD_USER_FIELD_NUMBER: _ClassVar[int]
    NEW_USER_FIELD_NUMBER: _ClassVar[int]
    old_user: UserTraits
    new_user: UserTraits
    def __init__(self, old_user: _Optional[_Union[UserTraits, _Mapping]] = ..., new_user: _Optional[_Union[UserTraits, _Mapping]] = ...) -> None: ...

class CreateUserRequest(_message.Message):
    __slots__ = ("name", "type", "flags", "parent_id", "pre_create", "even_when_disallowed", "seed_account", "creation_key")
    NAME_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    PARENT_ID_FIELD_NUMBER: _ClassVar[int]
    PRE_CREATE_FIELD_NUMBER: _ClassVar[int]
    EVEN_WHEN_DISALLOWED_FIELD_NUMBER: _ClassVar[int]
    SEED_ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    CREATION_KEY_FIELD_NUMBER: _ClassVar[int]
    name: str
    type: str
    flags: int
    parent_id: int
    pre_create: bool
    even_when_disallowed: bool
    seed_account: SeedAccount
    creation_key: str
    def __init__(self, name: _Optional[str] = ..., type: _Optional[str] = ..., flags: _Optional[int] = ..., parent_id: _Optional[int] = ..., pre_create: _Optional[bool] = ..., even_when_disallowed: _Optional[bool] = ..., seed_account: _Optional[_Union[SeedAccount, _Mapping]] = ..., creation_key: _Optional[str] = ...) -> None: ...

class CreationKey(_message.Message):
    __slots__ = ("creation_key",)
    CREATION_KEY_FIELD_NUMBER: _ClassVar[int]
    creation_key: str
    def __init__(self, creation_key: _Optional[str] = ...) -> None: ...

class RemoveUserRequest(_message.Message):
    __slots__ = ("user_id", "listener", "even_when_disallowed")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    LISTENER_FIELD_NUMBER: _ClassVar[int]
    EVEN_WHEN_DISALLOWED_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    listener: _binder_pb2.BinderRef
    even_when_disallowed: bool
    def __init__(self, user_id: _Optional[int] = ..., listener: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ..., even_when_disallowed: _Optional[bool] = ...) -> None: ...

class RemoveResult(_message.Message):
    __slots__ = ("code",)
    CODE_FIELD_NUMBER: _ClassVar[int]
    code: int
    def __init__(self, code: _Optional[int] = ...) -> None: ...

class GetUsersRequest(_message.Message):
    __slots__ = ("include_partial", "include_dying", "include_pre_created", "type", "parent_id")
    INCLUDE_PARTIAL_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_DYING_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_PRE_CREATED_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    PARENT_ID_FIELD_NUMBER: _ClassVar[int]
    include_partial: bool
    include_dying: bool
    include_pre_created: bool
    type: str
    parent_id: int
    def __init__(self, include_partial: _Optional[bool] = ..., include_dying: _Optional[bool] = ..., include_pre_created: _Optional[bool] = ..., type: _Optional[str] = ..., parent_id: _Optional[int] = ...) -> None: ...

class UserList(_message.Message):
    __slots__ = ("users",)
    USERS_FIELD_NUMBER: _ClassVar[int]
    users: _containers.RepeatedCompositeFieldContainer[UserInfo]
    def __init__(self, users: _Optional[_Iterable[_Union[UserInfo, _Mapping]]] = ...) -> None: ...

class UserTypeInfo(_message.Message):
    __slots__ = ("name", "flags", "enabled", "max_allowed", "max_allowed_per_parent", "default_restrictions", "properties", "secure_settings", "badge_icons", "badge_labels", "badge_colors", "badge_colors_dark")
    NAME_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    ENABLED_FIELD_NUMBER: _ClassVar[int]
    MAX_ALLOWED_FIELD_NUMBER: _ClassVar[int]
    MAX_ALLOWED_PER_PARENT_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_RESTRICTIONS_FIELD_NUMBER: _ClassVar[int]
    PROPERTIES_FIELD_NUMBER: _ClassVar[int]
    SECURE_SETTINGS_FIELD_NUMBER: _ClassVar[int]
    BADGE_ICONS_FIELD_NUMBER: _ClassVar[int]
    BADGE_LABELS_FIELD_NUMBER: _ClassVar[int]
    BADGE_COLORS_FIELD_NUMBER: _ClassVar[int]
    BADGE_COLORS_DARK_FIELD_NUMBER: _ClassVar[int]
    name: str
    flags: int
    enabled: bool
    max_allowed: int
    max_allowed_per_parent: int
    default_restrictions: _containers.RepeatedScalarFieldContainer[str]
    properties: _containers.RepeatedCompositeFieldContainer[_common_pb2.Extra]
    secure_settings: _containers.RepeatedScalarFieldContainer[str]
    badge_icons: _containers.RepeatedCompositeFieldContainer[_common_pb2.Extra]
    badge_labels: _containers.RepeatedScalarFieldContainer[str]
    badge_colors: _containers.RepeatedScalarFieldContainer[str]
    badge_colors_dark: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, name: _Optional[str] = ..., flags: _Optional[int] = ..., enabled: _Optional[bool] = ..., max_allowed: _Optional[int] = ..., max_allowed_per_parent: _Optional[int] = ..., default_restrictions: _Optional[_Iterable[str]] = ..., properties: _Optional[_Iterable[_Union[_common_pb2.Extra, _Mapping]]] = ..., secure_settings: _Optional[_Iterable[str]] = ..., badge_icons: _Optional[_Iterable[_Union[_common_pb2.Extra, _Mapping]]] = ..., badge_labels: _Optional[_Iterable[str]] = ..., badge_colors: _Optional[_Iterable[str]] = ..., badge_colors_dark: _Optional[_Iterable[str]] = ...) -> None: ...

class UserTypeList(_message.Message):
    __slots__ = ("types",)
    TYPES_FIELD_NUMBER: _ClassVar[int]
    types: _containers.RepeatedCompositeFieldContainer[UserTypeInfo]
    def __init__(self, types: _Optional[_Iterable[_Union[UserTypeInfo, _Mapping]]] = ...) -> None: ...

class UserSystem(_message.Message):
    __slots__ = ("max_users", "headless", "main_user_id", "addable_types")
    MAX_USERS_FIELD_NUMBER: _ClassVar[int]
    HEADLESS_FIELD_NUMBER: _ClassVar[int]
    MAIN_USER_ID_FIELD_NUMBER: _ClassVar[int]
    ADDABLE_TYPES_FIELD_NUMBER: _ClassVar[int]
    max_users: int
    headless: bool
    main_user_id: int
    addable_types: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, max_users: _Optional[int] = ..., headless: _Optional[bool] = ..., main_user_id: _Optional[int] = ..., addable_types: _Optional[_Iterable[str]] = ...) -> None: ...

class Switchability(_message.Message):
    __slots__ = ("reasons",)
    REASONS_FIELD_NUMBER: _ClassVar[int]
    reasons: int
    def __init__(self, reasons: _Optional[int] = ...) -> None: ...

class CallState(_message.Message):
    __slots__ = ("in_call",)
    IN_CALL_FIELD_NUMBER: _ClassVar[int]
    in_call: bool
    def __init__(self, in_call: _Optional[bool] = ...) -> None: ...

class QuietModeRequest(_message.Message):
    __slots__ = ("user_id", "enabled", "flags", "credential", "target_action", "listener")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    ENABLED_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    CREDENTIAL_FIELD_NUMBER: _ClassVar[int]
    TARGET_ACTION_FIELD_NUMBER: _ClassVar[int]
    LISTENER_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    enabled: bool
    flags: int
    credential: str
    target_action: str
    listener: _binder_pb2.BinderRef
    def __init__(self, user_id: _Optional[int] = ..., enabled: _Optional[bool] = ..., flags: _Optional[int] = ..., credential: _Optional[str] = ..., target_action: _Optional[str] = ..., listener: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ...) -> None: ...

class QuietModeResult(_message.Message):
    __slots__ = ("granted",)
    GRANTED_FIELD_NUMBER: _ClassVar[int]
    granted: bool
    def __init__(self, granted: _Optional[bool] = ...) -> None: ...

class AutoLockMode(_message.Message):
    __slots__ = ("mode",)
    MODE_FIELD_NUMBER: _ClassVar[int]
    mode: str
    def __init__(self, mode: _Optional[str] = ...) -> None: ...

class UserName(_message.Message):
    __slots__ = ("user_id", "name")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    name: str
    def __init__(self, user_id: _Optional[int] = ..., name: _Optional[str] = ...) -> None: ...

class UserIcon(_message.Message):
    __slots__ = ("user_id", "png")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PNG_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    png: bytes
    def __init__(self, user_id: _Optional[int] = ..., png: _Optional[bytes] = ...) -> None: ...

class UserToggle(_message.Message):
    __slots__ = ("user_id", "value")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    value: bool
    def __init__(self, user_id: _Optional[int] = ..., value: _Optional[bool] = ...) -> None: ...

class SeedAccount(_message.Message):
    __slots__ = ("name", "type", "options")
    NAME_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    name: str
    type: str
    options: _containers.RepeatedCompositeFieldContainer[_common_pb2.Extra]
    def __init__(self, name: _Optional[str] = ..., type: _Optional[str] = ..., options: _Optional[_Iterable[_Union[_common_pb2.Extra, _Mapping]]] = ...) -> None: ...

class UserSeedAccount(_message.Message):
    __slots__ = ("user_id", "account")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    account: SeedAccount
    def __init__(self, user_id: _Optional[int] = ..., account: _Optional[_Union[SeedAccount, _Mapping]] = ...) -> None: ...
