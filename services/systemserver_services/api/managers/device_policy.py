"""`device.policy`, and an app's `context.policy`: Android's DevicePolicyManager."""

from dataclasses import dataclass
from typing import Literal

from systemserver_binder.binder import Binder, TokenSource
from systemserver_protos.device_policy_pb2 import AdminComponent
from systemserver_protos.device_policy_rpc import DevicePolicyManagerProxy
from systemserver_services.api.app_intents import short_name, split_component
from systemserver_services.api.user_info import User

Shareable = Literal["contacts", "calendar", "clipboard"]


@dataclass(frozen=True)
class PolicyOwner:
    user_id: int
    # "com.example/.Admin"
    admin: str
    is_device_owner: bool = False
    # Of a work profile.
    parent_id: int | None = None


@dataclass(frozen=True)
class CrossProfileSharing:
    """What a work profile lets its parent have."""

    contacts: bool
    calendar: bool
    clipboard: bool


class DevicePolicy:
    """An admin is a receiver, such as "com.example/.Admin". `user` defaults to the caller's own."""

    def __init__(self, binder: Binder, token_source: TokenSource | None = None) -> None:
        self._service = binder.proxy(DevicePolicyManagerProxy, "device_policy", token_source)

    async def set_device_owner(self, admin: str, *, user: int | None = None) -> None:
        await self._service.set_device_owner(user_id=user, admin=_component(admin))

    async def set_profile_owner(self, admin: str, *, user: int | None = None) -> None:
        await self._service.set_profile_owner(user_id=user, admin=_component(admin))

    async def clear_owner(self, *, user: int | None = None) -> None:
        """Its restrictions and switches go with it."""
        await self._service.clear_owner(user_id=user)

    async def owners(self) -> list[PolicyOwner]:
        """By user. An app sees only the device's and its own user's."""
        return [
            PolicyOwner(
                owner.user_id,
                short_name(owner.admin.package, owner.admin.name),
                owner.is_device_owner,
                owner.parent_id if owner.HasField("parent_id") else None,
            )
            for owner in (await self._service.get_owners()).owners
        ]

    async def provision_work_profile(
        self, admin: str, name: str = "Work profile", *, parent: int | None = None
    ) -> User:
        """Returns once it is owned and started. The parent, by default the main user, has the app.

        After `DeadObjectError` or a `DiskError`, the profile ends up whole or gone.
        """
        provision = self._service.provision_work_profile
        return User.from_proto(
            await provision(parent_id=parent, admin=_component(admin), name=name)
        )

    async def sharing(self, *, user: int | None = None) -> CrossProfileSharing:
        found = await self._service.get_cross_profile_sharing(user_id=user)
        return CrossProfileSharing(found.contacts, found.calendar, found.clipboard)

    # The rest are for the user's owner, and for the system uid in its name.

    async def create_and_manage_user(self, name: str, *, ephemeral: bool = False) -> User:
        """A secondary user, not started, whose profile owner is the device owner's admin."""
        create = self._service.create_and_manage_user
        return User.from_proto(await create(name=name, ephemeral=ephemeral))

    async def set_restriction(
        self, key: str, value: bool = True, *, user: int | None = None
    ) -> None:
        """The key and the kind of owner decide whether it is for that user or for all."""
        await self._service.set_owner_restriction(user_id=user, key=key, value=value)

    async def set_sharing(self, what: Shareable, allowed: bool, *, user: int | None = None) -> None:
        await self._service.set_cross_profile_sharing(user_id=user, what=what, allowed=allowed)

    async def wipe(self, *, user: int | None = None) -> None:
        """Removes the user. A caller in that user is answered as soon as that is certain."""
        await self._service.wipe_user(user_id=user)


def _component(admin: str) -> AdminComponent:
    package, name = split_component(admin)
    return AdminComponent(package=package, name=name)
