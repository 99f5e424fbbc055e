"""Android's `LauncherApps` and `CrossProfileApps`, for a client or an app's own process."""

from dataclasses import dataclass
from typing import Self

from systemserver_protos import launcher_pb2
from systemserver_services.api.app_intents import short_name, split_component
from systemserver_services.api.peers import Peers


@dataclass(frozen=True)
class LauncherProfile:
    user_id: int
    serial: int
    type: str
    # Work is paused, or private space locked.
    quiet: bool
    # Its apps have a tab or a container of their own.
    separate: bool
    # Its apps may not be put on the home screen.
    restricted_on_home_screen: bool

    @classmethod
    def _from_proto(cls, profile: launcher_pb2.LauncherProfile) -> Self:
        return cls(
            profile.user_id,
            profile.serial,
            profile.type,
            profile.is_quiet,
            profile.is_separate,
            profile.is_restricted_on_home_screen,
        )


@dataclass(frozen=True)
class LauncherActivity:
    user_id: int
    # "com.example/.Main".
    component: str
    label: str
    # "Work Mail".
    badged_label: str
    # Resource names, or empty where there is no badge.
    badge_icon: str
    badge_color: str
    # Its profile is in quiet mode.
    paused: bool
    suspended: bool

    @classmethod
    def _from_proto(cls, activity: launcher_pb2.LauncherActivity) -> Self:
        return cls(
            activity.user_id,
            short_name(activity.package, activity.component),
            activity.label,
            activity.badged_label,
            activity.badge_icon,
            activity.badge_color,
            activity.is_paused,
            activity.is_suspended,
        )


class LauncherApps:
    def __init__(self, peers: Peers) -> None:
        self._service = peers.launcher

    async def profiles(self, *, user: int | None = None) -> list[LauncherProfile]:
        """What the caller may see of its own profile group, or of `user`'s."""
        found = await self._service.get_launcher_profiles(user_id=user)
        return [LauncherProfile._from_proto(profile) for profile in found.profiles]

    async def activities(
        self, package: str = "", *, user: int | None = None
    ) -> list[LauncherActivity]:
        """The icons of all the caller's profiles, or of `user` alone."""
        found = await self._service.get_launcher_activities(user_id=user, package=package)
        return [LauncherActivity._from_proto(activity) for activity in found.activities]

    async def start(self, component: str, *, user: int) -> None:
        """Taps an icon. Returns once the app has created the activity."""
        package, name = split_component(component)
        await self._service.start_launcher_activity(user_id=user, package=package, component=name)


class CrossProfileApps:
    def __init__(self, peers: Peers) -> None:
        self._service = peers.cross_profile

    async def target_profiles(self) -> list[int]:
        """The other profiles of the caller's group that have its app. Never a hidden one."""
        return list((await self._service.get_target_profiles()).user_ids)

    async def can_interact(self) -> bool:
        """There is a target, and the app holds INTERACT_ACROSS_PROFILES or a wider permission."""
        return (await self._service.get_target_profiles()).can_interact

    async def start_main_activity(self, component: str, *, user: int) -> None:
        """Starts one of the caller's own launcher activities in a target profile."""
        package, name = split_component(component)
        await self._service.start_main_activity(user_id=user, package=package, component=name)
