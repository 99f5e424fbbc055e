"""Creating users, across `storage`, `package` and `activity`.

Android's `partial` flag is the record of intent: it is stored before the first step, and whoever
finds it after a crash removes the user. The journal adds which broadcasts are still owed.
"""

from collections.abc import Callable
from contextlib import AbstractAsyncContextManager, nullcontext
from dataclasses import replace
from functools import partial

from systemserver_protos.storage_pb2 import AREA_DE
from systemserver_services.api import (
    USER_SYSTEM,
    DiskError,
    DiskFullError,
    ServiceSpecificError,
    SystemServerError,
    UserFlag,
    UserType,
    describe,
    repeat,
)
from systemserver_services.api.users import CreateRefusal
from systemserver_services.user import boot_rules, rules
from systemserver_services.user.announcements import Announcer
from systemserver_services.user.parts import Parts
from systemserver_services.user.record import UserRecord
from systemserver_services.user.removal import Removal
from systemserver_services.user.rules import NewUser
from systemserver_services.user.store import IMPORT_MARK_PATH

_RESTRICTED_USER_RESTRICTIONS = ("no_modify_accounts", "no_share_location")
_ALLOWED_TO_THE_MAIN_USER = ("no_outgoing_calls", "no_sms")


class Creation:
    def __init__(self, parts: Parts, removal: Removal) -> None:
        self._parts = parts
        self._ctx = parts.ctx
        self._store = parts.store
        self._users = parts.users
        self._removal = removal

    def recover(self) -> None:
        for user in self._users.whole:
            if user.id in self._parts.epoch.owes_user_added:
                self._ctx.work.start(f"announcing user {user.id}", partial(self._announce, user))

    async def create(self, wanted: NewUser, check: Callable[[], None]) -> UserRecord:
        """`check` may refuse. Nothing can come between it and the user taking its place."""
        with self._parts.journeys.refusals("create") as began_ns:
            try:
                async with self._parents_lock(wanted):
                    check()
                    user = self._convert(wanted) or await self._build(wanted)
            except DiskFullError as error:
                message = "Cannot add user. Not enough space on disk."
                raise ServiceSpecificError(message, CreateRefusal.LOW_STORAGE) from error
        self._ctx.trace.emit("user_created", user=user.id, serial=user.serial, type=user.type)
        self._ctx.log.info(f"Created user {user.id} of type {user.type}, serial {user.serial}")
        self._parts.journeys.end("create", user.id, began_ns)
        if user.pre_created:
            await self._warm_up(user)
        else:
            await self._announce(user)
        return user

    async def create_system_user(self) -> None:
        """A first boot. Unlike any other creation, one that was cut short is finished."""
        is_headless = self._parts.config.headless_system_user
        wanted = NewUser(
            UserType.HEADLESS if is_headless else UserType.SYSTEM, UserFlag.INITIALIZED
        )
        user = self._new_record(wanted, USER_SYSTEM, serial=0)
        self._store.save(user)
        await self._equip(user)
        self._store.save(replace(user, partial=False))

    async def equip_imported_users(self) -> None:
        """An import leaves a mark, because its users come without keys."""
        if self._ctx.disk.status(IMPORT_MARK_PATH) is None:
            return
        users = (user for user in self._users.living if not user.partial)
        for user in sorted(users, key=lambda user: user.parent_id is not None):
            await self._take_equipping_steps(user)
        self._ctx.disk.remove(IMPORT_MARK_PATH)

    async def renew_spare_guests(self) -> None:
        """An ephemeral guest that the boot has spared has lost its keys all the same."""
        for user in self._users.whole:
            is_spared = boot_rules.is_spare_guest(user, self._parts.config)
            if is_spared and user.has(UserFlag.EPHEMERAL_ON_CREATE):
                try:
                    await repeat(self._ctx, "renewing keys", partial(self._create_keys, user))
                except DiskError as error:
                    self._ctx.log.warning(f"Cannot keep guest {user.id}: {error}")
                    self._store.amend(user.condemned())
                    self._removal.begin(user)

    def _parents_lock(self, wanted: NewUser) -> AbstractAsyncContextManager[None]:
        """Keeps the parent from being removed while its profile is half made."""
        if wanted.parent_id is None or self._users.find(wanted.parent_id) is None:
            return nullcontext()
        return self._parts.user_locks[wanted.parent_id]

    def _convert(self, wanted: NewUser) -> UserRecord | None:
        spares = (user for user in self._users.living if user.pre_created and not user.partial)
        spare = next((user for user in spares if user.type == wanted.type), None)
        if spare is None or wanted.pre_create:
            return None
        user = self._new_record(wanted, spare.id, spare.serial)
        # Its keys are on the disk already, so it is not ephemeral from its creation.
        flags = user.flags & ~UserFlag.EPHEMERAL_ON_CREATE | spare.flags & UserFlag.INITIALIZED
        return self._commit(replace(user, flags=flags, converted_from_pre_created=True))

    async def _build(self, wanted: NewUser) -> UserRecord:
        user_id = rules.next_user_id(self._store.users, self._parts.epoch.retired_ids)
        user = self._new_record(wanted, user_id, self._store.next_serial)
        self._store.save(user)
        try:
            await self._equip(user)
            return self._commit(user)
        except SystemServerError:
            self._removal.begin(user)
            raise

    def _commit(self, user: UserRecord) -> UserRecord:
        owed = self._parts.epoch.owes_user_added
        if not user.pre_created and user.id not in owed:
            owed.append(user.id)
            self._parts.commit()
        # The guests' defaults may have changed meanwhile.
        restrictions = self._first_restrictions(user.type, user.flags)
        user = replace(user, partial=False, restrictions=restrictions)
        self._store.save(user)
        if not user.pre_created:
            self._parts.tell_listeners("on_user_created", user)
        return user

    def _new_record(self, wanted: NewUser, user_id: int, serial: int) -> UserRecord:
        details = self._users.types[wanted.type]
        parent = None if wanted.parent_id is None else self._users.get(wanted.parent_id)
        flags = (wanted.flags | details.flags) & ~UserFlag.EPHEMERAL_ON_CREATE
        if wanted.pre_create:
            flags &= ~UserFlag.EPHEMERAL
        elif flags & UserFlag.EPHEMERAL or (parent and parent.has(UserFlag.EPHEMERAL)):
            flags |= UserFlag.EPHEMERAL | UserFlag.EPHEMERAL_ON_CREATE
        is_profile = UserFlag.PROFILE in flags
        badge = rules.free_badge(self._users.living, wanted.type, wanted.parent_id)
        return UserRecord(
            id=user_id,
            serial=serial,
            type=wanted.type,
            flags=flags,
            name=None if wanted.pre_create else wanted.name,
            created_ms=self._ctx.clock.wall_ms(),
            last_logged_in_fingerprint=self._parts.config.build_fingerprint,
            partial=True,
            pre_created=wanted.pre_create,
            profile_group_id=wanted.parent_id if is_profile else None,
            restricted_parent_id=None if is_profile else wanted.parent_id,
            badge=badge if is_profile else 0,
            seed_account=wanted.seed_account,
            creation_key=wanted.creation_key,
            restrictions=self._first_restrictions(wanted.type, flags),
        )

    def _first_restrictions(self, type_name: str, flags: UserFlag) -> tuple[str, ...]:
        if UserFlag.GUEST in flags:
            return self._store.guest_restrictions
        keys = self._users.types[type_name].default_restrictions
        if UserFlag.RESTRICTED in flags:
            return tuple(dict.fromkeys((*keys, *_RESTRICTED_USER_RESTRICTIONS)))
        if UserFlag.MAIN in flags and UserFlag.SYSTEM not in flags:
            return tuple(key for key in keys if key not in _ALLOWED_TO_THE_MAIN_USER)
        return keys

    async def _equip(self, user: UserRecord) -> None:
        self._store.add_to_list(user.id)
        self._ctx.trace.emit("user_listed", user=user.id, serial=user.serial)
        self._join_the_parent(user)
        await self._take_equipping_steps(user)

    async def _take_equipping_steps(self, user: UserRecord) -> None:
        storage, package = self._parts.peers.storage, self._parts.peers.package
        for step in (
            partial(self._create_keys, user),
            partial(
                storage.prepare_user_storage, user_id=user.id, serial=user.serial, area=AREA_DE
            ),
            partial(package.create_new_user, user_id=user.id, serial=user.serial, type=user.type),
        ):
            await repeat(self._ctx, f"creating user {user.id}", step)

    def _join_the_parent(self, user: UserRecord) -> None:
        if user.profile_group_id is not None:
            parent = self._users.get(user.profile_group_id)
            joined = replace(parent, profile_group_id=parent.id)
        elif user.restricted_parent_id is not None:
            parent = self._users.get(user.restricted_parent_id)
            joined = replace(parent, restricted_parent_id=parent.id)
        else:
            return
        if joined != parent:
            self._store.save(joined)

    async def _create_keys(self, user: UserRecord) -> None:
        shares_lock = self._users.properties(user).credential_shareable_with_parent
        await self._parts.peers.storage.create_user_storage_keys(
            user_id=user.id,
            serial=user.serial,
            ephemeral=user.has(UserFlag.EPHEMERAL_ON_CREATE),
            shares_lock_with=user.parent_id if shares_lock else None,
        )

    async def _warm_up(self, user: UserRecord) -> None:
        """It only saves time later, so it is not repeated. `activity` stops the user again."""
        try:
            await self._parts.peers.activity.start_user_in_background(user_id=user.id)
        except SystemServerError as error:
            self._ctx.log.warning(f"Could not start pre-created user {user.id}: {describe(error)}")

    async def _announce(self, user: UserRecord) -> None:
        announce = Announcer(self._parts.peers.activity, self._users, user).addition
        await repeat(self._ctx, f"announcing user {user.id}", announce, after=SystemServerError)
        if user.id in self._parts.epoch.owes_user_added:
            self._parts.epoch.owes_user_added.remove(user.id)
            self._parts.commit()
