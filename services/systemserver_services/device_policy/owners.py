"""Each user's owner, and keeping the restrictions in `user` in step with it."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import anyio

from systemserver_protos.intent_pb2 import Intent
from systemserver_services.device_policy import rules
from systemserver_services.device_policy.records import Admin, Owner, OwnerKind, Policy
from systemserver_services.device_policy.retries import Retries
from systemserver_services.sdk import (
    Identity,
    IllegalArgumentError,
    IllegalStateError,
    SecurityError,
    SystemService,
    User,
    repeat,
)

ADMIN_ENABLED = "android.app.action.DEVICE_ADMIN_ENABLED"


class Owners:
    def __init__(self, service: SystemService) -> None:
        self._service = service
        self._ctx = service.ctx
        self._peers = service.peers
        self._store = service.user_store("policy", Policy)
        self._retries = Retries(service.ctx)
        # So that no restriction is set by an owner that has just gone.
        self._lock = anyio.Lock()
        # The user and the package of an owner that `package` is being asked about.
        self._candidate: tuple[int, str] | None = None

    def recover(self) -> None:
        for user in self._service.users:
            if not self.policy(user).restrictions_synced:
                self._retries.start(_syncing(user), partial(self._lock_and_sync, user))

    def policy(self, user: User) -> Policy:
        return self._store.get(user)

    def by_user(self) -> dict[int, Owner]:
        found = ((user.id, self.policy(user).owner) for user in self._service.users)
        return {user_id: owner for user_id, owner in found if owner is not None}

    def users_owned_by(self, package: str) -> list[int]:
        pairs = [(user_id, owner.admin.package) for user_id, owner in self.by_user().items()]
        pairs += [self._candidate] if self._candidate else []
        return [user_id for user_id, name in pairs if name == package]

    def require_owner(self, user: User, caller: Identity) -> Owner:
        """The owner in whose name the caller may act."""
        owner = self.policy(user).owner
        if not caller.is_system and (owner is None or owner.uid != caller.uid):
            raise SecurityError(f"uid {caller.uid} is not the owner of user {user.id}")
        if owner is None:
            raise IllegalStateError(f"user {user.id} has no device or profile owner")
        return owner

    async def find_admin(self, user: User, admin: Admin) -> int:
        """Its uid in that user."""
        find = partial(
            self._peers.package.find_device_admin,
            user_id=user.id,
            package=admin.package,
            component=admin.name,
        )
        return (await repeat(self._ctx, "looking for an admin", find)).uid

    async def appoint(self, user: User, admin: Admin, kind: OwnerKind) -> None:
        async with self._lock:
            await self._sync(user)
            # `package` asks before it takes an app away, and answers between two changes. So
            # either it sees the candidate, or the admin is found to be gone.
            self._candidate = (user.id, admin.package)
            try:
                uid = await self.find_admin(user, admin)
                await self._check_vacancy(user, kind)
                self._change_owner(user, Policy(Owner(admin, kind, uid)))
            finally:
                self._candidate = None
        self._ctx.log.info(f"{admin.name} is the {kind} owner of user {user.id}")
        await self.sync_restrictions(user)

    async def release(self, user: User, caller: Identity) -> None:
        async with self._lock:
            if not caller.holds(rules.MANAGE_OWNERS):
                self.require_owner(user, caller)
                if rules.is_work_profile(user):
                    raise SecurityError("The owner of a work profile can only leave by wiping it")
            elif self.policy(user).owner is None:
                raise IllegalStateError(f"user {user.id} has no device or profile owner")
            self._change_owner(user, Policy(was_released=True))
        self._ctx.log.info(f"User {user.id} has no owner any more")
        await self.sync_restrictions(user)

    async def restrict(self, user: User, caller: Identity, key: str, value: bool) -> None:
        async with self._lock:
            owner = self.require_owner(user, caller)
            # First, or a late sync could bring back a default restriction that the owner lifts.
            await self._sync(user)
            await self._set_restriction(user, owner, key, value)

    async def share(self, user: User, caller: Identity, what: str, is_allowed: bool) -> None:
        self.require_owner(user, caller)
        rules.check_work_profile(user)
        match what:
            case "contacts":
                self._store.save(user, replace(self.policy(user), shares_contacts=is_allowed))
            case "calendar":
                self._store.save(user, replace(self.policy(user), shares_calendar=is_allowed))
            case "clipboard":
                await self.restrict(user, caller, rules.NO_COPYING_OUT, not is_allowed)
            case _:
                raise IllegalArgumentError(f"{what[:50]!r} is not contacts, calendar or clipboard")

    async def sync_restrictions(self, user: User) -> None:
        await repeat(self._ctx, _syncing(user), partial(self._lock_and_sync, user))

    async def tell_admin(self, user: User, admin: Admin, action: str, once_key: str = "") -> None:
        intent = Intent(action=action, package=admin.package, component=admin.name)
        await self._peers.activity.broadcast_intent(
            intent=intent, user_id=user.id, once_key=once_key
        )

    async def _check_vacancy(self, user: User, kind: OwnerKind) -> None:
        if kind == "profile":
            rules.check_profile_owner(user, self.by_user())
            return
        # The directory may be a moment behind a creation.
        users = [User.from_proto(info) for info in (await self._peers.user.get_users()).users]
        is_headless = self._service.config.headless_system_user
        rules.check_device_owner(user, self.by_user(), users, is_headless=is_headless)

    def _change_owner(self, user: User, policy: Policy) -> None:
        # First, because a write that fails may have replaced the file all the same.
        self._retries.start(_syncing(user), partial(self._lock_and_sync, user))
        self._store.save(user, replace(policy, restrictions_synced=False))

    async def _lock_and_sync(self, user: User) -> None:
        async with self._lock:
            await self._sync(user)

    async def _sync(self, user: User) -> None:
        policy = self.policy(user)
        if policy.restrictions_synced:
            return
        # That is the answer for a user that is being removed, whose restrictions go with it.
        with suppress(IllegalArgumentError):
            if policy.owner is None:
                clear = self._peers.restrictions.clear_policy_restrictions
                await clear(user_id=user.id, serial=user.serial)
            else:
                for key in rules.first_restrictions(user, policy.owner):
                    await self._set_restriction(user, policy.owner, key, True)
            self._store.save(user, replace(self.policy(user), restrictions_synced=True))

    async def _set_restriction(self, user: User, owner: Owner, key: str, value: bool) -> None:
        change = partial(
            self._peers.restrictions.set_policy_restriction,
            user_id=user.id,
            key=key,
            value=value,
            owner=owner.kind,
        )
        await repeat(self._ctx, f"restricting user {user.id}", change)


def _syncing(user: User) -> str:
    return f"matching user {user.id}'s restrictions to its owner"
