"""The words that all services use for broadcasts: actions, flags and extras."""

from collections.abc import Iterable, Mapping
from enum import IntFlag

from systemserver_binder.errors import IllegalArgumentError
from systemserver_protos.common_pb2 import Extra

ExtraValue = str | int | bool | float

ACTION_LENGTH_MAX = 500

EXTRA_USER_HANDLE = "android.intent.extra.user_handle"
# On Android a UserHandle; here its id.
EXTRA_USER = "android.intent.extra.USER"
EXTRA_QUIET_MODE = "android.intent.extra.QUIET_MODE"
EXTRA_PACKAGE_NAME = "android.intent.extra.PACKAGE_NAME"
EXTRA_SHUTDOWN_USERSPACE_ONLY = "android.intent.extra.SHUTDOWN_USERSPACE_ONLY"


class Action:
    """The actions that the system sends. All are protected: no app or shell may send one."""

    APPLICATION_RESTRICTIONS_CHANGED = "android.intent.action.APPLICATION_RESTRICTIONS_CHANGED"
    BOOT_COMPLETED = "android.intent.action.BOOT_COMPLETED"
    GARAGE_MODE_OFF = "com.android.server.jobscheduler.GARAGE_MODE_OFF"
    GARAGE_MODE_ON = "com.android.server.jobscheduler.GARAGE_MODE_ON"
    LOCKED_BOOT_COMPLETED = "android.intent.action.LOCKED_BOOT_COMPLETED"
    MANAGED_PROFILE_AVAILABLE = "android.intent.action.MANAGED_PROFILE_AVAILABLE"
    MANAGED_PROFILE_REMOVED = "android.intent.action.MANAGED_PROFILE_REMOVED"
    MANAGED_PROFILE_UNAVAILABLE = "android.intent.action.MANAGED_PROFILE_UNAVAILABLE"
    MANAGED_PROFILE_UNLOCKED = "android.intent.action.MANAGED_PROFILE_UNLOCKED"
    MY_PACKAGE_REPLACED = "android.intent.action.MY_PACKAGE_REPLACED"
    MY_PACKAGE_SUSPENDED = "android.intent.action.MY_PACKAGE_SUSPENDED"
    MY_PACKAGE_UNSUSPENDED = "android.intent.action.MY_PACKAGE_UNSUSPENDED"
    PACKAGES_SUSPENDED = "android.intent.action.PACKAGES_SUSPENDED"
    PACKAGES_UNSUSPENDED = "android.intent.action.PACKAGES_UNSUSPENDED"
    PACKAGE_ADDED = "android.intent.action.PACKAGE_ADDED"
    PACKAGE_CHANGED = "android.intent.action.PACKAGE_CHANGED"
    PACKAGE_DATA_CLEARED = "android.intent.action.PACKAGE_DATA_CLEARED"
    PACKAGE_FULLY_REMOVED = "android.intent.action.PACKAGE_FULLY_REMOVED"
    PACKAGE_REMOVED = "android.intent.action.PACKAGE_REMOVED"
    PACKAGE_REPLACED = "android.intent.action.PACKAGE_REPLACED"
    PACKAGE_RESTARTED = "android.intent.action.PACKAGE_RESTARTED"
    PACKAGE_UNSTOPPED = "android.intent.action.PACKAGE_UNSTOPPED"
    PRE_BOOT_COMPLETED = "android.intent.action.PRE_BOOT_COMPLETED"
    PROFILE_ACCESSIBLE = "android.intent.action.PROFILE_ACCESSIBLE"
    PROFILE_ADDED = "android.intent.action.PROFILE_ADDED"
    PROFILE_AVAILABLE = "android.intent.action.PROFILE_AVAILABLE"
    PROFILE_INACCESSIBLE = "android.intent.action.PROFILE_INACCESSIBLE"
    PROFILE_REMOVED = "android.intent.action.PROFILE_REMOVED"
    PROFILE_UNAVAILABLE = "android.intent.action.PROFILE_UNAVAILABLE"
    SHUTDOWN = "android.intent.action.ACTION_SHUTDOWN"
    UID_REMOVED = "android.intent.action.UID_REMOVED"
    USER_ADDED = "android.intent.action.USER_ADDED"
    USER_BACKGROUND = "android.intent.action.USER_BACKGROUND"
    USER_FOREGROUND = "android.intent.action.USER_FOREGROUND"
    USER_INFO_CHANGED = "android.intent.action.USER_INFO_CHANGED"
    USER_INITIALIZE = "android.intent.action.USER_INITIALIZE"
    USER_REMOVED = "android.intent.action.USER_REMOVED"
    USER_RESTRICTIONS_CHANGED = "android.os.action.USER_RESTRICTIONS_CHANGED"
    USER_STARTED = "android.intent.action.USER_STARTED"
    USER_STARTING = "android.intent.action.USER_STARTING"
    USER_STOPPED = "android.intent.action.USER_STOPPED"
    USER_STOPPING = "android.intent.action.USER_STOPPING"
    USER_SWITCHED = "android.intent.action.USER_SWITCHED"
    USER_UNLOCKED = "android.intent.action.USER_UNLOCKED"


PROTECTED_ACTIONS = frozenset(action for name, action in vars(Action).items() if name.isupper())


class IntentFlag(IntFlag):
    """Android's `Intent.FLAG_RECEIVER_` bits, and one more that bears on receivers."""

    INCLUDE_STOPPED_PACKAGES = 0x0000_0020
    FROM_SHELL = 0x0040_0000
    INCLUDE_BACKGROUND = 0x0100_0000
    BOOT_UPGRADE = 0x0200_0000
    NO_ABORT = 0x0800_0000
    FOREGROUND = 0x1000_0000
    REGISTERED_ONLY = 0x4000_0000
    OFFLOAD = 0x8000_0000


# `bool` comes before `int`, of which it is a subclass.
_FIELD_BY_TYPE = {bool: "bool_value", int: "int_value", float: "float_value", str: "string_value"}


def pack_extras(extras: Mapping[str, ExtraValue]) -> list[Extra]:
    return [_pack_extra(key, value) for key, value in extras.items()]


def _pack_extra(key: str, value: ExtraValue) -> Extra:
    field = next((name for kind, name in _FIELD_BY_TYPE.items() if isinstance(value, kind)), None)
    if field is None:
        raise IllegalArgumentError(f"extra {key!r} must be a str, int, bool or float: {value!r}")
    try:
        extra = Extra(key=key)
        setattr(extra, field, value)
    except (TypeError, ValueError) as error:
        raise IllegalArgumentError(f"extra {key!r} cannot be sent: {error}") from error
    return extra


def unpack_extras(extras: Iterable[Extra]) -> dict[str, ExtraValue]:
    fields = ((extra, extra.WhichOneof("value")) for extra in extras)
    return {extra.key: getattr(extra, field) for extra, field in fields if field}


def subject_user_id(extras: Mapping[str, ExtraValue], sent_to: int) -> int:
    """The user that a broadcast is about: the one its extras name, else the one it went to."""
    named = extras.get(EXTRA_USER_HANDLE, extras.get(EXTRA_USER))
    return named if isinstance(named, int) else sent_to
