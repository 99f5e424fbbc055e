"""From an intent to the activities that could have it, and to the one that does."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from systemserver_protos.app_info_pb2 import COMPONENT_KIND_ACTIVITY, AppInfo, ComponentInfo
from systemserver_protos.intent_pb2 import Intent
from systemserver_services.api import ServiceSpecificError
from systemserver_services.api.app_intents import describe_intent, short_name
from systemserver_services.api.intent_filters import CATEGORY_DEFAULT, matches
from systemserver_services.api.resolution import CrossProfileFlag, ResolveRefusal
from systemserver_services.package.app_lists import AppLists
from systemserver_services.package.intents.askers import Asker
from systemserver_services.package.intents.forwarding import filters_from
from systemserver_services.package.intents.groups import Group, Member
from systemserver_services.package.routes import CrossProfileFilter

# Android's CROSS_PROFILE_INTENT_RESOLUTION_STRATEGY_NO_FILTERING, which a clone has.
_STRATEGY_NO_FILTERING = 1


@dataclass(frozen=True)
class Candidate:
    user_id: int
    app: AppInfo
    activity: ComponentInfo
    priority: int = 0
    # Android offers such a profile as one entry, of priority 0, and then chooses again inside it.
    is_forwarded: bool = False

    @property
    def rank(self) -> int:
        return 0 if self.is_forwarded else self.priority

    @property
    def name(self) -> str:
        return short_name(self.app.package, self.activity.name)


def activities_of(apps: AppLists, user_id: int, package: str = "") -> Iterator[Candidate]:
    for app in apps.apps_of(user_id):
        if package in ("", app.package):
            activities = (each for each in app.components if each.kind == COMPONENT_KIND_ACTIVITY)
            yield from (Candidate(user_id, app, activity) for activity in activities)


def find_activity(apps: AppLists, user_id: int, package: str, name: str) -> Candidate:
    for each in activities_of(apps, user_id, package):
        if (each.app.package, each.activity.name) == (package, name):
            return each
    message = f"Activity class {{{package}/{name}}} does not exist."
    raise ServiceSpecificError(message, ResolveRefusal.CLASS_NOT_FOUND)


@dataclass(frozen=True)
class Search:
    """For an intent that names no component."""

    apps: AppLists
    group: Group
    asker: Asker
    intent: Intent
    default_only: bool

    def candidates(self, user_id: int) -> list[Candidate]:
        """The highest rank first, and among equals the user's own."""
        source = self.group[user_id]
        is_skipped = _any_has(self._crossings(source), CrossProfileFlag.SKIP_CURRENT_PROFILE)
        own = [] if is_skipped else self._within(source)
        found = own + self._beyond(source, own, visited={user_id})
        return sorted(found, key=lambda each: (-each.rank, each.is_forwarded, -each.priority))

    def choose(self, user_id: int, candidates: Sequence[Candidate]) -> Candidate:
        if not candidates:
            message = f"unable to resolve {describe_intent(self.intent)}"
            raise ServiceSpecificError(message, ResolveRefusal.INTENT_NOT_RESOLVED)
        best = [each for each in candidates if each.rank == candidates[0].rank]
        first = best[0]
        if all(each.is_forwarded and each.user_id == first.user_id for each in best):
            return self.choose(first.user_id, [replace(each, is_forwarded=False) for each in best])
        chosen = first if len(best) == 1 else self._preferred(user_id, candidates)
        if chosen is None:
            names = ", ".join(f"{each.name} in user {each.user_id}" for each in best)
            message = f"a person would have to choose for {describe_intent(self.intent)}: {names}"
            raise ServiceSpecificError(message, ResolveRefusal.AMBIGUOUS)
        return chosen

    def _within(self, member: Member) -> list[Candidate]:
        found = []
        for each in activities_of(self.apps, member.id, self.intent.package):
            priorities = [
                filter.priority
                for filter in each.activity.filters
                if matches(filter, self.intent)
                and (CATEGORY_DEFAULT in filter.categories or not self.default_only)
            ]
            if priorities and (each.activity.exported or self.asker.is_trusted_by(each.app)):
                # Or any app could take every intent for itself.
                priority = max(priorities) if each.app.system else min(max(priorities), 0)
                found.append(replace(each, priority=priority))
        return found

    def _beyond(
        self, source: Member, own: Sequence[Candidate], visited: set[int]
    ) -> list[Candidate]:
        """Enters each member of the group at most once, which bounds a chain."""
        crossings = self._crossings(source)
        if any(each.priority >= 0 for each in own):
            fallback = CrossProfileFlag.ONLY_IF_NO_MATCH_FOUND
            crossings = [each for each in crossings if not each.flags & fallback]
        found = []
        for target in self.group.values():
            to_target = [each for each in crossings if each.target_user_id == target.id]
            if not to_target or target.id in visited or not target.is_enabled:
                continue
            visited.add(target.id)
            there = self._within(target)
            found += _as_offered(there, source, target)
            if _any_has(to_target, CrossProfileFlag.ALLOW_CHAINED_RESOLUTION):
                found += self._beyond(target, there, visited)
        return found

    def _crossings(self, source: Member) -> list[CrossProfileFilter]:
        return [
            each
            for each in filters_from(source, self.group, self.apps)
            if matches(each.filter, self.intent)
            and (not self.intent.package or each.flags & CrossProfileFlag.IS_PACKAGE_FOR_FILTER)
        ]

    def _preferred(self, user_id: int, candidates: Sequence[Candidate]) -> Candidate | None:
        preferences = self.apps.routes_of(user_id).preferred
        for preference in sorted(preferences, key=lambda each: not each.is_persistent):
            if not matches(preference.filter, self.intent):
                continue
            wanted = (user_id, preference.package, preference.component)
            for each in candidates:
                if (each.user_id, each.app.package, each.activity.name) == wanted:
                    return each
        return None


def _as_offered(found: list[Candidate], source: Member, target: Member) -> list[Candidate]:
    """A clone's activities and its parent's stand side by side. Others are behind a forwarder."""
    strategies = (
        each.properties.cross_profile_intent_resolution_strategy for each in (source, target)
    )
    if _STRATEGY_NO_FILTERING in strategies:
        return found
    if all(each.app.suspended for each in found):
        return []
    return [replace(each, is_forwarded=True) for each in found]


def _any_has(filters: Sequence[CrossProfileFilter], flag: CrossProfileFlag) -> bool:
    return any(each.flags & flag for each in filters)
