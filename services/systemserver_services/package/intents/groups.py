"""Profile groups. `user` is asked each time, so there is no copy to keep in step."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import msgspec

from systemserver_protos.user_pb2 import UserInfo, UserTypeInfo
from systemserver_services.api import (
    USER_CURRENT,
    Config,
    Context,
    DeadObjectError,
    IllegalArgumentError,
    Peers,
    User,
    UserFlag,
    move_on_after,
    repeat,
)
from systemserver_services.api.intents import unpack_extras
from systemserver_services.api.restriction_keys import in_force
from systemserver_services.api.user_types import Badges, UserProperties

ResultT = TypeVar("ResultT")


@dataclass(frozen=True)
class Member:
    user: User
    properties: UserProperties
    badges: Badges
    restrictions: frozenset[str]
    is_hidden: bool

    @property
    def id(self) -> int:
        return self.user.id

    @property
    def is_enabled(self) -> bool:
        return UserFlag.DISABLED not in self.user.flags

    @property
    def is_quiet(self) -> bool:
        return UserFlag.QUIET_MODE in self.user.flags


# By id, the parent first.
Group = Mapping[int, Member]


class Groups:
    def __init__(self, ctx: Context, config: Config, peers: Peers) -> None:
        self._ctx = ctx
        self._timeouts = config.timeouts
        self._peers = peers

    async def of(self, user_id: int) -> Group:
        """A user that does not exist is an illegal argument."""
        ask = partial(self._read, user_id)
        return await self._ask("user", f"looking up the profiles of user {user_id}", ask)

    async def actual_id(self, user_id: int) -> int:
        if user_id != USER_CURRENT:
            return user_id
        ask = self._peers.activity.get_current_user
        return (await self._ask("activity", "looking up the current user", ask)).user_id

    async def _read(self, user_id: int) -> Group:
        infos = (await self._peers.user.get_profiles(user_id=user_id)).users
        types = {each.name: each for each in (await self._peers.user.get_user_types()).types}
        group = {}
        for info in infos:
            try:
                group[info.id] = await self._member(info, types[info.type])
            except IllegalArgumentError:
                # Its removal has begun since it was listed.
                if info.id == user_id:
                    raise
        return group

    async def _member(self, info: UserInfo, of_type: UserTypeInfo) -> Member:
        layers = await self._peers.restrictions.get_user_restrictions(user_id=info.id)
        traits = await self._peers.user_internal.get_user_traits(user_id=info.id)
        icons = {name: str(icon) for name, icon in unpack_extras(of_type.badge_icons).items()}
        return Member(
            User.from_proto(info),
            msgspec.convert(unpack_extras(of_type.properties), UserProperties),
            Badges(icons, tuple(of_type.badge_labels), tuple(of_type.badge_colors)),
            in_force(layers),
            traits.is_hidden,
        )

    async def _ask(self, service: str, what: str, ask: Callable[[], Awaitable[ResultT]]) -> ResultT:
        """Rides out a restart of a service that is not the one that the caller called."""
        with move_on_after(self._ctx, self._timeouts, "service_wait", service):
            return await repeat(self._ctx, what, ask)
        raise DeadObjectError(f"{service} did not answer in time while {what}")
