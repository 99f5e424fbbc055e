from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import options_pb2 as _options_pb2
from systemserver_protos import user_pb2 as _user_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class PolicyUser(_message.Message):
    __slots__ = ("user_id",)
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    def __init__(self, user_id: _Optional[int] = ...) -> None: ...

class AdminComponent(_message.Message):
    __slots__ = ("package", "name")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    package: str
    name: str
    def __init__(self, package: _Optional[str] = ..., name: _Optional[str] = ...) -> None: ...

class OwnerRequest(_message.Message):
    __slots__ = ("user_id", "admin")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    ADMIN_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    admin: AdminComponent
    def __init__(self, user_id: _Optional[int] = ..., admin: _Optional[_Union[AdminComponent, _Mapping]] = ...) -> None: ...

class PolicyOwner(_message.Message):
    __slots__ = ("user_id", "admin", "is_device_owner", "parent_id")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    ADMIN_FIELD_NUMBER: _ClassVar[int]
    IS_DEVICE_OWNER_FIELD_NUMBER: _ClassVar[int]
    PARENT_ID_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    admin: AdminComponent
    is_device_owner: bool
    parent_id: int
    def __init__(self, user_id: _Optional[int] = ..., admin: _Optional[_Union[AdminComponent, _Mapping]] = ..., is_device_owner: _Optional[bool] = ..., parent_id: _Optional[int] = ...) -> None: ...

class PolicyOwners(_message.Message):
    __slots__ = ("owners",)
    OWNERS_FIELD_NUMBER: _ClassVar[int]
    owners: _containers.RepeatedCompositeFieldContainer[PolicyOwner]
    def __init__(self, owners: _Optional[_Iterable[_Union[PolicyOwner, _Mapping]]] = ...) -> None: ...

class ProvisionRequest(_message.Message):
    __slots__ = ("parent_id", "admin", "name")
    PARENT_ID_FIELD_NUMBER: _ClassVar[int]
    ADMIN_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    parent_id: int
    admin: AdminComponent
    name: str
    def __init__(self, parent_id: _Optional[int] = ..., admin: _Optional[_Union[AdminComponent, _Mapping]] = ..., name: _Optional[str] = ...) -> None: ...

class ManagedUserRequest(_message.Message):
    __slots__ = ("name", "ephemeral")
    NAME_FIELD_NUMBER: _ClassVar[int]
    EPHEMERAL_FIELD_NUMBER: _ClassVar[int]
    name: str
    ephemeral: bool
    def __init__(self, name: _Optional[str] = ..., ephemeral: _Optional[bool] = ...) -> None: ...

class OwnerRestriction(_message.Message):
    __slots__ = ("user_id", "key", "value")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    KEY_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    key: str
    value: bool
    def __init__(self, user_id: _Optional[int] = ..., key: _Optional[str] = ..., value: _Optional[bool] = ...) -> None: ...

class SharingChange(_message.Message):
    __slots__ = ("user_id", "what", "allowed")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    WHAT_FIELD_NUMBER: _ClassVar[int]
    ALLOWED_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    what: str
    allowed: bool
    def __init__(self, user_id: _Optional[int] = ..., what: _Optional[str] = ..., allowed: _Optional[bool] = ...) -> None: ...

class SharingSwitches(_message.Message):
    __slots__ = ("contacts", "calendar", "clipboard")
    CONTACTS_FIELD_NUMBER: _ClassVar[int]
    CALENDAR_FIELD_NUMBER: _ClassVar[int]
    CLIPBOARD_FIELD_NUMBER: _ClassVar[int]
    contacts: bool
    calendar: bool
    clipboard: bool
    def __init__(self, contacts: _Optional[bool] = ..., calendar: _Optional[bool] = ..., clipboard: _Optional[bool] = ...) -> None: ...

class SharingQuery(_message.Message):
    __slots__ = ("from_user_id", "user_id", "what")
    FROM_USER_ID_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    WHAT_FIELD_NUMBER: _ClassVar[int]
    from_user_id: int
    user_id: int
    what: str
    def __init__(self, from_user_id: _Optional[int] = ..., user_id: _Optional[int] = ..., what: _Optional[str] = ...) -> None: ...

class SharingVerdict(_message.Message):
    __slots__ = ("allowed",)
    ALLOWED_FIELD_NUMBER: _ClassVar[int]
    allowed: bool
    def __init__(self, allowed: _Optional[bool] = ...) -> None: ...

class OwnerPackage(_message.Message):
    __slots__ = ("package",)
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    package: str
    def __init__(self, package: _Optional[str] = ...) -> None: ...

class OwnedUsers(_message.Message):
    __slots__ = ("user_ids",)
    USER_IDS_FIELD_NUMBER: _ClassVar[int]
    user_ids: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, user_ids: _Optional[_Iterable[int]] = ...) -> None: ...
