"""The `IntentResolver` interface."""

from collections.abc import Sized
from dataclasses import replace

from systemserver_protos.common_pb2 import UserId
from systemserver_protos.intent_pb2 import IntentFilter
from systemserver_protos.resolution_pb2 import (
    ActivityQuery,
    ForwardingRule,
    ForwardingRules,
    PackagePreferences,
    Preference,
    Preferences,
    ResolvedActivities,
    ResolvedActivity,
)
from systemserver_protos.resolution_rpc import IntentResolverServicer
from systemserver_services.api import (
    Identity,
    IllegalArgumentError,
    IllegalStateError,
    Peers,
    RemovedSerials,
    SecurityError,
)
from systemserver_services.api.intent_filters import check_filter
from systemserver_services.api.resolution import CrossProfileFlag
from systemserver_services.api.restriction_keys import require_shell_access
from systemserver_services.package.app_lists import AppLists
from systemserver_services.package.intents import forwarding
from systemserver_services.package.intents.askers import Asker
from systemserver_services.package.intents.groups import Group, Groups
from systemserver_services.package.intents.search import (
    Candidate,
    Search,
    activities_of,
    find_activity,
)
from systemserver_services.package.routes import CrossProfileFilter, PreferredActivity

# Together they keep the list of one user's filters within one transaction.
STORED_FILTERS_MAX = 256
FILTER_BYTES_MAX = 2048


class Resolver(IntentResolverServicer):
    def __init__(
        self, apps: AppLists, groups: Groups, peers: Peers, removed: RemovedSerials
    ) -> None:
        self._apps = apps
        self._groups = groups
        self._peers = peers
        self._removed = removed

    async def resolve_activity(self, request: ActivityQuery) -> ResolvedActivity:
        user_id, search = await self._begin_search(request)
        intent = request.intent
        if intent.component:
            chosen = find_activity(self._apps, user_id, intent.package, intent.component)
        else:
            chosen = search.choose(user_id, search.candidates(user_id))
        search.asker.require_startable(chosen.app, chosen.activity)
        return _resolved(chosen)

    async def query_activities(self, request: ActivityQuery) -> ResolvedActivities:
        user_id, search = await self._begin_search(request)
        intent = request.intent
        if intent.component:
            of_package = activities_of(self._apps, user_id, intent.package)
            found = [each for each in of_package if each.activity.name == intent.component]
        else:
            found = search.candidates(user_id)
        return ResolvedActivities(activities=map(_resolved, found))

    async def get_preferred_activities(self, request: UserId) -> Preferences:
        asker = Asker.calling(self._apps)
        user_id, _ = await self._authorize(asker, request.user_id, "listing preferred activities")
        stored = self._apps.routes_of(user_id).preferred
        return Preferences(
            preferences=[
                Preference(
                    user_id=user_id,
                    package=each.package,
                    component=each.component,
                    filter=each.filter,
                    is_persistent=each.is_persistent,
                )
                for each in sorted(stored, key=lambda each: not each.is_persistent)
            ]
        )

    async def set_preferred_activity(self, request: Preference) -> None:
        asker, action = Asker.calling(self._apps), "setting a preferred activity"
        asker.require("SYSTEM" if request.is_persistent else "SET_PREFERRED_APPLICATIONS", action)
        _require_storable(request.filter)
        user_id, _ = await self._authorize(asker, request.user_id, action)
        find_activity(self._apps, user_id, request.package, request.component)
        routes = self._apps.routes_of(user_id)
        others = [
            each
            for each in routes.preferred
            if (each.filter, each.is_persistent) != (request.filter, request.is_persistent)
        ]
        _require_room(others, f"user {user_id}'s preferred activities")
        added = PreferredActivity(
            request.package, request.component, request.filter, request.is_persistent
        )
        self._apps.set_routes(user_id, replace(routes, preferred=(added, *others)))

    async def clear_preferred_activities(self, request: PackagePreferences) -> None:
        asker, action = Asker.calling(self._apps), "clearing preferred activities"
        if request.is_persistent:
            asker.require("SYSTEM", action)
        elif not asker.owns(request.package):
            asker.require("SET_PREFERRED_APPLICATIONS", action)
        user_id, _ = await self._authorize(asker, request.user_id, action)
        routes = self._apps.routes_of(user_id)
        kept = tuple(
            each
            for each in routes.preferred
            if (each.package, each.is_persistent) != (request.package, request.is_persistent)
        )
        self._apps.set_routes(user_id, replace(routes, preferred=kept))

    async def get_cross_profile_filters(self, request: UserId) -> ForwardingRules:
        asker, action = Asker.calling(self._apps), "listing cross-profile filters"
        asker.require("INTERACT_ACROSS_USERS_FULL", action)
        user_id, group = await self._authorize(asker, request.user_id, action)
        return ForwardingRules(
            rules=[
                ForwardingRule(
                    user_id=user_id,
                    target_user_id=each.target_user_id,
                    filter=each.filter,
                    flags=each.flags,
                    owner_package=each.owner_package,
                    access_level=each.access_level,
                )
                for each in forwarding.filters_from(group[user_id], group, self._apps)
            ]
        )

    async def add_cross_profile_filter(self, request: ForwardingRule) -> None:
        _require_storable(request.filter)
        if unknown := request.flags & ~sum(CrossProfileFlag):
            raise IllegalArgumentError(f"a cross-profile filter has no flag {unknown:#x}")
        user_id, added = await self._begin_change(request, is_removal=False)
        routes = self._apps.routes_of(user_id)
        if not any(_is_same(each, added) for each in routes.cross_profile):
            _require_room(routes.cross_profile, f"user {user_id}'s cross-profile filters")
            filters = (*routes.cross_profile, added)
            self._apps.set_routes(user_id, replace(routes, cross_profile=filters))

    async def remove_cross_profile_filter(self, request: ForwardingRule) -> None:
        user_id, doomed = await self._begin_change(request, is_removal=True)
        identity = Asker.calling(self._apps).identity
        routes = self._apps.routes_of(user_id)
        for each in routes.cross_profile:
            if _is_same(each, doomed):
                forwarding.require_access(identity, each.access_level, is_removal=True)
        kept = tuple(each for each in routes.cross_profile if not _is_same(each, doomed))
        self._apps.set_routes(user_id, replace(routes, cross_profile=kept))

    async def _begin_search(self, request: ActivityQuery) -> tuple[int, Search]:
        asker = Asker.calling(self._apps)
        if request.HasField("asker_uid"):
            asker.identity.require("SYSTEM", "resolving an intent for another uid")
            asker = Asker.of(self._apps, Identity(request.asker_uid))
        if request.intent.component and not request.intent.package:
            raise IllegalArgumentError(f"the component {request.intent.component} has no package")
        user_id, group = await self._authorize(asker, request.user_id, "resolving an intent")
        default_only = not request.include_non_default
        return user_id, Search(self._apps, group, asker, request.intent, default_only)

    async def _begin_change(
        self, request: ForwardingRule, *, is_removal: bool
    ) -> tuple[int, CrossProfileFilter]:
        asker, action = Asker.calling(self._apps), "changing a cross-profile filter"
        asker.require("INTERACT_ACROSS_USERS_FULL", action)
        owner, target_id = request.owner_package, request.target_user_id
        if owner in forwarding.OWNERS_OF_DEFAULTS:
            raise IllegalArgumentError(f"{owner} owns the default filters, which cannot be changed")
        if not asker.identity.is_system and not asker.owns(owner):
            raise SecurityError(f"uid {asker.identity.uid} does not own the package {owner!r}")
        user_id, group = await self._authorize(asker, request.user_id, action)
        if target_id == user_id or target_id not in group:
            raise IllegalArgumentError(f"user {target_id} is not another profile of user {user_id}")
        # It may have been cleaned up while `user`'s answer was on its way.
        self._removed.refuse(group[target_id].user.serial)
        level = forwarding.access_level(group[user_id], group[target_id])
        forwarding.require_access(asker.identity, level, is_removal=is_removal)
        return user_id, CrossProfileFilter(target_id, request.filter, request.flags, owner, level)

    async def _authorize(self, asker: Asker, user_id: int, action: str) -> tuple[int, Group]:
        user_id = await self._groups.actual_id(user_id)
        asker.require_user(user_id, action)
        await require_shell_access(self._peers.restrictions, user_id)
        return user_id, await self._groups.of(user_id)


def _resolved(found: Candidate) -> ResolvedActivity:
    return ResolvedActivity(
        user_id=found.user_id,
        package=found.app.package,
        component=found.activity.name,
        priority=found.priority,
    )


def _is_same(one: CrossProfileFilter, other: CrossProfileFilter) -> bool:
    return replace(one, access_level=other.access_level) == other


def _require_storable(filter: IntentFilter) -> None:
    check_filter(filter)
    if not filter.actions:
        raise IllegalArgumentError("a filter with no action matches nothing")
    if filter.ByteSize() > FILTER_BYTES_MAX:
        raise IllegalArgumentError(f"a stored filter may have at most {FILTER_BYTES_MAX} bytes")


def _require_room(stored: Sized, what: str) -> None:
    if len(stored) >= STORED_FILTERS_MAX:
        raise IllegalStateError(f"{what} have reached their limit of {STORED_FILTERS_MAX}")
