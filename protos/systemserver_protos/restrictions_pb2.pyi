from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class RestrictionLayers(_message.Message):
    __slots__ = ("base", "global_policy", "local_policy", "by_device_owner", "by_profile_owner")
    BASE_FIELD_NUMBER: _ClassVar[int]
    GLOBAL_POLICY_FIELD_NUMBER: _ClassVar[int]
    LOCAL_POLICY_FIELD_NUMBER: _ClassVar[int]
    BY_DEVICE_OWNER_FIELD_NUMBER: _ClassVar[int]
    BY_PROFILE_OWNER_FIELD_NUMBER: _ClassVar[int]
    base: _containers.RepeatedScalarFieldContainer[str]
    global_policy: _containers.RepeatedScalarFieldContainer[str]
    local_policy: _containers.RepeatedScalarFieldContainer[str]
    by_device_owner: _containers.RepeatedScalarFieldContainer[str]
    by_profile_owner: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, base: _Optional[_Iterable[str]] = ..., global_policy: _Optional[_Iterable[str]] = ..., local_policy: _Optional[_Iterable[str]] = ..., by_device_owner: _Optional[_Iterable[str]] = ..., by_profile_owner: _Optional[_Iterable[str]] = ...) -> None: ...

class RestrictionKeys(_message.Message):
    __slots__ = ("keys",)
    KEYS_FIELD_NUMBER: _ClassVar[int]
    keys: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, keys: _Optional[_Iterable[str]] = ...) -> None: ...

class RestrictionChange(_message.Message):
    __slots__ = ("user_id", "key", "value")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    KEY_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    key: str
    value: bool
    def __init__(self, user_id: _Optional[int] = ..., key: _Optional[str] = ..., value: _Optional[bool] = ...) -> None: ...

class PolicyRestrictionChange(_message.Message):
    __slots__ = ("user_id", "key", "value", "owner")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    KEY_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    key: str
    value: bool
    owner: str
    def __init__(self, user_id: _Optional[int] = ..., key: _Optional[str] = ..., value: _Optional[bool] = ..., owner: _Optional[str] = ...) -> None: ...

class ApplicationKey(_message.Message):
    __slots__ = ("user_id", "package")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ...) -> None: ...

class ApplicationRestrictions(_message.Message):
    __slots__ = ("user_id", "package", "restrictions")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    RESTRICTIONS_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    package: str
    restrictions: Bundle
    def __init__(self, user_id: _Optional[int] = ..., package: _Optional[str] = ..., restrictions: _Optional[_Union[Bundle, _Mapping]] = ...) -> None: ...

class Bundle(_message.Message):
    __slots__ = ("entries",)
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    entries: _containers.RepeatedCompositeFieldContainer[BundleEntry]
    def __init__(self, entries: _Optional[_Iterable[_Union[BundleEntry, _Mapping]]] = ...) -> None: ...

class BundleEntry(_message.Message):
    __slots__ = ("key", "bool_value", "int_value", "string_value", "strings", "bundle", "bundles")
    KEY_FIELD_NUMBER: _ClassVar[int]
    BOOL_VALUE_FIELD_NUMBER: _ClassVar[int]
    INT_VALUE_FIELD_NUMBER: _ClassVar[int]
    STRING_VALUE_FIELD_NUMBER: _ClassVar[int]
    STRINGS_FIELD_NUMBER: _ClassVar[int]
    BUNDLE_FIELD_NUMBER: _ClassVar[int]
    BUNDLES_FIELD_NUMBER: _ClassVar[int]
    key: str
    bool_value: bool
    int_value: int
    string_value: str
    strings: StringArray
    bundle: Bundle
    bundles: BundleArray
    def __init__(self, key: _Optional[str] = ..., bool_value: _Optional[bool] = ..., int_value: _Optional[int] = ..., string_value: _Optional[str] = ..., strings: _Optional[_Union[StringArray, _Mapping]] = ..., bundle: _Optional[_Union[Bundle, _Mapping]] = ..., bundles: _Optional[_Union[BundleArray, _Mapping]] = ...) -> None: ...

class StringArray(_message.Message):
    __slots__ = ("items",)
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, items: _Optional[_Iterable[str]] = ...) -> None: ...

class BundleArray(_message.Message):
    __slots__ = ("items",)
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[Bundle]
    def __init__(self, items: _Optional[_Iterable[_Union[Bundle, _Mapping]]] = ...) -> None: ...
