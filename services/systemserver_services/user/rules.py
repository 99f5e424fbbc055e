"""Who may be created and removed. Android 15's checks, in its order and its words."""

import itertools
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from systemserver_services.api import (
    USER_NULL,
    USER_SYSTEM,
    Identity,
    ServiceSpecificError,
    UserFlag,
    UserType,
)
from systemserver_services.api.user_types import UNLIMITED, TypeDetails
from systemserver_services.api.users import CreateRefusal, RemoveResult
from systemserver_services.user.population import Population
from systemserver_services.user.record import SeedAccount, UserRecord

USER_IDS = range(10, 21_473)
RECENTLY_REMOVED_KEPT = 100
NO_FLAGS = UserFlag(0)
NEVER_ADMIN = UserFlag.PROFILE | UserFlag.GUEST | UserFlag.RESTRICTED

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
    | UserFlag.FULL
)
_ADD_RESTRICTIONS = {
    UserType.MANAGED: "no_add_managed_profile",
    UserType.CLONE: "no_add_clone_profile",
    UserType.PRIVATE: "no_add_private_profile",
}
_REMOVE_RESTRICTIONS = {UserType.MANAGED: "no_remove_managed_profile", UserType.PRIVATE: None}


@dataclass(frozen=True)
class NewUser:
    """A user that someone wants created."""

    type: str
    flags: UserFlag = NO_FLAGS
    name: str | None = None
    parent_id: int | None = None
    pre_create: bool = False
    seed_account: SeedAccount | None = None
    creation_key: str = ""


def check_creator(
    users: Population, caller: Identity, wanted: NewUser, even_when_disallowed: bool
) -> None:
    if wanted.flags & ~_ORDINARY_FLAGS:
        caller.require("MANAGE_USERS", f"creating a user with flags {wanted.flags:x}")
    if wanted.creation_key:
        caller.require("SYSTEM", "creating a user under a key")
    if even_when_disallowed:
        caller.require("MANAGE_USERS", "creating a user even when disallowed")
        return
    key = _ADD_RESTRICTIONS.get(wanted.type, "no_add_user")
    if key in users.restrictions(caller.user_id):
        raise _unknown(f"Cannot add user: {key} is enabled.")


def check_creation(users: Population, wanted: NewUser) -> None:
    details = _check_type(users, wanted)
    parent = None if wanted.parent_id is None else users.find(wanted.parent_id)
    if wanted.parent_id is not None and parent is None:
        raise _unknown(f"Cannot find user data for parent user {wanted.parent_id}")
    _check_limits(users, details, wanted.flags | details.flags)
    for_parent = f"of type {wanted.type} for user {USER_NULL if parent is None else parent.id}"
    is_restricted = UserFlag.RESTRICTED in details.flags
    if details.needs_parent:
        is_possible = parent is not None and _can_add_profile(users, details, parent)
    else:
        is_possible = parent is None or is_restricted
    if not is_possible:
        raise _too_many(f"Cannot add more profiles {for_parent}")
    if wanted.type == UserType.PRIVATE and users.config.characteristics == "automotive":
        raise ServiceSpecificError(
            f"Cannot add profile {for_parent}", CreateRefusal.PRIVATE_PROFILE
        )
    if is_restricted and wanted.parent_id != USER_SYSTEM:
        raise _unknown("Cannot add restricted profile - parent user must be system")
    if details.flags & NEVER_ADMIN and wanted.flags & (UserFlag.ADMIN | UserFlag.MAIN):
        raise _unknown(f"Cannot add user. One of type {wanted.type} cannot be admin or main user.")
    if wanted.seed_account is not None:
        require_new_account(users, wanted.seed_account)


def can_add(users: Population, type_name: str) -> bool:
    """Whether one could be created now. For a profile, under the main user."""
    main, details = users.main_user, users.types[type_name]
    parent_id = main.id if main and details.needs_parent else None
    is_restricted = UserFlag.RESTRICTED in details.flags
    try:
        check_creation(
            users, NewUser(type_name, parent_id=USER_SYSTEM if is_restricted else parent_id)
        )
    except ServiceSpecificError:
        return False
    return True


def require_new_account(users: Population, seed: SeedAccount, owner_id: int | None = None) -> None:
    others = (user.seed_account for user in users.living if user.id != owner_id)
    if any(other and (other.name, other.type) == (seed.name, seed.type) for other in others):
        message = "Another user has that account already."
        raise ServiceSpecificError(message, CreateRefusal.ACCOUNT_ALREADY_EXISTS)


def is_limit_reached(users: Population) -> bool:
    return len(_counted(users)) >= users.max_users


def next_user_id(in_use: Collection[int], removed_since_boot: Sequence[int]) -> int:
    """The lowest id unused since the boot. If there is none, the lowest not recently removed."""
    for avoided in (removed_since_boot, removed_since_boot[-RECENTLY_REMOVED_KEPT:]):
        taken = {*in_use, *avoided}
        if free := next((user_id for user_id in USER_IDS if user_id not in taken), None):
            return free
    raise _too_many("No user id available!")


def free_badge(others: Collection[UserRecord], type_name: str, parent_id: int | None) -> int:
    taken = {user.badge for user in others if (user.type, user.parent_id) == (type_name, parent_id)}
    return next(badge for badge in itertools.count() if badge not in taken)


def check_removal(users: Population, caller: Identity | None, user_id: int) -> None:
    """All but whether the user is in front. Without a caller, no restriction applies."""
    user = users.records.get(user_id)
    key = _REMOVE_RESTRICTIONS.get(user.type if user else "", "no_remove_user")
    if caller is not None and key in users.restrictions(caller.user_id):
        message = f"Cannot remove user. {key} is enabled."
        raise ServiceSpecificError(message, RemoveResult.USER_RESTRICTION)
    if user_id == USER_SYSTEM:
        raise ServiceSpecificError("System user cannot be removed", RemoveResult.SYSTEM_USER)
    if user is None or (user.partial and user_id not in users.dying):
        raise ServiceSpecificError(f"User {user_id} does not exist", RemoveResult.NOT_FOUND)
    if users.is_permanent_admin(user) and user_id not in users.dying:
        message = f"User {user_id} is a permanent admin main user"
        raise ServiceSpecificError(message, RemoveResult.MAIN_USER_PERMANENT_ADMIN)


def _check_type(users: Population, wanted: NewUser) -> TypeDetails:
    details = users.types.get(wanted.type)
    if details is None:
        raise _unknown(f"Cannot create user of invalid user type: {wanted.type}")
    flags = wanted.flags | details.flags
    is_profile = UserFlag.PROFILE in flags
    misplaced = UserFlag.SYSTEM if is_profile else UserFlag.QUIET_MODE
    if flags & _KIND_FLAGS != details.flags & _KIND_FLAGS or flags & misplaced:
        raise _unknown(
            f"Cannot add user. Flags ({flags:x}) "
            f"and userTypeDetails ({wanted.type}) are inconsistent."
        )
    if flags & UserFlag.SYSTEM:
        raise _unknown(
            f"Cannot add user. Flags ({flags:x}) indicated SYSTEM user, which cannot be created."
        )
    if not details.enabled:
        message = f"Cannot add a user of disabled type {wanted.type}."
        raise ServiceSpecificError(message, CreateRefusal.DISABLED_TYPE)
    if wanted.pre_create and flags & (UserFlag.PROFILE | UserFlag.RESTRICTED | UserFlag.MAIN):
        raise _unknown(f"cannot pre-create user of type {wanted.type} with flags {flags:x}")
    return details


def _check_limits(users: Population, details: TypeDetails, flags: UserFlag) -> None:
    if flags & UserFlag.MAIN and users.main_user is not None:
        raise _too_many("Cannot add user with FLAG_MAIN as main user already exists.")
    counted = (user for user in users.living if not user.pre_created and not user.guest_to_remove)
    if _is_at(details.max_allowed, sum(user.type == details.name for user in counted)):
        raise _too_many(
            f"Cannot add more users of type {details.name}. "
            "Maximum number of that type already exists."
        )
    is_exempt = flags & (UserFlag.GUEST | UserFlag.DEMO | UserFlag.MANAGED_PROFILE)
    if not is_exempt and is_limit_reached(users):
        raise _too_many("Cannot add user. Maximum user limit is reached.")


def _can_add_profile(users: Population, details: TypeDetails, parent: UserRecord) -> bool:
    is_first_work_profile = details.name == UserType.MANAGED and len(_counted(users)) == 1
    siblings = sum(
        (user.type, user.parent_id) == (details.name, parent.id) for user in users.living
    )
    return (
        parent.has(UserFlag.MAIN)
        and (is_first_work_profile or not is_limit_reached(users))
        and not _is_at(details.max_allowed_per_parent, siblings)
    )


def _counted(users: Population) -> list[UserRecord]:
    return [user for user in users.living if not user.has(UserFlag.GUEST) and not user.pre_created]


def _is_at(limit: int, count: int) -> bool:
    return limit != UNLIMITED and count >= limit


def _unknown(message: str) -> ServiceSpecificError:
    return ServiceSpecificError(message, CreateRefusal.UNKNOWN)


def _too_many(message: str) -> ServiceSpecificError:
    return ServiceSpecificError(message, CreateRefusal.MAX_USERS)
