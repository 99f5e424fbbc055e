"""The `user` process."""

from collections.abc import Sequence
from dataclasses import replace

from systemserver_protos.common_pb2 import UserId, UserKey, UserOperation
from systemserver_protos.storage_pb2 import AREA_CE, AREA_DE, Area
from systemserver_protos.user_pb2 import CreateUserRequest, GetUsersRequest, UserInfo, UserList
from systemserver_protos.user_rpc import UserManagerServicer
from systemserver_services.api import (
    USER_SYSTEM,
    BootPhase,
    Config,
    Context,
    DiskError,
    DiskFullError,
    IllegalArgumentError,
    IllegalStateError,
    Service,
    ServiceSpecificError,
    UserFlag,
    UserType,
    callers_listener,
    current_caller,
)
from systemserver_services.api.users import CreateRefusal
from systemserver_services.api.xml_files import require_storable
from systemserver_services.user import dump, rules
from systemserver_services.user.record import UserRecord
from systemserver_services.user.store import UserStore
from systemserver_services.user.types import TYPES
from systemserver_services.user.workflows import Workflows


class UserManagerService(Service, UserManagerServicer):
    log_tag = "UserManagerService"

    def __init__(self, ctx: Context, config: Config) -> None:
        super().__init__(ctx, config)
        self._store = UserStore(ctx.disk)
        self._workflows = Workflows(ctx, self.peers, self._store)

    async def on_start(self) -> None:
        self._workflows.recover()

    async def on_boot_phase(self, phase: BootPhase) -> None:
        if phase == BootPhase.LOCK_SETTINGS_READY and not self._has_system_user():
            flags = TYPES[UserType.SYSTEM].flags | UserFlag.INITIALIZED
            owner = self._new_record(USER_SYSTEM, 0, UserType.SYSTEM, flags)
            await self._workflows.create_system_user(owner)

    async def on_user_switching(self, from_user_id: int, user: UserKey) -> None:
        now_ms = self.ctx.clock.wall_ms()
        self._store.save(replace(self._by_key(user), last_entered_foreground_ms=now_ms))

    async def create_user(self, request: CreateUserRequest) -> UserInfo:
        if not self._has_system_user():
            raise IllegalStateError("Cannot add a user before the first boot has made user 0")
        name = request.name[: rules.NAME_LENGTH_MAX] if request.HasField("name") else None
        require_storable("a user's name", name or "")
        users, dying = self._store.users, self._workflows.dying
        living = [user for user in users.values() if user.id not in dying]
        details = rules.check_creation(
            current_caller().identity,
            request.type or UserType.SECONDARY,
            _known_flags(request.flags),
            living,
            self.config.max_users,
        )
        flags = details.flags | request.flags
        is_guest = flags & UserFlag.GUEST
        user_id = rules.next_user_id(users, self._workflows.retired_ids)
        user = replace(
            self._new_record(user_id, self._store.next_serial, details.name, flags),
            name=name,
            restrictions=self._store.guest_restrictions
            if is_guest
            else details.default_restrictions,
        )
        try:
            return (await self._workflows.create(user)).to_info()
        except DiskFullError as error:
            message = "Cannot add user. Not enough space on disk."
            raise ServiceSpecificError(message, CreateRefusal.LOW_STORAGE) from error

    async def remove_user(self, request: UserOperation) -> None:
        await self._workflows.remove(request.user_id, callers_listener(request.listener))

    def get_users(self, request: GetUsersRequest) -> UserList:
        users = (user for _, user in sorted(self._store.users.items()))
        return UserList(
            users=[u.to_info() for u in users if request.include_partial or not u.partial]
        )

    def get_user_info(self, request: UserId) -> UserInfo:
        return self._whole(request.user_id).to_info()

    async def check_switch_target(self, request: UserId) -> UserInfo:
        self._whole(request.user_id)
        async with self._workflows.mailbox(request.user_id):
            return self._whole(request.user_id).to_info()

    async def on_before_start_user(self, request: UserKey) -> UserInfo:
        self._whole(request.user_id)
        await self._prepare_storage(request, AREA_DE)
        return self._whole(request.user_id).to_info()

    async def on_before_unlock_user(self, request: UserKey) -> None:
        await self._prepare_storage(request, AREA_CE)

    def on_user_logged_in(self, request: UserKey) -> None:
        self._store.save(
            replace(
                self._by_key(request),
                last_logged_in_ms=self.ctx.clock.wall_ms(),
                last_logged_in_fingerprint=self.config.build_fingerprint,
            )
        )

    def make_initialized(self, request: UserKey) -> None:
        user = self._by_key(request)
        self._store.save(replace(user, flags=user.flags | UserFlag.INITIALIZED))

    async def dump(self, args: Sequence[str]) -> str:
        states = await self.peers.activity.get_user_states()
        dying, now_ms = self._workflows.dying, self.ctx.clock.wall_ms()
        if len(args) == 2 and args[0] == "--user":
            wanted = str(states.current_user_id) if args[1] in ("cur", "current") else args[1]
            user = next((u for u in self._store.users.values() if str(u.id) == wanted), None)
            if user is None:
                return f"User {wanted} not found\n"
            lines = dump.dump_user(user, user.id in dying, states, now_ms)
        else:
            lines = dump.dump_all(self._store, dying, states, self.config.max_users, now_ms)
        return "".join(f"{line}\n" for line in lines)

    async def _prepare_storage(self, user: UserKey, area: Area) -> None:
        self._by_key(user)
        try:
            await self.peers.storage.prepare_user_storage(
                user_id=user.user_id, serial=user.serial, area=area
            )
        except DiskError as error:
            # The directories are made again at the first write, so the user can run without them.
            self.ctx.log.warning(f"Failed to prepare storage for user {user.user_id}: {error}")

    def _new_record(self, user_id: int, serial: int, type_name: str, flags: UserFlag) -> UserRecord:
        return UserRecord(
            id=user_id,
            serial=serial,
            type=type_name,
            flags=flags,
            created_ms=self.ctx.clock.wall_ms(),
            last_logged_in_fingerprint=self.config.build_fingerprint,
            partial=True,
        )

    def _has_system_user(self) -> bool:
        owner = self._store.users.get(USER_SYSTEM)
        return owner is not None and not owner.partial

    def _whole(self, user_id: int) -> UserRecord:
        user = self._store.users.get(user_id)
        if user is None or user.partial:
            raise IllegalArgumentError(f"User {user_id} does not exist")
        return user

    def _by_key(self, key: UserKey) -> UserRecord:
        user = self._store.users.get(key.user_id)
        if user is None or user.serial != key.serial:
            raise IllegalArgumentError(f"User {key.user_id}, serial {key.serial}, does not exist")
        return user


def _known_flags(flags: int) -> UserFlag:
    if flags & ~sum(UserFlag):
        raise IllegalArgumentError(f"{flags:#x} is not a set of user flags")
    return UserFlag(flags)
