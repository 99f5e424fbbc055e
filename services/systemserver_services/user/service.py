"""The `user` process."""

from collections.abc import Sequence
from contextlib import nullcontext, suppress

import msgspec
from google.protobuf.empty_pb2 import Empty

from systemserver_protos import user_pb2
from systemserver_protos.common_pb2 import ListenerRegistration, RegistrationName, UserId, UserKey
from systemserver_protos.device_policy_rpc import DevicePolicyManagerProxy
from systemserver_protos.user_pb2 import (
    AutoLockMode,
    CallState,
    CreateUserRequest,
    GetUsersRequest,
    QuietModeRequest,
    QuietModeResult,
    RemoveUserRequest,
    UserInfo,
    UserList,
    UserSystem,
    UserTypeInfo,
    UserTypeList,
)
from systemserver_protos.user_rpc import UserManagerServicer
from systemserver_services.api import (
    USER_SYSTEM,
    BootPhase,
    Config,
    Context,
    DeadObjectError,
    IllegalStateError,
    Listeners,
    Service,
    ServiceSpecificError,
    UserState,
    callers_listener,
    current_caller,
    move_on_after,
    tunables,
)
from systemserver_services.api.file_server import FileServer
from systemserver_services.api.intents import pack_extras
from systemserver_services.api.user_types import TypeDetails
from systemserver_services.api.users import RemoveResult, Switchability
from systemserver_services.user import requests, rules
from systemserver_services.user.auto_lock import PrivateSpaceAutoLock
from systemserver_services.user.creation import Creation
from systemserver_services.user.dump import UserDump
from systemserver_services.user.internal_service import InternalService
from systemserver_services.user.parts import Parts
from systemserver_services.user.quiet_mode import QuietMode
from systemserver_services.user.record import UserRecord
from systemserver_services.user.records_service import RecordsService
from systemserver_services.user.removal import Removal
from systemserver_services.user.restrictions_service import RestrictionsService


class UserManagerService(Service, UserManagerServicer):
    log_tag = "UserManagerService"
    more_interfaces = (InternalService, RecordsService, RestrictionsService, FileServer)

    def __init__(self, ctx: Context, config: Config) -> None:
        super().__init__(ctx, config)
        self._parts = parts = Parts(ctx, config, self.peers)
        self._users = parts.users
        self._removal = Removal(parts)
        self._creation = Creation(parts, self._removal)
        self._quiet_mode = QuietMode(parts)
        self._auto_lock = PrivateSpaceAutoLock(parts)

    async def on_start(self) -> None:
        self._parts.recover()
        self._removal.recover()
        self._creation.recover()
        self._auto_lock.start()
        self.ctx.log.info(f"Loaded users {sorted(self._users.records)}")
        self.ctx.binder.serve(InternalService(self._parts, self._creation, self._removal))
        self.ctx.binder.serve(RecordsService(self._parts))
        self.ctx.binder.serve(RestrictionsService(self._parts))
        self.ctx.binder.serve(FileServer(self.ctx))

    async def on_boot_phase(self, phase: BootPhase) -> None:
        if phase == BootPhase.LOCK_SETTINGS_READY:
            if self._users.find(USER_SYSTEM) is None:
                await self._creation.create_system_user()
            await self._creation.equip_imported_users()
            await self._creation.renew_spare_guests()

    async def on_user_switching(self, from_user_id: int, user: UserKey) -> None:
        record = self._users.by_key(user.user_id, user.serial)
        self._parts.store.save_foreground_time(record, self.ctx.clock.wall_ms())

    async def on_user_unlocked(self, user: UserKey) -> None:
        self._parts.followups.on_unlocked(self._users.by_key(user.user_id, user.serial))

    async def create_user(self, request: CreateUserRequest) -> UserInfo:
        if self._users.find(USER_SYSTEM) is None:
            raise IllegalStateError("Cannot add a user before the first boot has made user 0")
        caller, wanted = current_caller().identity, requests.new_user_of(request)

        def check() -> None:
            rules.check_creator(self._users, caller, wanted, request.even_when_disallowed)
            rules.check_creation(self._users, wanted)

        async with self._parts.keyed_creation if wanted.creation_key else nullcontext():
            await self._read_tunables()
            return self._users.info(await self._creation.create(wanted, check))

    async def remove_user(self, request: RemoveUserRequest) -> None:
        await self._remove(request, may_defer=False)

    async def remove_user_when_possible(self, request: RemoveUserRequest) -> user_pb2.RemoveResult:
        try:
            return user_pb2.RemoveResult(code=await self._remove(request, may_defer=True))
        except ServiceSpecificError as refusal:
            Listeners(self.ctx, callers_listener(request.listener)).finish()
            return user_pb2.RemoveResult(code=refusal.code)

    def get_users(self, request: GetUsersRequest) -> UserList:
        users = (user for _, user in sorted(self._users.records.items()))
        return UserList(users=[self._users.info(u) for u in users if self._is_listed(u, request)])

    def get_user_info(self, request: UserId) -> UserInfo:
        return self._users.info(self._users.get(request.user_id))

    def get_profiles(self, request: UserId) -> UserList:
        caller = current_caller().identity
        if request.user_id != caller.user_id:
            caller.require("CREATE_USERS", "listing another user's profiles")
        group = self._users.group_of(self._users.get(request.user_id).id)
        if not caller.holds("ACCESS_HIDDEN_PROFILES"):
            group = [u for u in group if u.id == caller.user_id or not self._users.is_hidden(u)]
        return UserList(users=map(self._users.info, group))

    async def get_user_types(self, request: Empty) -> UserTypeList:
        await self._read_tunables()
        return UserTypeList(types=map(_type_info, self._users.types.values()))

    async def get_user_system(self, request: Empty) -> UserSystem:
        await self._read_tunables()
        main = self._users.main_user
        # From what can be added, an app could tell that there is a hidden profile.
        types = self._users.types if current_caller().identity.holds("CREATE_USERS") else ()
        return UserSystem(
            max_users=self._users.max_users,
            headless=self.config.headless_system_user,
            main_user_id=None if main is None or main.partial else main.id,
            addable_types=[name for name in types if rules.can_add(self._users, name)],
        )

    async def get_user_switchability(self, request: UserId) -> user_pb2.Switchability:
        reasons, config = Switchability(0), self.config
        if not (config.headless_system_user or config.allow_user_switching_when_system_user_locked):
            started = (await self.peers.activity.get_user_states()).users
            states = {user.user_id: user.state for user in started}
            if states.get(USER_SYSTEM) != UserState.RUNNING_UNLOCKED:
                reasons |= Switchability.SYSTEM_USER_LOCKED
        if self._parts.epoch.is_in_call:
            reasons |= Switchability.IN_CALL
        if "no_user_switch" in self._users.restrictions(request.user_id):
            reasons |= Switchability.DISALLOWED
        return user_pb2.Switchability(reasons=reasons)

    def set_in_call(self, request: CallState) -> None:
        self._parts.epoch.is_in_call = request.in_call
        self._parts.commit()

    def set_boot_user(self, request: UserId) -> None:
        self._parts.epoch.boot_user_id = self._users.get(request.user_id).id
        self._parts.commit()

    async def request_quiet_mode_enabled(self, request: QuietModeRequest) -> QuietModeResult:
        is_granted = await self._quiet_mode.request(request)
        if not is_granted:
            Listeners(self.ctx, callers_listener(request.listener)).finish()
        return QuietModeResult(granted=is_granted)

    async def set_private_space_auto_lock(self, request: AutoLockMode) -> None:
        await self._auto_lock.set_mode(request.mode)

    def register_user_lifecycle_listener(self, request: ListenerRegistration) -> None:
        leaving = self._parts.epoch.owes_user_removed.keys() - self._removal.reported_removed
        records = (user for user in self._users.records.values() if not user.pre_created)
        users = [self._users.info(u) for u in records if not u.partial or u.id in leaving]
        self._parts.listeners.add(request, lambda listener: listener.on_user_list(users=users))

    def unregister_user_lifecycle_listener(self, request: RegistrationName) -> None:
        self._parts.listeners.remove(request.name)

    async def dump(self, args: Sequence[str]) -> str:
        await self._read_tunables()
        states = await self.peers.activity.get_user_states()
        owned_ids = await self._ids_with_profile_owner()
        lines = UserDump(self._parts, states, self._auto_lock.mode, owned_ids).lines(args)
        return "".join(f"{line}\n" for line in lines)

    async def _ids_with_profile_owner(self) -> set[int] | None:
        """None if `device_policy` does not answer: a dump must not wait for a stuck service."""
        if not self.config.has_service("device_policy"):
            return set()
        policy = self.ctx.binder.proxy(DevicePolicyManagerProxy, "device_policy")
        timeout = move_on_after(self.ctx, self.config.timeouts, "report", "device_policy")
        with timeout, suppress(DeadObjectError):
            owners = (await policy.get_owners()).owners
            return {owner.user_id for owner in owners if not owner.is_device_owner}
        return None

    async def _read_tunables(self) -> None:
        names = (tunables.MAX_USERS, tunables.PRIVATE_PROFILE)
        found = await self.peers.supervisor.get_properties(names=names)
        self._users.tune({each.name: each.value for each in found.properties})

    async def _remove(self, request: RemoveUserRequest, *, may_defer: bool) -> RemoveResult:
        caller, listener = current_caller().identity, callers_listener(request.listener)
        if request.even_when_disallowed:
            caller.require("MANAGE_USERS", "removing a user even when disallowed")
        restricted = None if request.even_when_disallowed else caller
        return await self._removal.remove(
            request.user_id, restricted, listener, may_defer=may_defer
        )

    def _is_listed(self, user: UserRecord, request: GetUsersRequest) -> bool:
        may_be_partial = request.include_partial or (
            request.include_dying and user.id in self._users.dying
        )
        parent_ids = {user.parent_id, user.restricted_parent_id} - {user.id}
        return (
            (may_be_partial or not user.partial)
            and (request.include_pre_created or not user.pre_created)
            and request.type in ("", user.type)
            and (not request.HasField("parent_id") or request.parent_id in parent_ids)
        )


def _type_info(details: TypeDetails) -> UserTypeInfo:
    return UserTypeInfo(
        name=details.name,
        flags=details.flags,
        enabled=details.enabled,
        max_allowed=details.max_allowed,
        max_allowed_per_parent=details.max_allowed_per_parent,
        default_restrictions=details.default_restrictions,
        properties=pack_extras(msgspec.to_builtins(details.properties)),
        secure_settings=details.secure_settings,
        badge_icons=pack_extras(details.badges.icons),
        badge_labels=details.badges.labels,
        badge_colors=details.badges.colors,
        badge_colors_dark=details.badges.colors_dark,
    )
