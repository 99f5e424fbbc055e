"""The `LauncherApps` and `CrossProfileApps` interfaces, which start main activities in profiles."""

from collections.abc import Sequence

from google.protobuf.empty_pb2 import Empty

from systemserver_protos.app_info_pb2 import ComponentInfo
from systemserver_protos.intent_pb2 import Intent
from systemserver_protos.launcher_pb2 import (
    LauncherActivity,
    LauncherActivityList,
    LauncherProfile,
    LauncherProfileList,
    LauncherQuery,
    MainActivity,
    TargetProfiles,
)
from systemserver_protos.launcher_rpc import CrossProfileAppsServicer, LauncherAppsServicer
from systemserver_services.api import Peers, SecurityError
from systemserver_services.api.intent_filters import ACTION_MAIN, CATEGORY_LAUNCHER, matches
from systemserver_services.api.restriction_keys import require_shell_access
from systemserver_services.package.app_lists import AppLists
from systemserver_services.package.intents.askers import Asker
from systemserver_services.package.intents.groups import Group, Groups, Member
from systemserver_services.package.intents.search import Candidate, activities_of, find_activity

_MAIN = Intent(action=ACTION_MAIN, categories=[CATEGORY_LAUNCHER])
_NEW_TASK_AND_RESET_IF_NEEDED = 0x1020_0000

_LAUNCHER_SEPARATE, _LAUNCHER_NO = 1, 2
_QUIET_MODE_PAUSED, _QUIET_MODE_HIDDEN = 0, 1

# A vendor's label is a resource that this device does not have, so it adds nothing.
_PREFIX_BY_BADGE_LABEL = {
    "@android:string/managed_profile_label_badge": "Work ",
    "@android:string/managed_profile_label_badge_2": "2nd Work ",
    "@android:string/managed_profile_label_badge_3": "3rd Work ",
    "@android:string/clone_profile_label_badge": "Clone ",
    "@android:string/private_profile_label_badge": "Private ",
}
_INTERACT_PERMISSIONS = (
    "INTERACT_ACROSS_PROFILES",
    "INTERACT_ACROSS_USERS",
    "INTERACT_ACROSS_USERS_FULL",
)


class Launcher(LauncherAppsServicer):
    def __init__(self, apps: AppLists, groups: Groups, peers: Peers) -> None:
        self._apps = apps
        self._groups = groups
        self._peers = peers

    async def get_launcher_profiles(self, request: LauncherQuery) -> LauncherProfileList:
        asker = Asker.calling(self._apps)
        user_id = request.user_id if request.HasField("user_id") else asker.user_id
        _, seen = await self._authorize(asker, user_id)
        return LauncherProfileList(profiles=map(_profile, seen.values()))

    async def get_launcher_activities(self, request: LauncherQuery) -> LauncherActivityList:
        asker, is_for_one = Asker.calling(self._apps), request.HasField("user_id")
        named, seen = await self._authorize(asker, request.user_id if is_for_one else asker.user_id)
        members = [named] if is_for_one else seen.values()
        icons = [icon for member in members for icon in self._icons(member, request.package)]
        return LauncherActivityList(activities=icons)

    async def start_launcher_activity(self, request: MainActivity) -> None:
        asker = Asker.calling(self._apps)
        member, _ = await self._authorize(asker, request.user_id)
        found = find_activity(self._apps, member.id, request.package, request.component)
        await _start_main(self._peers, asker, found)

    async def _authorize(self, asker: Asker, user_id: int) -> tuple[Member, Group]:
        """The user, and what the asker sees of its group."""
        user_id = await self._groups.actual_id(user_id)
        await require_shell_access(self._peers.restrictions, user_id)
        sees_all = asker.holds("INTERACT_ACROSS_USERS_FULL")
        group = await self._groups.of(user_id if sees_all else asker.user_id)
        seen = {member.id: member for member in group.values() if _sees(asker, member)}
        if user_id not in seen:
            # The same words for every cause, or an app could tell that there is a hidden profile.
            raise SecurityError(f"uid {asker.identity.uid} may not see the apps of user {user_id}")
        return seen[user_id], seen

    def _icons(self, member: Member, package: str) -> list[LauncherActivity]:
        properties = member.properties
        is_locked_away = member.is_quiet and properties.show_in_quiet_mode == _QUIET_MODE_HIDDEN
        if is_locked_away or properties.show_in_launcher == _LAUNCHER_NO:
            return []
        activities = activities_of(self._apps, member.id, package)
        icons = [_icon(member, each) for each in activities if _is_main(each.activity)]
        return sorted(icons, key=lambda icon: (icon.label.casefold(), icon.package))


class CrossProfile(CrossProfileAppsServicer):
    def __init__(self, apps: AppLists, groups: Groups, peers: Peers) -> None:
        self._apps = apps
        self._groups = groups
        self._peers = peers

    async def get_target_profiles(self, request: Empty) -> TargetProfiles:
        asker = Asker.calling(self._apps)
        targets = await self._targets(asker)
        is_permitted = any(map(asker.holds, _INTERACT_PERMISSIONS))
        return TargetProfiles(user_ids=targets, can_interact=bool(targets) and is_permitted)

    async def start_main_activity(self, request: MainActivity) -> None:
        asker = Asker.calling(self._apps)
        if not asker.owns(request.package):
            raise SecurityError(f"uid {asker.identity.uid} does not own {request.package}")
        if request.user_id not in await self._targets(asker):
            raise SecurityError(f"{request.package} cannot access unrelated user {request.user_id}")
        await require_shell_access(self._peers.restrictions, request.user_id)
        found = find_activity(self._apps, request.user_id, request.package, request.component)
        await _start_main(self._peers, asker, found)

    async def _targets(self, asker: Asker) -> list[int]:
        if not asker.apps:
            raise SecurityError(f"uid {asker.identity.uid} is not that of an installed app")
        return [
            member.id
            for member in (await self._groups.of(asker.user_id)).values()
            if member.id != asker.user_id
            and member.is_enabled
            and not member.is_hidden
            and any(asker.owns(app.package) for app in self._apps.apps_of(member.id))
        ]


async def _start_main(peers: Peers, asker: Asker, found: Candidate) -> None:
    """`activity` takes the start for the system's own, so every check of the asker is here."""
    if not _is_main(found.activity):
        raise SecurityError(f"{found.name} is not an exported activity with MAIN and LAUNCHER")
    asker.require_startable(found.app, found.activity)
    intent = Intent(
        action=ACTION_MAIN,
        categories=[CATEGORY_LAUNCHER],
        flags=_NEW_TASK_AND_RESET_IF_NEEDED,
        package=found.app.package,
        component=found.activity.name,
    )
    await peers.apps.start_activity(intent=intent, user_id=found.user_id)


def _is_main(activity: ComponentInfo) -> bool:
    return activity.exported and any(matches(each, _MAIN) for each in activity.filters)


def _sees(asker: Asker, member: Member) -> bool:
    if member.id == asker.user_id:
        return True
    if not member.is_enabled or (member.is_hidden and not asker.holds("ACCESS_HIDDEN_PROFILES")):
        return False
    return member.user.parent_id == asker.user_id or asker.holds("INTERACT_ACROSS_USERS_FULL")


def _profile(member: Member) -> LauncherProfile:
    return LauncherProfile(
        user_id=member.id,
        serial=member.user.serial,
        type=member.user.type,
        is_quiet=member.is_quiet,
        is_separate=member.properties.show_in_launcher == _LAUNCHER_SEPARATE,
        is_restricted_on_home_screen=member.properties.items_restricted_on_home_screen,
    )


def _icon(member: Member, found: Candidate) -> LauncherActivity:
    label = found.activity.label or found.app.label or found.app.package
    prefix = _PREFIX_BY_BADGE_LABEL.get(_by_badge(member, member.badges.labels), "")
    return LauncherActivity(
        user_id=member.id,
        package=found.app.package,
        component=found.activity.name,
        label=label,
        badged_label=prefix + label,
        badge_icon=member.badges.icons.get("icon-badge", ""),
        badge_color=_by_badge(member, member.badges.colors),
        is_paused=member.is_quiet and member.properties.show_in_quiet_mode == _QUIET_MODE_PAUSED,
        is_suspended=found.app.suspended,
    )


def _by_badge(member: Member, resources: Sequence[str]) -> str:
    index = min(max(member.user.badge or 0, 0), len(resources) - 1)
    return resources[index] if resources else ""
