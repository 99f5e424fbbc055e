"""The words that all services use for users: ids, flags, types and states."""

from enum import IntEnum, IntFlag

USER_SYSTEM = 0
USER_ALL = -1
USER_CURRENT = -2
USER_NULL = -10_000
DEFAULT_DISPLAY = 0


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
    HEADLESS = "android.os.usertype.system.HEADLESS"
    SECONDARY = "android.os.usertype.full.SECONDARY"
    GUEST = "android.os.usertype.full.GUEST"
    DEMO = "android.os.usertype.full.DEMO"
    RESTRICTED = "android.os.usertype.full.RESTRICTED"
    MANAGED = "android.os.usertype.profile.MANAGED"
    CLONE = "android.os.usertype.profile.CLONE"
    PRIVATE = "android.os.usertype.profile.PRIVATE"
    COMMUNAL = "android.os.usertype.profile.COMMUNAL"
    SUPERVISING = "android.os.usertype.profile.SUPERVISING"
    TEST = "android.os.usertype.profile.TEST"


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
    RELATED_USERS_CANNOT_STOP = -4


class CreateRefusal(IntEnum):
    """The `code` of the `ServiceSpecificError` that refuses a creation."""

    UNKNOWN = 1
    LOW_STORAGE = 5
    MAX_USERS = 6
    ACCOUNT_ALREADY_EXISTS = 7
    DISABLED_TYPE = 8
    PRIVATE_PROFILE = 9


class RemoveResult(IntEnum):
    """What came of a removal. A negative one is the `code` of a `ServiceSpecificError` too."""

    REMOVED = 0
    DEFERRED = 1
    ALREADY_BEING_REMOVED = 2
    IN_USE = -1
    USER_RESTRICTION = -2
    NOT_FOUND = -3
    SYSTEM_USER = -4
    MAIN_USER_PERMANENT_ADMIN = -5


class Switchability(IntFlag):
    """Why a person cannot switch users. With no bit set, they can."""

    IN_CALL = 1
    DISALLOWED = 2
    SYSTEM_USER_LOCKED = 4


class QuietModeFlag(IntFlag):
    """Android's `QUIET_MODE_DISABLE_` bits."""

    ONLY_IF_CREDENTIAL_NOT_REQUIRED = 1
    DONT_ASK_CREDENTIAL = 2


class CredentialType(IntEnum):
    NONE = -1
    PATTERN = 1
    PIN = 3
    PASSWORD = 4


class CredentialRefusal(IntEnum):
    """The `code` of the `ServiceSpecificError` that refuses a credential."""

    WRONG = 1
    THROTTLED = 2
    # The user has a credential, and none was given.
    NEEDED = 3
    # One was given, and the user has none.
    NOT_SET = 4
    # The profile shares its parent's lock, so the parent's credential is the one to check.
    UNIFIED = 5
