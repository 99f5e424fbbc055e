"""`device.intents`: where an intent goes, and the filters and preferences that steer it."""

from dataclasses import dataclass, field

from systemserver.device.connection import Connection
from systemserver.device.intent_filter import IntentFilter, pack_filter, unpack_filter
from systemserver_protos import resolution_pb2
from systemserver_services.api import USER_CURRENT
from systemserver_services.api.app_intents import Intent, short_name, split_component


@dataclass(frozen=True)
class ResolvedActivity:
    """An activity that an intent reaches."""

    # Not the one that was asked about, if a cross-profile filter forwards the intent.
    user_id: int
    # "com.example/.Main".
    component: str
    priority: int = 0


@dataclass(frozen=True)
class PreferredActivity:
    """The activity that gets the intents that pass `filter`, without a chooser."""

    component: str
    filter: IntentFilter
    persistent: bool


@dataclass(frozen=True)
class CrossProfileFilter:
    """Lets the intents that pass `filter` go from one profile to another."""

    user_id: int
    target_user_id: int
    filter: IntentFilter
    # Of `CrossProfileFlag`.
    flags: int = 0
    # One of the caller's packages. The system needs none. The defaults have "android".
    owner: str = ""
    # Set by the device: 0 for all, 10 for the system, 20 for the system and never removed.
    access_level: int = field(default=0, compare=False)


class Intents:
    """Where an intent goes, by default in the current user."""

    def __init__(self, connection: Connection) -> None:
        self._service = connection.peers.resolver

    async def resolve(
        self, intent: Intent, *, user: int = USER_CURRENT, default_only: bool = True
    ) -> ResolvedActivity:
        """The activity that a start would reach. A refusal's code is a `ResolveRefusal`."""
        found = await self._service.resolve_activity(
            intent=intent.to_proto(), user_id=user, include_non_default=not default_only
        )
        return _resolved(found)

    async def query(
        self, intent: Intent, *, user: int = USER_CURRENT, default_only: bool = True
    ) -> list[ResolvedActivity]:
        """Every activity that could have the intent, the highest priority first."""
        found = await self._service.query_activities(
            intent=intent.to_proto(), user_id=user, include_non_default=not default_only
        )
        return [_resolved(each) for each in found.activities]

    async def preferred(self, *, user: int = USER_CURRENT) -> list[PreferredActivity]:
        """A user's preferred activities. The one that wins comes first."""
        found = await self._service.get_preferred_activities(user_id=user)
        return [
            PreferredActivity(
                short_name(each.package, each.component),
                unpack_filter(each.filter),
                each.is_persistent,
            )
            for each in found.preferences
        ]

    async def prefer(
        self,
        component: str,
        filter: IntentFilter,
        *,
        user: int = USER_CURRENT,
        persistent: bool = False,
    ) -> None:
        """A chooser's "Always". A persistent one is a device policy's, and outranks it."""
        package, name = split_component(component)
        await self._service.set_preferred_activity(
            user_id=user,
            package=package,
            component=name,
            filter=pack_filter(filter),
            is_persistent=persistent,
        )

    async def clear_preferred(
        self, package: str, *, user: int = USER_CURRENT, persistent: bool = False
    ) -> None:
        """Forgets what `prefer` set for a package's activities."""
        await self._service.clear_preferred_activities(
            user_id=user, package=package, is_persistent=persistent
        )

    async def filters(self, *, user: int = USER_CURRENT) -> list[CrossProfileFilter]:
        """The cross-profile filters that lead out of a user, the defaults first."""
        found = await self._service.get_cross_profile_filters(user_id=user)
        return [
            CrossProfileFilter(
                each.user_id,
                each.target_user_id,
                unpack_filter(each.filter),
                each.flags,
                each.owner_package,
                each.access_level,
            )
            for each in found.rules
        ]

    async def add_filter(self, rule: CrossProfileFilter) -> None:
        await self._service.add_cross_profile_filter(
            user_id=rule.user_id,
            target_user_id=rule.target_user_id,
            filter=pack_filter(rule.filter),
            flags=rule.flags,
            owner_package=rule.owner,
        )

    async def remove_filter(self, rule: CrossProfileFilter) -> None:
        await self._service.remove_cross_profile_filter(
            user_id=rule.user_id,
            target_user_id=rule.target_user_id,
            filter=pack_filter(rule.filter),
            flags=rule.flags,
            owner_package=rule.owner,
        )


def _resolved(found: resolution_pb2.ResolvedActivity) -> ResolvedActivity:
    return ResolvedActivity(
        found.user_id, short_name(found.package, found.component), found.priority
    )
