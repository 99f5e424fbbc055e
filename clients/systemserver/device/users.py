"""`device.users`: Android's UserManager."""

import builtins
from collections.abc import Mapping
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass, field

from systemserver.device.connection import Connection
from systemserver.device.user_types import UserTypeDetails
from systemserver_protos import user_pb2
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.user_rpc import UserManagerProxy
from systemserver_services.api import (
    IllegalStateError,
    User,
    UserListener,
    UserSubscription,
    UserType,
)
from systemserver_services.api.config import AutoLock
from systemserver_services.api.intents import ExtraValue, pack_extras, unpack_extras
from systemserver_services.api.users import RemoveResult, Switchability


@dataclass(frozen=True)
class SeedAccount:
    """The account with which a new user is to be set up."""

    name: str
    type: str
    options: Mapping[str, ExtraValue] = field(default_factory=dict)


class Users:
    """A refused creation or removal is a `ServiceSpecificError` with Android's code."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._service = connection.peers.user
        self._records = connection.peers.user_records

    # Creating.

    async def create(
        self,
        name: str | None,
        *,
        type: str = UserType.SECONDARY,
        flags: int = 0,
        parent: int | None = None,
        seed_account: SeedAccount | None = None,
        even_when_disallowed: bool = False,
    ) -> User:
        """Stores a new user, which is not started. It takes a pre-created one if it can."""
        info = await self._service.create_user(
            name=name,
            type=type,
            flags=flags,
            parent_id=parent,
            seed_account=_pack_account(seed_account),
            even_when_disallowed=even_when_disallowed,
        )
        return User.from_proto(info)

    async def create_guest(self, name: str | None = None) -> User:
        return await self.create(name, type=UserType.GUEST)

    async def create_profile(
        self, name: str | None, *, type: str = UserType.MANAGED, parent: int | None = None
    ) -> User:
        """Creates a profile, by default a work profile of the main user. It is not started."""
        if parent is None and type not in (UserType.COMMUNAL, UserType.SUPERVISING):
            parent = await self.main_user()
            if parent is None:
                raise IllegalStateError(
                    "only the main user can have profiles, and this device has none; see set_main"
                )
        return await self.create(name, type=type, parent=parent)

    async def pre_create(self, type: str = UserType.SECONDARY) -> User:
        """Prepares a user, which runs once unseen, and which `create` takes over later."""
        return User.from_proto(await self._service.create_user(type=type, pre_create=True))

    # Looking.

    async def get(self, user_id: int) -> User:
        """One user's record. Raises `IllegalArgumentError` if there is no such user."""
        return User.from_proto(await self._service.get_user_info(user_id=user_id))

    async def list(
        self,
        *,
        include_partial: bool = False,
        include_dying: bool = False,
        include_pre_created: bool = False,
        type: str | None = None,
        parent: int | None = None,
    ) -> builtins.list[User]:
        """The users, by id. One that is being removed is both partial and dying."""
        found = await self._service.get_users(
            include_partial=include_partial,
            include_dying=include_dying,
            include_pre_created=include_pre_created,
            type=type,
            parent_id=parent,
        )
        return [User.from_proto(info) for info in found.users]

    async def profiles(self, user_id: int) -> builtins.list[User]:
        """The user's profile group, the parent first, as far as the caller may see it."""
        found = await self._service.get_profiles(user_id=user_id)
        return [User.from_proto(info) for info in found.users]

    async def main_user(self) -> int | None:
        """The main user's id, or None if the device has none."""
        system = await self._service.get_user_system()
        return system.main_user_id if system.HasField("main_user_id") else None

    async def types(self) -> dict[str, UserTypeDetails]:
        """The user types, by name."""
        found = await self._service.get_user_types()
        return {info.name: UserTypeDetails._from_info(info) for info in found.types}

    async def can_add(self, type: str = UserType.SECONDARY) -> bool:
        """Whether the limits leave room for one more; a profile, under the main user."""
        return type in (await self._service.get_user_system()).addable_types

    async def max_users(self) -> int:
        return (await self._service.get_user_system()).max_users

    async def is_headless(self) -> bool:
        """Whether user 0 runs only the system, and is no person's."""
        return (await self._service.get_user_system()).headless

    async def switchability(self, user_id: int) -> Switchability:
        """Why a user may not switch away. `switch_user` goes ahead anyway, as on Android."""
        return Switchability((await self._service.get_user_switchability(user_id=user_id)).reasons)

    def listen(self, listener: UserListener) -> AbstractAsyncContextManager[None]:
        """Tells the listener of users created, changed and removed, for the length of a block."""
        return self._connection.subscribe(
            type(listener).__name__,
            lambda binder, name, token: UserSubscription(binder, name, listener, token),
        )

    # Changing.

    async def rename(self, user_id: int, name: str | None) -> None:
        await self._records.set_user_name(user_id=user_id, name=name)

    async def set_icon(self, user_id: int, png: bytes) -> None:
        await self._records.set_user_icon(user_id=user_id, png=png)

    async def icon(self, user_id: int) -> bytes | None:
        """The PNG that `set_icon` stored, if any."""
        return (await self._records.get_user_icon(user_id=user_id)).png or None

    async def set_admin(self, user_id: int, admin: bool) -> None:
        await self._records.set_user_admin(user_id=user_id, value=admin)

    async def set_main(self, user_id: int, main: bool) -> None:
        """Promotes an admin, on a device that has no main user, or demotes the main user."""
        await self._records.set_main_user(user_id=user_id, value=main)

    async def set_ephemeral(self, user_id: int, ephemeral: bool) -> None:
        """An ephemeral user is removed when it stops, and at the next boot."""
        await self._records.set_user_ephemeral(user_id=user_id, value=ephemeral)

    async def enable(self, user_id: int) -> None:
        """Enables a user that was created with `UserFlag.DISABLED`."""
        await self._records.set_user_enabled(user_id=user_id)

    async def set_seed_account(self, user_id: int, account: SeedAccount | None) -> None:
        await self._records.set_seed_account_data(user_id=user_id, account=_pack_account(account))

    async def seed_account(self, user_id: int) -> SeedAccount | None:
        found = await self._records.get_seed_account_data(user_id=user_id)
        if not found.HasField("account"):
            return None
        account = found.account
        return SeedAccount(account.name, account.type, unpack_extras(account.options))

    async def set_quiet_mode(
        self,
        user_id: int,
        enabled: bool,
        *,
        credential: str | None = None,
        flags: int = 0,
        target: str | None = None,
    ) -> bool:
        """Returns once the profile has stopped or started. If that takes a credential and none is
        given, SystemUI prompts for it and this returns False.

        `target` is an action to broadcast to the profile once it is unlocked.
        """
        result = user_pb2.QuietModeResult()

        async def request(user: UserManagerProxy, listener: BinderRef) -> None:
            result.CopyFrom(
                await user.request_quiet_mode_enabled(
                    user_id=user_id,
                    enabled=enabled,
                    flags=flags,
                    credential=credential,
                    target_action=target,
                    listener=listener,
                )
            )

        what = f"the change of user {user_id}'s quiet mode"
        await self._connection.operate(what, "user", UserManagerProxy, request)
        return result.granted

    async def set_private_space_auto_lock(self, mode: AutoLock) -> None:
        """When private space locks, until the setting for that changes or the device boots."""
        await self._service.set_private_space_auto_lock(mode=mode)

    async def set_in_call(self, in_call: bool) -> None:
        """Pretends that a phone call is under way, which only `switchability` notices."""
        await self._service.set_in_call(in_call=in_call)

    async def set_boot_user(self, user_id: int) -> None:
        """Names the user that this boot brings to the front, unless it has chosen already."""
        await self._service.set_boot_user(user_id=user_id)

    # Removing.

    async def remove(
        self, user_id: int, *, even_when_disallowed: bool = False, wait: bool = True
    ) -> None:
        """Removes a user and its profiles. With `wait=False`, returns once that is certain."""

        async def request(user: UserManagerProxy, listener: BinderRef | None) -> None:
            await user.remove_user(
                user_id=user_id, listener=listener, even_when_disallowed=even_when_disallowed
            )

        if wait:
            what = f"removing user {user_id}"
            await self._connection.operate(what, "user", UserManagerProxy, request)
        else:
            await request(self._service, None)

    async def remove_when_possible(
        self, user_id: int, *, even_when_disallowed: bool = False, wait: bool = True
    ) -> RemoveResult:
        """As `remove`, but the user in front is made ephemeral, and a refusal is a result."""
        result = user_pb2.RemoveResult()

        async def request(user: UserManagerProxy, listener: BinderRef | None) -> None:
            result.CopyFrom(
                await user.remove_user_when_possible(
                    user_id=user_id, listener=listener, even_when_disallowed=even_when_disallowed
                )
            )

        if wait:
            what = f"removing user {user_id}"
            await self._connection.operate(what, "user", UserManagerProxy, request)
        else:
            await request(self._service, None)
        return RemoveResult(result.code)

    async def mark_guest_for_deletion(self, user_id: int) -> None:
        """Frees a guest's place, so that the next can be created before this one is removed."""
        await self._records.mark_guest_for_deletion(user_id=user_id)


def _pack_account(account: SeedAccount | None) -> user_pb2.SeedAccount | None:
    if account is None:
        return None
    options = pack_extras(account.options)
    return user_pb2.SeedAccount(name=account.name, type=account.type, options=options)
