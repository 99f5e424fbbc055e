"""Making an owned user, across `user`, `package` and `activity`.

It is stored as pending before the first step, and storing the owner is the point of no return.
Whoever finds one pending finishes it if its user has that owner, and otherwise removes the user.
The user is disabled until then, so that nobody sees it in a switcher or a launcher.
"""

from contextlib import suppress
from functools import partial

import anyio

from systemserver_protos.activity_rpc import ActivityManagerProxy
from systemserver_services.device_policy import rules
from systemserver_services.device_policy.owners import ADMIN_ENABLED, Owners
from systemserver_services.device_policy.records import Admin, PendingProvisioning, ProvisioningFile
from systemserver_services.device_policy.retries import Retries
from systemserver_services.device_policy.wiping import remove_when_possible
from systemserver_services.sdk import (
    DeadObjectError,
    DiskFullError,
    IllegalArgumentError,
    IllegalStateError,
    InjectedFaultError,
    SystemServerError,
    SystemService,
    User,
    UserFlag,
    UserState,
    UserType,
    await_operation,
    describe_error,
    move_on_after,
    repeat,
)

PROVISIONING_COMPLETE = "android.app.action.PROFILE_PROVISIONING_COMPLETE"
_SETTLING = "finishing or undoing a provisioning"


class Provisioning:
    def __init__(self, service: SystemService, owners: Owners) -> None:
        self._service = service
        self._ctx = service.ctx
        self._peers = service.peers
        self._owners = owners
        self._store = service.store("provisioning", ProvisioningFile)
        self._retries = Retries(service.ctx)
        self._lock = anyio.Lock()

    @property
    def is_unsettled(self) -> bool:
        return self._store.get().pending is not None

    def recover(self) -> None:
        if self.is_unsettled:
            self._retries.start(_SETTLING, self._lock_and_settle)

    async def work_profile(self, parent: User, admin: Admin, name: str) -> User:
        rules.check_no_device_owner(self._owners.by_user())
        await self._owners.find_admin(parent, admin)
        await repeat(self._ctx, "checking a parent", partial(self._check_parent, parent))
        return await self._provision(admin, name, UserType.MANAGED, UserFlag(0), parent.id)

    async def secondary_user(self, admin: Admin, name: str, *, is_ephemeral: bool) -> User:
        flags = UserFlag.EPHEMERAL if is_ephemeral else UserFlag(0)
        return await self._provision(admin, name, UserType.SECONDARY, flags, None)

    async def _check_parent(self, parent: User) -> None:
        layers = await self._peers.restrictions.get_user_restrictions(user_id=parent.id)
        if "no_add_managed_profile" in rules.in_force(layers):
            raise IllegalStateError(f"user {parent.id} has no_add_managed_profile")
        started = (await self._peers.activity.get_user_states()).users
        if (parent.id, UserState.RUNNING_UNLOCKED) not in ((u.user_id, u.state) for u in started):
            raise IllegalStateError(f"user {parent.id} must be unlocked to get a work profile")

    async def _provision(
        self, admin: Admin, name: str, user_type: str, flags: UserFlag, parent_id: int | None
    ) -> User:
        key = f"{self._ctx.name}:{self._ctx.clock.wall_ms()}-{self._ctx.random.getrandbits(64):x}"
        async with self._lock:
            await repeat(self._ctx, _SETTLING, self._settle)
            try:
                self._store.save(ProvisioningFile(PendingProvisioning(key, admin)))
                created = await self._peers.user.create_user(
                    name=name,
                    type=user_type,
                    flags=flags | UserFlag.DISABLED,
                    parent_id=parent_id,
                    even_when_disallowed=True,
                    creation_key=key,
                )
                return await self._install_and_appoint(created.id, admin)
            finally:
                await self._settle_now_or_later()

    async def _install_and_appoint(self, user_id: int, admin: Admin) -> User:
        look_up = partial(self._service.users.require, user_id)
        user = await repeat(self._ctx, f"looking up user {user_id}", look_up)
        install = self._peers.package.install_existing_package
        step = partial(install, user_id=user.id, package=admin.package)
        await repeat(self._ctx, f"installing the admin of user {user.id}", step)
        await self._owners.appoint(user, admin, "profile")
        return user

    async def _settle_now_or_later(self) -> None:
        try:
            await repeat(self._ctx, _SETTLING, self._settle)
        except SystemServerError:
            self._retries.start(_SETTLING, self._lock_and_settle)
            raise

    async def _lock_and_settle(self) -> None:
        async with self._lock:
            await self._settle()

    async def _settle(self) -> None:
        pending = self._store.get().pending
        if pending is None:
            return
        find = self._peers.user_internal.find_created_user
        for info in (await find(creation_key=pending.creation_key)).users:
            if info.dying or not await self._finish_if_owned(info.id, pending.admin):
                self._ctx.log.warning(f"Removing user {info.id}, whose provisioning was cut short")
                await remove_when_possible(self._service, info.id, wait=True)
        self._store.save(ProvisioningFile())

    async def _finish_if_owned(self, user_id: int, admin: Admin) -> bool:
        # That is every service's answer for a user that someone has begun to remove meanwhile.
        with suppress(IllegalArgumentError):
            user = await self._service.users.require(user_id)
            owner = self._owners.policy(user).owner
            if owner is not None and owner.admin == admin:
                await self._finish(user, admin)
                return True
        return False

    async def _finish(self, user: User, admin: Admin) -> None:
        await self._owners.sync_restrictions(user)
        await self._peers.user_records.set_user_enabled(user_id=user.id)
        if rules.is_work_profile(user):
            await self._start(user)
            for action in (ADMIN_ENABLED, PROVISIONING_COMPLETE):
                await self._owners.tell_admin(user, admin, action, f"{action}:{user.serial}")

    async def _start(self, user: User) -> None:
        link = await self._ctx.binder.connect("activity")
        start = link.proxy(ActivityManagerProxy).start_user_in_background
        try:
            with move_on_after(self._ctx, self._service.config.timeouts, "operation", "activity"):
                await await_operation(link, lambda ref: start(user_id=user.id, listener=ref))
        except (DeadObjectError, DiskFullError, InjectedFaultError):
            raise
        except SystemServerError as error:
            # Someone has paused, stopped or removed it already, and is not to be overruled.
            self._ctx.log.warning(
                f"Work profile {user.id} was not started: {describe_error(error)}"
            )
