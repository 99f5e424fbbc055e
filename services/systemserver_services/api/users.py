"""The words that all services use for users: ids, flags, types and states."""

from enum import IntEnum, IntFlag

USER_SYSTEM = 0
USER_ALL = -1
USER_CURRENT = -2
USER_NULL = -10_000


class UserFlag(IntFlag):
    """Android's `UserInfo.FLAG_` bits."""

    PRIMARY = 0x1
    ADMIN = 0x2
    GUEST = 0x4
    RESTRICTED = 0x8
    INITIALIZED = 0x10
    MANAGED_PROFILE = 0x20
    DISABLED = 0x40
    QUIET_MODE = 0x80
    EPHEMERAL = 0x100
    DEMO = 0x200
    FULL = 0x400
    SYSTEM = 0x800
    PROFILE = 0x1000
    EPHEMERAL_ON_CREATE = 0x2000
    MAIN = 0x4000
    FOR_TESTING = 0x8000


class UserType:
    """The names of Android's user types."""

    SYSTEM = "android.os.usertype.full.SYSTEM"
    SECONDARY = "android.os.usertype.full.SECONDARY"
    GUEST = "android.os.usertype.full.GUEST"


class UserState(IntEnum):
    """Where a started user is in its life. A user that is not started has no state."""

    BOOTING = 0
    RUNNING_LOCKED = 1
    RUNNING_UNLOCKING = 2
    RUNNING_UNLOCKED = 3
    STOPPING = 4
    SHUTDOWN = 5

    @property
    def is_running(self) -> bool:
        return self < UserState.STOPPING


class StopRefusal(IntEnum):
    """The `code` of the `ServiceSpecificError` that refuses a stop."""

    IS_CURRENT = -2
    IS_SYSTEM = -3


class CreateRefusal(IntEnum):
    """The `code` of the `ServiceSpecificError` that refuses a creation."""

    UNKNOWN = 1
    LOW_STORAGE = 5
    MAX_USERS = 6


class RemoveRefusal(IntEnum):
    """The `code` of the `ServiceSpecificError` that refuses a removal."""

    IN_USE = -1
    NOT_FOUND = -3
    SYSTEM_USER = -4
