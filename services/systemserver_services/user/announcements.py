"""The broadcasts that `user` sends, through `activity`."""

from systemserver_protos.activity_rpc import ActivityManagerProxy
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.intent_pb2 import Intent
from systemserver_services.api import USER_ALL, Action, IntentFlag, UserFlag
from systemserver_services.api.intents import (
    EXTRA_USER,
    EXTRA_USER_HANDLE,
    ExtraValue,
    pack_extras,
)
from systemserver_services.user.population import Population
from systemserver_services.user.record import UserRecord

_MANAGED_TWINS = {
    Action.PROFILE_AVAILABLE: (Action.PROFILE_AVAILABLE, Action.MANAGED_PROFILE_AVAILABLE),
    Action.PROFILE_UNAVAILABLE: (Action.PROFILE_UNAVAILABLE, Action.MANAGED_PROFILE_UNAVAILABLE),
    Action.PROFILE_REMOVED: (Action.MANAGED_PROFILE_REMOVED, Action.PROFILE_REMOVED),
}


class Announcer:
    """Tells of one occasion in a user's life. However often that is repeated, it goes out once."""

    def __init__(
        self, activity: ActivityManagerProxy, users: Population, user: UserRecord, occasion: int = 0
    ) -> None:
        self._activity = activity
        self._user = user
        self._occasion = occasion
        self._visibility = "ACCESS_HIDDEN_PROFILES" if users.is_hidden(user) else ""

    async def to_managers(self, action: str, listener: BinderRef | None = None) -> None:
        flags = IntentFlag.INCLUDE_BACKGROUND
        await self._send(action, USER_ALL, flags, self._naming(), "MANAGE_USERS", listener)

    async def to_all(self, action: str) -> None:
        extras: dict[str, ExtraValue] = {EXTRA_USER_HANDLE: self._user.id}
        await self._send(action, USER_ALL, IntentFlag.REGISTERED_ONLY, extras, self._visibility)

    async def to_itself(self, action: str, **extras: ExtraValue) -> None:
        await self._send(action, self._user.id, IntentFlag.REGISTERED_ONLY, extras)

    async def to_parent(self, action: str, **extras: ExtraValue) -> None:
        parent_id, flags = self._user.parent_id, IntentFlag.REGISTERED_ONLY | IntentFlag.FOREGROUND
        if parent_id is None:
            return
        is_managed = self._user.has(UserFlag.MANAGED_PROFILE)
        for each in _MANAGED_TWINS.get(action, [action]) if is_managed else [action]:
            await self._send(each, parent_id, flags, self._naming() | extras, self._visibility)

    async def addition(self) -> None:
        await self.to_managers(Action.USER_ADDED)
        await self.to_parent(Action.PROFILE_ADDED)

    def _naming(self) -> dict[str, ExtraValue]:
        return {EXTRA_USER_HANDLE: self._user.id, EXTRA_USER: self._user.id}

    async def _send(
        self,
        action: str,
        to_user_id: int,
        flags: int,
        extras: dict[str, ExtraValue],
        permission: str = "",
        listener: BinderRef | None = None,
    ) -> None:
        await self._activity.broadcast_intent(
            intent=Intent(action=action, flags=flags, extras=pack_extras(extras)),
            user_id=to_user_id,
            receiver_permission=permission,
            listener=listener,
            once_key=f"{action.rpartition('.')[2]}:{self._user.serial}:{self._occasion}",
        )
