"""Which cross-profile filters are in force, and who may change them."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from systemserver_services.api import Identity, SecurityError
from systemserver_services.package.app_lists import AppLists
from systemserver_services.package.intents.default_filters import DEFAULTS_BY_TYPE
from systemserver_services.package.intents.groups import Group, Member
from systemserver_services.package.routes import CrossProfileFilter

ACCESS_SYSTEM = 10
ACCESS_SYSTEM_ADD_ONLY = 20

DEFAULTS_OWNER = "android"
# Android stores its defaults under these names. An imported copy must not outlast a restriction.
OWNERS_OF_DEFAULTS = (DEFAULTS_OWNER, "com.android.managedprovisioning")


def filters_from(source: Member, group: Group, apps: AppLists) -> list[CrossProfileFilter]:
    """The defaults, then the stored ones that lead to a member of the group."""
    defaults = [each for target in group.values() for each in _defaults(source, target)]
    stored = [
        each
        for each in apps.routes_of(source.id).cross_profile
        if each.target_user_id in group and each.owner_package not in OWNERS_OF_DEFAULTS
    ]
    return defaults + stored


def access_level(source: Member, target: Member) -> int:
    return max(
        member.properties.cross_profile_intent_filter_access_control for member in (source, target)
    )


def require_access(identity: Identity, level: int, *, is_removal: bool) -> None:
    if level >= ACCESS_SYSTEM_ADD_ONLY and is_removal:
        raise SecurityError("cross-profile filters between these users can only be added")
    if level >= ACCESS_SYSTEM:
        identity.require("SYSTEM", "changing the cross-profile filters between these users")


def forget_targets(apps: AppLists, user_ids: Iterable[int], is_gone: Callable[[int], bool]) -> None:
    """A filter names its target by an id, which a later user may be given."""
    for user_id in user_ids:
        routes = apps.routes_of(user_id)
        kept = tuple(each for each in routes.cross_profile if not is_gone(each.target_user_id))
        if kept != routes.cross_profile:
            apps.set_routes(user_id, replace(routes, cross_profile=kept))


def _defaults(source: Member, target: Member) -> list[CrossProfileFilter]:
    is_to_parent = source.user.parent_id == target.id
    profile = source if is_to_parent else target
    of_type = DEFAULTS_BY_TYPE.get(profile.user.type)
    if of_type is None or not (is_to_parent or target.user.parent_id == source.id):
        return []
    may_share = "no_sharing_into_profile" not in profile.restrictions
    level = access_level(source, target)
    return [
        CrossProfileFilter(target.id, default.filter, default.flags, DEFAULTS_OWNER, level)
        for default in (of_type.to_parent if is_to_parent else of_type.to_profile)
        if may_share or not default.shares
    ]
