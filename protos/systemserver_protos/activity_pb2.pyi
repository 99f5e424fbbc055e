from google.protobuf import empty_pb2 as _empty_pb2
from systemserver_protos import binder_pb2 as _binder_pb2
from systemserver_protos import common_pb2 as _common_pb2
from systemserver_protos import intent_pb2 as _intent_pb2
from systemserver_protos import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class StartRequest(_message.Message):
    __slots__ = ("user_id", "listener", "display_id", "for_s", "only_with_parent")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    LISTENER_FIELD_NUMBER: _ClassVar[int]
    DISPLAY_ID_FIELD_NUMBER: _ClassVar[int]
    FOR_S_FIELD_NUMBER: _ClassVar[int]
    ONLY_WITH_PARENT_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    listener: _binder_pb2.BinderRef
    display_id: int
    for_s: float
    only_with_parent: bool
    def __init__(self, user_id: _Optional[int] = ..., listener: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ..., display_id: _Optional[int] = ..., for_s: _Optional[float] = ..., only_with_parent: _Optional[bool] = ...) -> None: ...

class StopRequest(_message.Message):
    __slots__ = ("user_id", "listener", "spare_related_profile", "allow_delayed_locking")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    LISTENER_FIELD_NUMBER: _ClassVar[int]
    SPARE_RELATED_PROFILE_FIELD_NUMBER: _ClassVar[int]
    ALLOW_DELAYED_LOCKING_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    listener: _binder_pb2.BinderRef
    spare_related_profile: bool
    allow_delayed_locking: bool
    def __init__(self, user_id: _Optional[int] = ..., listener: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ..., spare_related_profile: _Optional[bool] = ..., allow_delayed_locking: _Optional[bool] = ...) -> None: ...

class StopOnSwitch(_message.Message):
    __slots__ = ("stop",)
    STOP_FIELD_NUMBER: _ClassVar[int]
    stop: bool
    def __init__(self, stop: _Optional[bool] = ...) -> None: ...

class UserStates(_message.Message):
    __slots__ = ("current_user_id", "target_user_id", "users")
    CURRENT_USER_ID_FIELD_NUMBER: _ClassVar[int]
    TARGET_USER_ID_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    current_user_id: int
    target_user_id: int
    users: _containers.RepeatedCompositeFieldContainer[StartedUser]
    def __init__(self, current_user_id: _Optional[int] = ..., target_user_id: _Optional[int] = ..., users: _Optional[_Iterable[_Union[StartedUser, _Mapping]]] = ...) -> None: ...

class StartedUser(_message.Message):
    __slots__ = ("user_id", "serial", "state")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    serial: int
    state: int
    def __init__(self, user_id: _Optional[int] = ..., serial: _Optional[int] = ..., state: _Optional[int] = ...) -> None: ...

class ObserverRegistration(_message.Message):
    __slots__ = ("name", "observer")
    NAME_FIELD_NUMBER: _ClassVar[int]
    OBSERVER_FIELD_NUMBER: _ClassVar[int]
    name: str
    observer: _binder_pb2.BinderRef
    def __init__(self, name: _Optional[str] = ..., observer: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ...) -> None: ...

class SwitchCallback(_message.Message):
    __slots__ = ("user_id", "reply_id")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    REPLY_ID_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    reply_id: int
    def __init__(self, user_id: _Optional[int] = ..., reply_id: _Optional[int] = ...) -> None: ...

class SwitchReply(_message.Message):
    __slots__ = ("reply_id",)
    REPLY_ID_FIELD_NUMBER: _ClassVar[int]
    reply_id: int
    def __init__(self, reply_id: _Optional[int] = ...) -> None: ...

class ReceiverRegistration(_message.Message):
    __slots__ = ("name", "receiver", "actions", "priority", "user_id", "resumed")
    NAME_FIELD_NUMBER: _ClassVar[int]
    RECEIVER_FIELD_NUMBER: _ClassVar[int]
    ACTIONS_FIELD_NUMBER: _ClassVar[int]
    PRIORITY_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    RESUMED_FIELD_NUMBER: _ClassVar[int]
    name: str
    receiver: _binder_pb2.BinderRef
    actions: _containers.RepeatedScalarFieldContainer[str]
    priority: int
    user_id: int
    resumed: bool
    def __init__(self, name: _Optional[str] = ..., receiver: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ..., actions: _Optional[_Iterable[str]] = ..., priority: _Optional[int] = ..., user_id: _Optional[int] = ..., resumed: _Optional[bool] = ...) -> None: ...

class BroadcastRequest(_message.Message):
    __slots__ = ("intent", "user_id", "ordered", "sticky", "receiver_permission", "initial_result", "listener", "once_key")
    INTENT_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    ORDERED_FIELD_NUMBER: _ClassVar[int]
    STICKY_FIELD_NUMBER: _ClassVar[int]
    RECEIVER_PERMISSION_FIELD_NUMBER: _ClassVar[int]
    INITIAL_RESULT_FIELD_NUMBER: _ClassVar[int]
    LISTENER_FIELD_NUMBER: _ClassVar[int]
    ONCE_KEY_FIELD_NUMBER: _ClassVar[int]
    intent: _intent_pb2.Intent
    user_id: int
    ordered: bool
    sticky: bool
    receiver_permission: str
    initial_result: _common_pb2.BroadcastResult
    listener: _binder_pb2.BinderRef
    once_key: str
    def __init__(self, intent: _Optional[_Union[_intent_pb2.Intent, _Mapping]] = ..., user_id: _Optional[int] = ..., ordered: _Optional[bool] = ..., sticky: _Optional[bool] = ..., receiver_permission: _Optional[str] = ..., initial_result: _Optional[_Union[_common_pb2.BroadcastResult, _Mapping]] = ..., listener: _Optional[_Union[_binder_pb2.BinderRef, _Mapping]] = ..., once_key: _Optional[str] = ...) -> None: ...

class Delivery(_message.Message):
    __slots__ = ("delivery_id", "intent", "user_id", "ordered", "sticky", "repeat", "result", "component")
    DELIVERY_ID_FIELD_NUMBER: _ClassVar[int]
    INTENT_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    ORDERED_FIELD_NUMBER: _ClassVar[int]
    STICKY_FIELD_NUMBER: _ClassVar[int]
    REPEAT_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    delivery_id: int
    intent: _intent_pb2.Intent
    user_id: int
    ordered: bool
    sticky: bool
    repeat: bool
    result: _common_pb2.BroadcastResult
    component: str
    def __init__(self, delivery_id: _Optional[int] = ..., intent: _Optional[_Union[_intent_pb2.Intent, _Mapping]] = ..., user_id: _Optional[int] = ..., ordered: _Optional[bool] = ..., sticky: _Optional[bool] = ..., repeat: _Optional[bool] = ..., result: _Optional[_Union[_common_pb2.BroadcastResult, _Mapping]] = ..., component: _Optional[str] = ...) -> None: ...

class FinishedDelivery(_message.Message):
    __slots__ = ("delivery_id", "result")
    DELIVERY_ID_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    delivery_id: int
    result: _common_pb2.BroadcastResult
    def __init__(self, delivery_id: _Optional[int] = ..., result: _Optional[_Union[_common_pb2.BroadcastResult, _Mapping]] = ...) -> None: ...
