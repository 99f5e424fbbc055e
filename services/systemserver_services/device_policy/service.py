"""The `device_policy` process."""

from collections.abc import Mapping, Sequence
from functools import partial

from google.protobuf.empty_pb2 import Empty

from systemserver_protos import device_policy_pb2 as pb
from systemserver_protos.device_policy_rpc import DevicePolicyManagerServicer
from systemserver_protos.user_pb2 import UserInfo
from systemserver_services.device_policy import rules
from systemserver_services.device_policy.callers import user_of
from systemserver_services.device_policy.clipboard import Clipboards
from systemserver_services.device_policy.owners import ADMIN_ENABLED, Owners
from systemserver_services.device_policy.provisioning import Provisioning
from systemserver_services.device_policy.records import Admin, OwnerKind
from systemserver_services.device_policy.wiping import wipe
from systemserver_services.sdk import (
    SHELL_UID,
    USER_SYSTEM,
    BootPhase,
    IllegalStateError,
    SecurityError,
    SystemService,
    User,
    current_caller,
    repeat,
)


class DevicePolicyService(SystemService, DevicePolicyManagerServicer):
    log_tag = "DevicePolicyManager"
    more_interfaces = (Clipboards,)

    async def on_start(self) -> None:
        self._owners = Owners(self)
        self._provisioning = Provisioning(self, self._owners)
        self._clipboards = Clipboards(self)
        self._clipboards.forget_the_removed()
        self.ctx.binder.serve(self._clipboards)
        self._owners.recover()

    async def on_boot_phase(self, phase: BootPhase) -> None:
        # Finishing may start a profile, which must not come before its parent.
        if phase == BootPhase.BOOT_ANNOUNCED:
            self._provisioning.recover()

    async def on_user_removed(self, user: User) -> None:
        self._clipboards.forget_the_removed()

    async def set_device_owner(self, request: pb.OwnerRequest) -> None:
        await self._appoint(request, "device")

    async def set_profile_owner(self, request: pb.OwnerRequest) -> None:
        await self._appoint(request, "profile")

    async def clear_owner(self, request: pb.PolicyUser) -> None:
        user = await user_of(self.users, request)
        await self._require_shell_access(user)
        await self._owners.release(user, current_caller().identity)

    def get_owners(self, request: Empty) -> pb.PolicyOwners:
        caller, answer = current_caller().identity, pb.PolicyOwners()
        for user in self.users:
            if (owner := self._owners.policy(user).owner) is None:
                continue
            is_device_owner = owner.kind == "device"
            if is_device_owner or user.id == caller.user_id or caller.holds(rules.MANAGE_OWNERS):
                answer.owners.add(
                    user_id=user.id,
                    admin=pb.AdminComponent(package=owner.admin.package, name=owner.admin.name),
                    is_device_owner=is_device_owner,
                    parent_id=user.parent_id if rules.is_work_profile(user) else None,
                )
        return answer

    async def provision_work_profile(self, request: pb.ProvisionRequest) -> UserInfo:
        parent_id = request.parent_id if request.HasField("parent_id") else await self._main_id()
        parent = await self.users.require_for_caller(parent_id)
        await self._require_shell_access(parent)
        admin = Admin(request.admin.package, request.admin.name)
        return await self._info(await self._provisioning.work_profile(parent, admin, request.name))

    async def create_and_manage_user(self, request: pb.ManagedUserRequest) -> UserInfo:
        system = await self.users.require(USER_SYSTEM)
        owner = self._owners.require_owner(system, current_caller().identity)
        if owner.kind != "device":
            raise SecurityError("Only a device owner can create and manage a user")
        create = self._provisioning.secondary_user
        return await self._info(
            await create(owner.admin, request.name, is_ephemeral=request.ephemeral)
        )

    async def set_owner_restriction(self, request: pb.OwnerRestriction) -> None:
        user = await user_of(self.users, request)
        await self._owners.restrict(user, current_caller().identity, request.key, request.value)

    async def set_cross_profile_sharing(self, request: pb.SharingChange) -> None:
        user = await user_of(self.users, request)
        await self._owners.share(user, current_caller().identity, request.what, request.allowed)

    async def wipe_user(self, request: pb.PolicyUser) -> None:
        caller, user = current_caller().identity, await user_of(self.users, request)
        self._owners.require_owner(user, caller)
        # The user's stop may wait for the very callback from which its admin is asking.
        await wipe(self, user, wait=caller.user_id != user.id)

    async def get_cross_profile_sharing(self, request: pb.PolicyUser) -> pb.SharingSwitches:
        user = await user_of(self.users, request, "INTERACT_ACROSS_USERS")
        rules.check_work_profile(user)
        restrictions, policy = await self._restrictions(user), self._owners.policy(user)
        return pb.SharingSwitches(
            contacts=policy.owner is not None and policy.shares_contacts,
            calendar=policy.shares_calendar,
            clipboard=rules.NO_COPYING_OUT not in restrictions,
        )

    def check_cross_profile_read(self, request: pb.SharingQuery) -> pb.SharingVerdict:
        user = self.users.find(request.user_id)
        if user is None or not rules.is_work_profile(user):
            return pb.SharingVerdict()
        policy = self._owners.policy(user)
        if policy.owner is None or user.parent_id != request.from_user_id:
            return pb.SharingVerdict()
        switches = {"contacts": policy.shares_contacts, "calendar": policy.shares_calendar}
        return pb.SharingVerdict(allowed=switches.get(request.what, False))

    def get_owned_users(self, request: pb.OwnerPackage) -> pb.OwnedUsers:
        return pb.OwnedUsers(user_ids=self._owners.users_owned_by(request.package))

    async def dump(self, args: Sequence[str]) -> str:
        lines = ["Current Device Policy Manager state:"]
        for user in self.users:
            policy = self._owners.policy(user)
            if (owner := policy.owner) is None:
                continue
            is_device_owner = owner.kind == "device"
            lines += [
                "  Device Owner:" if is_device_owner else f"  Profile Owner (User {user.id}):",
                f"    admin=ComponentInfo{{{owner.admin.package}/{owner.admin.name}}}",
                f"    package={owner.admin.package}",
                f"    User ID: {user.id}",
            ]
            if rules.is_work_profile(user):
                lines += [
                    f"    crossProfileContacts={str(policy.shares_contacts).lower()}",
                    f"    crossProfileCalendar={str(policy.shares_calendar).lower()}",
                ]
        lines += [
            f"  Provisioning: {'under way' if self._provisioning.is_unsettled else 'none'}",
            f"  Users with a clip: {self._clipboards.user_ids}",
        ]
        return "".join(f"{line}\n" for line in lines)

    async def audit(self) -> Mapping[str, object]:
        owners = self._owners.by_user()
        policies = {user.id: self._owners.policy(user) for user in self.users}
        return {
            "user_ids": sorted({*owners, *self._clipboards.user_ids}),
            "owners": [{"user": id_, "package": by.admin.package} for id_, by in owners.items()],
            "released": [id_ for id_, policy in policies.items() if policy.was_released],
            "out_of_step": [
                id_ for id_, policy in policies.items() if not policy.restrictions_synced
            ],
            "provisioning": self._provisioning.is_unsettled,
        }

    async def _appoint(self, request: pb.OwnerRequest, kind: OwnerKind) -> None:
        user = await user_of(self.users, request)
        await self._require_shell_access(user)
        admin = Admin(request.admin.package, request.admin.name)
        await self._owners.appoint(user, admin, kind)
        await self._owners.tell_admin(user, admin, ADMIN_ENABLED)

    async def _main_id(self) -> int:
        system = await self.peers.user.get_user_system()
        if not system.HasField("main_user_id"):
            raise IllegalStateError(
                "only the main user can have profiles, and this device has none; see set_main"
            )
        return system.main_user_id

    async def _info(self, user: User) -> UserInfo:
        ask = partial(self.peers.user.get_user_info, user_id=user.id)
        return await repeat(self.ctx, f"looking up user {user.id}", ask)

    async def _restrictions(self, user: User) -> set[str]:
        return rules.in_force(await self.peers.restrictions.get_user_restrictions(user_id=user.id))

    async def _require_shell_access(self, user: User) -> None:
        is_shell = current_caller().identity.app_id == SHELL_UID
        if is_shell and "no_debugging_features" in await self._restrictions(user):
            raise SecurityError(f"Shell does not have permission to access user {user.id}")
