"""Who may be created, and under which id. Android 15's checks, in its order and its words."""

from collections.abc import Collection, Sequence

from systemserver_services.api import Identity, ServiceSpecificError, UserFlag
from systemserver_services.api.users import CreateRefusal
from systemserver_services.user.record import UserRecord
from systemserver_services.user.types import TYPES, TypeDetails

USER_IDS = range(10, 21_473)
RECENTLY_REMOVED_KEPT = 100
NAME_LENGTH_MAX = 100

# CREATE_USERS is enough for these. Any other flag needs MANAGE_USERS.
_ORDINARY_FLAGS = (
    UserFlag.GUEST
    | UserFlag.RESTRICTED
    | UserFlag.DEMO
    | UserFlag.EPHEMERAL
    | UserFlag.FULL
    | UserFlag.PROFILE
    | UserFlag.MANAGED_PROFILE
    | UserFlag.FOR_TESTING
)
# Only a user's type can give it these.
_KIND_FLAGS = (
    UserFlag.GUEST
    | UserFlag.DEMO
    | UserFlag.RESTRICTED
    | UserFlag.PROFILE
    | UserFlag.MANAGED_PROFILE
)
_UNSUPPORTED_FLAGS = (
    UserFlag.PRIMARY
    | UserFlag.DISABLED
    | UserFlag.QUIET_MODE
    | UserFlag.EPHEMERAL
    | UserFlag.EPHEMERAL_ON_CREATE
)


def check_creation(
    caller: Identity, type_name: str, asked: UserFlag, living: Collection[UserRecord], limit: int
) -> TypeDetails:
    """Refuses, or returns the type. `living` leaves out the users that are being removed."""
    if asked & ~_ORDINARY_FLAGS:
        caller.require("MANAGE_USERS", f"creating a user with flags {asked:x}")
    details = TYPES.get(type_name)
    if details is None:
        raise _unknown(f"Cannot create user of invalid user type: {type_name}")
    flags = asked | details.flags
    if flags & _KIND_FLAGS != details.flags & _KIND_FLAGS:
        raise _unknown(
            f"Cannot add user. Flags ({flags:x}) "
            f"and userTypeDetails ({type_name}) are inconsistent."
        )
    if flags & UserFlag.SYSTEM:
        raise _unknown(
            f"Cannot add user. Flags ({flags:x}) indicated SYSTEM user, which cannot be created."
        )
    if unsupported := flags & _UNSUPPORTED_FLAGS:
        raise _unknown(f"Cannot add user. Flags ({unsupported:x}) are not supported.")
    if flags & UserFlag.MAIN and any(user.flags & UserFlag.MAIN for user in living):
        raise _too_many("Cannot add user with FLAG_MAIN as main user already exists.")
    of_this_type = sum(user.type == type_name for user in living)
    if details.max_allowed is not None and of_this_type >= details.max_allowed:
        raise _too_many(
            f"Cannot add more users of type {type_name}. "
            "Maximum number of that type already exists."
        )
    if not flags & UserFlag.GUEST and is_limit_reached(living, limit):
        raise _too_many("Cannot add user. Maximum user limit is reached.")
    return details


def is_limit_reached(living: Collection[UserRecord], limit: int) -> bool:
    return sum(not user.flags & UserFlag.GUEST for user in living) >= limit


def next_user_id(in_use: Collection[int], removed_since_boot: Sequence[int]) -> int:
    """The lowest id that nobody has, or had since the boot; at a pinch, had lately."""
    for avoided in (removed_since_boot, removed_since_boot[-RECENTLY_REMOVED_KEPT:]):
        taken = {*in_use, *avoided}
        if free := next((user_id for user_id in USER_IDS if user_id not in taken), None):
            return free
    raise _too_many("No user id available!")


def _unknown(message: str) -> ServiceSpecificError:
    return ServiceSpecificError(message, CreateRefusal.UNKNOWN)


def _too_many(message: str) -> ServiceSpecificError:
    return ServiceSpecificError(message, CreateRefusal.MAX_USERS)
