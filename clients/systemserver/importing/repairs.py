"""What Android loads without a second look, and a device here cannot run with. No I/O."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import replace

from systemserver_services.api import USER_SYSTEM, UserFlag, UserType
from systemserver_services.api.user_types import TypeDetails
from systemserver_services.user.record import UserRecord

_SYSTEM_TYPES = (UserType.SYSTEM, UserType.HEADLESS)
_ONLY_FOR_USER_0 = UserFlag.SYSTEM | UserFlag.PRIMARY


def repair(
    users: dict[int, UserRecord], types: Mapping[str, TypeDetails], next_serial: int
) -> Iterator[str]:
    """Changes the users, which are in id order, and says what it has changed."""
    fresh_serials, taken = itertools.count(next_serial), set[int]()
    for user in list(users.values()):
        is_system = user.id == USER_SYSTEM
        if (user.type in _SYSTEM_TYPES) != is_system:
            yield f"Repaired user {user.id}: it cannot have the type {user.type}"
            user = replace(user, type=UserType.SYSTEM if is_system else UserType.SECONDARY)
            user = user.with_flag(UserFlag.MAIN, is_system).with_flag(_ONLY_FOR_USER_0, is_system)
        if user.serial in taken or user.serial < 0 or (is_system and user.serial):
            serial = 0 if is_system else next(fresh_serials)
            yield f"Repaired user {user.id}: its serial number is {serial}, not {user.serial}"
            user = replace(user, serial=serial)
        taken.add(user.serial)
        # A type that is not known yet is one that the first boot changes into a profile type.
        base_type = types[user.type].base_type if user.type in types else UserFlag.PROFILE
        users[user.id] = user.with_flag(base_type)
