"""What Android loads without a second look, and a device here cannot run with. No I/O."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from systemserver_services.api import USER_SYSTEM, UserFlag, UserType
from systemserver_services.api.user_types import TypeDetails
from systemserver_services.user.record import UserRecord

# The counter has 32 bits, and must have room to go on.
SERIALS = range(2**31 - 2**20)
_SYSTEM_TYPES = (UserType.SYSTEM, UserType.HEADLESS)
_ONLY_FOR_USER_0 = UserFlag.SYSTEM | UserFlag.PRIMARY


def repair(
    users: dict[int, UserRecord], types: Mapping[str, TypeDetails], next_serial: int
) -> Iterator[str]:
    """Changes the users, which are in id order, and says what it has changed."""
    yield from _repair_types(users, types)
    yield from _repair_serials(users, next_serial)
    yield from _repair_families(users, types)


def _repair_types(users: dict[int, UserRecord], types: Mapping[str, TypeDetails]) -> Iterator[str]:
    for user in list(users.values()):
        is_system = user.id == USER_SYSTEM
        if (user.type in _SYSTEM_TYPES) != is_system:
            yield f"Repaired user {user.id}: it cannot have the type {user.type}"
            user = replace(user, type=UserType.SYSTEM if is_system else UserType.SECONDARY)
            user = user.with_flag(UserFlag.MAIN | _ONLY_FOR_USER_0, is_system)
        # A type that is not known yet is one that the first boot changes into a profile type.
        base_type = types[user.type].base_type if user.type in types else UserFlag.PROFILE
        users[user.id] = user.with_flag(base_type)


def _repair_serials(users: dict[int, UserRecord], next_serial: int) -> Iterator[str]:
    taken = set[int]()
    for user in list(users.values()):
        is_system = user.id == USER_SYSTEM
        if user.serial in taken or user.serial not in SERIALS or (is_system and user.serial):
            serial = 0
            if not is_system:
                serial, next_serial = next_serial, next_serial + 1
            yield f"Repaired user {user.id}: its serial number is {serial}, not {user.serial}"
            users[user.id] = replace(user, serial=serial)
        taken.add(users[user.id].serial)


def _repair_families(
    users: dict[int, UserRecord], types: Mapping[str, TypeDetails]
) -> Iterator[str]:
    main_id, *other_ids = [u.id for u in users.values() if u.has(UserFlag.MAIN)] or [USER_SYSTEM]
    for user_id in other_ids:
        yield f"Repaired user {user_id}: user {main_id} is the main user, and there is only one"
        users[user_id] = users[user_id].with_flag(UserFlag.MAIN, False)
    for user in list(users.values()):
        needs_parent = user.type in types and types[user.type].needs_parent
        if needs_parent and user.parent_id is None and user.id != main_id:
            yield f"Repaired user {user.id}: it names no parent, so it is user {main_id}'s"
            users[user.id] = replace(user, profile_group_id=main_id)
            users[main_id] = replace(users[main_id], profile_group_id=main_id)
