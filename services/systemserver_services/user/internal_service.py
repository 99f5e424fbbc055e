"""What `activity` asks of `user`, and tells it."""

from dataclasses import replace

import anyio
from google.protobuf.empty_pb2 import Empty

from systemserver_protos.common_pb2 import UserId, UserKey
from systemserver_protos.storage_pb2 import AREA_CE, AREA_DE, Area
from systemserver_protos.user_pb2 import CreationKey, Handover, HandoverTraits, UserList, UserTraits
from systemserver_protos.user_rpc import UserManagerInternalServicer
from systemserver_services.api import (
    DiskError,
    IllegalArgumentError,
    UserFlag,
    UserType,
)
from systemserver_services.user import boot_rules
from systemserver_services.user.creation import Creation
from systemserver_services.user.parts import Parts
from systemserver_services.user.record import UserRecord
from systemserver_services.user.removal import Removal
from systemserver_services.user.rules import NewUser


class InternalService(UserManagerInternalServicer):
    def __init__(self, parts: Parts, creation: Creation, removal: Removal) -> None:
        self._parts = parts
        self._store = parts.store
        self._users = parts.users
        self._clock = parts.ctx.clock
        self._creation = creation
        self._removal = removal
        self._choosing_boot_user = anyio.Lock()

    def get_user_traits(self, request: UserId) -> UserTraits:
        return self._users.traits(self._users.get(request.user_id))

    async def check_switch_target(self, request: UserId) -> UserTraits:
        self._users.get(request.user_id)
        async with self._parts.user_locks[request.user_id]:
            return self.get_user_traits(request)

    async def find_created_user(self, request: CreationKey) -> UserList:
        if not request.creation_key:
            raise IllegalArgumentError("a creation's key cannot be empty")
        async with self._parts.keyed_creation:
            found = (
                u for u in self._users.records.values() if u.creation_key == request.creation_key
            )
            return UserList(users=map(self._users.info, found))

    async def get_boot_user(self, request: Empty) -> UserTraits:
        config, users = self._parts.config, self._users
        async with self._choosing_boot_user:
            needs_main = config.headless_system_user and config.main_user_is_permanent_admin
            if needs_main and users.main_user is None:
                await self._create_first_user(UserFlag.ADMIN | UserFlag.MAIN)
            user = boot_rules.boot_user(users, self._parts.epoch.boot_user_id)
            return users.traits(user or await self._create_first_user(UserFlag.ADMIN))

    async def on_before_start_user(self, request: UserKey) -> UserTraits:
        self._require_startable(request)
        await self._prepare_storage(request, AREA_DE)
        user = self._require_startable(request)
        self._parts.epoch.started_ms[user.id] = self._clock.wall_ms()
        self._parts.commit()
        self._parts.followups.set_started(user, True)
        return self._users.traits(user)

    async def on_before_unlock_user(self, request: UserKey) -> None:
        await self._prepare_storage(request, AREA_CE)
        self._parts.epoch.unlocked_ms[request.user_id] = self._clock.wall_ms()
        self._parts.commit()

    def on_user_logged_in(self, request: UserKey) -> None:
        self._store.save(
            replace(
                self._users.by_key(request.user_id, request.serial),
                last_logged_in_ms=self._clock.wall_ms(),
                last_logged_in_fingerprint=self._parts.config.build_fingerprint,
            )
        )

    def make_initialized(self, request: UserKey) -> None:
        user = self._users.by_key(request.user_id, request.serial)
        self._store.save(user.with_flag(UserFlag.INITIALIZED))

    async def on_user_left_foreground(self, request: Handover) -> HandoverTraits:
        users, old_id = self._users, request.from_user_id
        if users.find(old_id) is not None:
            # A removal that has found the user in front is about to make it ephemeral.
            async with self._parts.user_locks[old_id]:
                if (old := users.find(old_id)) is not None and old.has(UserFlag.EPHEMERAL):
                    old = replace(old, guest_to_remove=old.has(UserFlag.GUEST))
                    self._store.amend(old.with_flag(UserFlag.DISABLED))
        old = users.find(old_id)
        return HandoverTraits(
            old_user=None if old is None else users.traits(old),
            new_user=users.traits(users.get(request.user_id)),
        )

    def on_after_stop_user(self, request: UserKey) -> UserTraits:
        user = self._users.by_key(request.user_id, request.serial)
        self._parts.followups.set_started(user, False)
        if user.has(UserFlag.EPHEMERAL) and not user.partial:
            self._removal.evict(user)
        return self._users.traits(user)

    async def _create_first_user(self, flags: UserFlag) -> UserRecord:
        """No limit or restriction may keep a device from having anybody."""
        wanted = NewUser(UserType.SECONDARY, flags, self._parts.config.initial_user_name or None)
        return await self._creation.create(wanted, check=lambda: None)

    def _require_startable(self, key: UserKey) -> UserRecord:
        self._users.by_key(key.user_id, key.serial)
        user = self._users.get(key.user_id)
        if user.has(UserFlag.QUIET_MODE):
            raise IllegalArgumentError(f"User {user.id} is in quiet mode")
        return user

    async def _prepare_storage(self, user: UserKey, area: Area) -> None:
        record = self._users.by_key(user.user_id, user.serial)
        shares_media = self._users.properties(record).media_shared_with_parent
        try:
            await self._parts.peers.storage.prepare_user_storage(
                user_id=user.user_id,
                serial=user.serial,
                area=area,
                never_logged_in=not record.last_logged_in_ms,
                shares_media_with=record.parent_id if shares_media else None,
            )
        except DiskError as error:
            # The directories are made again at the first write, so the user can run without them.
            message = f"Failed to prepare storage for user {user.user_id}: {error}"
            self._parts.ctx.log.warning(message)
