"""Android's steps from each version of the user list to the next. No I/O."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from systemserver_services.api import USER_SYSTEM, Config, UserFlag, UserType
from systemserver_services.api.formats.text_files import TextError
from systemserver_services.api.user_types import TypeDetails
from systemserver_services.user.boot_rules import can_be_main
from systemserver_services.user.record import UserRecord

_TYPE_BY_FLAG = {
    UserFlag.GUEST: UserType.GUEST,
    UserFlag.RESTRICTED: UserType.RESTRICTED,
    UserFlag.MANAGED_PROFILE: UserType.MANAGED,
    UserFlag.DEMO: UserType.DEMO,
}


@dataclass
class UserSet:
    config: Config
    types: Mapping[str, TypeDetails]
    users: dict[int, UserRecord]
    guest_restrictions: tuple[str, ...]

    def change(self, how: Callable[[UserRecord], UserRecord]) -> None:
        self.users = {user_id: how(user) for user_id, user in self.users.items()}


def upgrade(user_set: UserSet, from_version: int) -> Iterator[str]:
    """Says what each step that changed anything did."""
    for version, (summary, step) in STEPS.items():
        before = (dict(user_set.users), user_set.guest_restrictions)
        if from_version < version:
            step(user_set)
        if before != (user_set.users, user_set.guest_restrictions):
            yield f"to version {version}: {summary}"


def with_type(user: UserRecord, types: Mapping[str, TypeDetails]) -> UserRecord:
    named = [name for flag, name in _TYPE_BY_FLAG.items() if user.has(flag)]
    if user.has(UserFlag.SYSTEM):
        named = [UserType.SYSTEM if user.has(UserFlag.FULL) else UserType.HEADLESS]
    if len(named) > 1:
        raise TextError(f"user {user.id} has the flags of two types ({int(user.flags):#x})")
    name = named[0] if named else UserType.SECONDARY
    # Where new guests are ephemeral, this one would otherwise be removed at once.
    return replace(user, type=name, flags=user.flags | types[name].flags & ~UserFlag.EPHEMERAL)


def _rename_the_owner(user_set: UserSet) -> None:
    if user_set.users[USER_SYSTEM].name == "Primary":
        user_set.users[USER_SYSTEM] = replace(user_set.users[USER_SYSTEM], name="Owner")


def _initialize_the_owner(user_set: UserSet) -> None:
    user_set.users[USER_SYSTEM] = user_set.users[USER_SYSTEM].with_flag(UserFlag.INITIALIZED)


def _fill_guest_defaults(user_set: UserSet) -> None:
    defaults = user_set.types[UserType.GUEST].default_restrictions
    user_set.guest_restrictions = user_set.guest_restrictions or defaults


def _adopt_restricted_users(user_set: UserSet) -> None:
    def adopt(user: UserRecord) -> UserRecord:
        is_orphan = user.has(UserFlag.RESTRICTED) and user.restricted_parent_id is None
        return replace(user, restricted_parent_id=USER_SYSTEM) if is_orphan else user

    user_set.change(adopt)


def _move_restrictions(user_set: UserSet) -> None:
    def move(user: UserRecord) -> UserRecord:
        if "ensure_verify_apps" in user.local_policy:
            local = tuple(key for key in user.local_policy if key != "ensure_verify_apps")
            everyones = _with(user.global_policy, "ensure_verify_apps")
            user = replace(user, local_policy=local, global_policy=everyones)
        if user.has(UserFlag.GUEST):
            user = replace(user, restrictions=_with(user.restrictions, "no_config_wifi"))
        return user

    user_set.change(move)


def _add_base_types(user_set: UserSet) -> None:
    def add(user: UserRecord) -> UserRecord:
        if user.id != USER_SYSTEM:
            is_profile = user.has(UserFlag.MANAGED_PROFILE | UserFlag.PROFILE)
            return user if is_profile else user.with_flag(UserFlag.FULL)
        system = user.with_flag(UserFlag.SYSTEM)
        return system if user_set.config.headless_system_user else system.with_flag(UserFlag.FULL)

    user_set.change(add)


def _add_types(user_set: UserSet) -> None:
    user_set.change(lambda user: user if user.type else with_type(user, user_set.types))


def _name_the_main_user(user_set: UserSet) -> None:
    main: UserRecord | None = user_set.users[USER_SYSTEM]
    if not user_set.users[USER_SYSTEM].has(UserFlag.FULL):
        admins = [user for user in user_set.users.values() if can_be_main(user)]
        candidates = admins if user_set.config.main_user_is_permanent_admin else []
        main = min(candidates, key=lambda user: user.created_ms, default=None)
    if main is not None:
        user_set.users[main.id] = main.with_flag(UserFlag.MAIN)


def _with(keys: tuple[str, ...], key: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys((*keys, key)))


# Versions 3 and 4 change nothing, and 10 only adds an empty <userProperties>.
STEPS: dict[int, tuple[str, Callable[[UserSet], None]]] = {
    1: ('user 0 is named "Owner", not "Primary"', _rename_the_owner),
    2: ("user 0 is INITIALIZED", _initialize_the_owner),
    5: ("guests have default restrictions", _fill_guest_defaults),
    6: ("restricted users have user 0 as their parent", _adopt_restricted_users),
    7: ("ensure_verify_apps is global, and guests have no_config_wifi", _move_restrictions),
    8: ("users have the flags SYSTEM and FULL", _add_base_types),
    9: ("users have types", _add_types),
    11: ("there is a main user", _name_the_main_user),
}
