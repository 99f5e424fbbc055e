"""What a boot changes about the stored users, and whom it brings to the front. No I/O."""

from collections.abc import Mapping
from dataclasses import replace

from systemserver_services.api import USER_SYSTEM, Config, IllegalStateError, UserFlag, UserType
from systemserver_services.api.user_types import TypeDetails
from systemserver_services.api.vendor_types import UserTypes
from systemserver_services.user import rules
from systemserver_services.user.population import Population
from systemserver_services.user.record import UserRecord


def changes_at_boot(
    stored: Mapping[int, UserRecord], config: Config, types: UserTypes, stored_type_version: int
) -> list[UserRecord]:
    """Applied twice, or to records of which only some were changed, it comes to the same."""
    users = dict(stored)
    if types.version > stored_type_version:
        _change_types(users, types, stored_type_version)
    for user in list(users.values()):
        if user.type not in types.by_name:
            raise IllegalStateError(
                f"user {user.id} has the type {user.type}, which this device does not know; "
                "boot with the user_types file that defines it"
            )
        if not user.partial and user.id != USER_SYSTEM and leaves_at_boot(user, config):
            users[user.id] = user.condemned()
        elif user.type == UserType.PRIVATE:
            users[user.id] = user.with_flag(UserFlag.QUIET_MODE)
    if USER_SYSTEM in users:
        _match_system_user_mode(users, config, types.by_name)
    return [user for user in users.values() if user != stored[user.id]]


def is_spare_guest(user: UserRecord, config: Config) -> bool:
    is_unused = not user.last_logged_in_ms and not user.guest_to_remove
    return config.guest_auto_created and user.has(UserFlag.GUEST) and is_unused


def boot_user(users: Population, named_id: int | None) -> UserRecord | None:
    config, system = users.config, users.get(USER_SYSTEM)
    named = None if named_id is None else users.find(named_id)
    if named is not None and users.is_switchable(named):
        return named
    if not config.headless_system_user:
        return system
    switchable = [user for user in users.whole if users.is_switchable(user) and user is not system]
    if config.hsum_boot_strategy == 1:
        # There is no setup wizard, so the first login stands for provisioning.
        is_provisioned = any(user.last_logged_in_ms for user in users.whole if user is not system)
        return system if is_provisioned else next(iter(switchable), None)
    return max(switchable, key=lambda user: user.last_entered_foreground_ms, default=None)


def leaves_at_boot(user: UserRecord, config: Config) -> bool:
    if user.pre_created:
        return user.last_logged_in_fingerprint != config.build_fingerprint
    is_ephemeral = user.has(UserFlag.EPHEMERAL) and not is_spare_guest(user, config)
    return is_ephemeral or user.guest_to_remove


def _change_types(users: dict[int, UserRecord], types: UserTypes, stored_version: int) -> None:
    for change in types.changes:
        for user in list(users.values()):
            is_due = user.type == change.old and stored_version <= change.when_version_leq
            if is_due and user.has(UserFlag.PROFILE):
                new = types.by_name[change.new]
                others = [other for other in users.values() if other is not user]
                users[user.id] = replace(
                    _retyped(user, types.by_name.get(change.old), new),
                    restrictions=tuple(
                        dict.fromkeys((*user.restrictions, *new.default_restrictions))
                    ),
                    badge=rules.free_badge(others, new.name, user.parent_id),
                )


def _match_system_user_mode(
    users: dict[int, UserRecord], config: Config, types: Mapping[str, TypeDetails]
) -> None:
    system = users[USER_SYSTEM]
    wanted = UserType.HEADLESS if config.headless_system_user else UserType.SYSTEM
    if system.type != wanted:
        users[USER_SYSTEM] = _retyped(system, types[system.type], types[wanted])
    others = [user for user in users.values() if user.id != USER_SYSTEM and not user.partial]
    mains = [user for user in others if user.has(UserFlag.MAIN)]
    admins = [user for user in others if can_be_main(user)]
    if not config.headless_system_user:
        users |= {user.id: user.with_flag(UserFlag.MAIN, False) for user in mains}
    elif config.main_user_is_permanent_admin and admins and not mains:
        oldest = min(admins, key=lambda user: user.created_ms)
        users[oldest.id] = oldest.with_flag(UserFlag.MAIN)


def can_be_main(user: UserRecord) -> bool:
    is_passing = user.has(UserFlag.EPHEMERAL | UserFlag.GUEST | UserFlag.RESTRICTED)
    is_full_admin = user.has(UserFlag.FULL) and user.has(UserFlag.ADMIN)
    return is_full_admin and not is_passing and not user.pre_created


def _retyped(user: UserRecord, old: TypeDetails | None, new: TypeDetails) -> UserRecord:
    kept = user.flags & ~old.flags if old else user.flags
    return replace(user, type=new.name, flags=kept | new.flags)
