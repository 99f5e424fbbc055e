"""Creating and removing users, across `storage`, `package` and `activity`.

Android's `partial` flag is the record of intent: it is stored before the first step, and whoever
finds it after a crash removes the user. The journal adds which broadcasts are still owed.
"""

from collections import defaultdict
from collections.abc import Awaitable, Callable
from dataclasses import replace
from functools import partial

import anyio
from msgspec import Struct

from systemserver_protos.activity_pb2 import Intent
from systemserver_protos.activity_rpc import ActivityManagerProxy
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.common_rpc import OperationListenerProxy
from systemserver_protos.storage_pb2 import AREA_DE
from systemserver_services.api import (
    USER_ALL,
    USER_SYSTEM,
    Action,
    Context,
    DiskError,
    IntentFlag,
    Listeners,
    Peers,
    ServiceSpecificError,
    SystemServerError,
    UserFlag,
    await_operation,
    repeat,
)
from systemserver_services.api.intents import EXTRA_USER, EXTRA_USER_HANDLE, pack_extras
from systemserver_services.api.users import RemoveRefusal
from systemserver_services.user.record import UserRecord
from systemserver_services.user.store import UserStore


class Debts(Struct):
    """What this epoch still owes, by user id."""

    user_added: list[int] = []
    user_removed: list[int] = []
    # Not given to a new user before the next boot.
    retired_ids: list[int] = []


class Workflows:
    def __init__(self, ctx: Context, peers: Peers, store: UserStore) -> None:
        self._ctx = ctx
        self._peers = peers
        self._store = store
        self._journal = ctx.journal("debts", Debts)
        self._debts = self._journal.load() or Debts()
        self._mailboxes: defaultdict[int, anyio.Lock] = defaultdict(anyio.Lock)
        # The users on their way out, with those who wait for each.
        self.dying: dict[int, Listeners] = {}

    @property
    def retired_ids(self) -> list[int]:
        return self._debts.retired_ids

    def mailbox(self, user_id: int) -> anyio.Lock:
        """Held across queries and steps, never across a broadcast or another workflow."""
        return self._mailboxes[user_id]

    def recover(self) -> None:
        for user in self._store.users.values():
            if user.partial and user.id != USER_SYSTEM:
                self._ctx.log.warning(f"Removing partial user {user.id}")
                self._begin_removal(user)
            elif user.id in self._debts.user_added:
                self._ctx.work.start(f"announcing user {user.id}", partial(self._announce, user))

    async def create(self, user: UserRecord) -> UserRecord:
        """Stores a partial user, equips it and commits it. After an error it is removed again."""
        self._store.save(user)
        try:
            await self._equip(user)
            self._debts.user_added.append(user.id)
            self._journal.save(self._debts)
            user = replace(user, partial=False)
            self._store.save(user)
        except SystemServerError:
            self._begin_removal(user)
            raise
        self._ctx.trace.emit("user_created", user=user.id, serial=user.serial, type=user.type)
        await self._announce(user)
        return user

    async def create_system_user(self, user: UserRecord) -> None:
        """A first boot. Unlike any other creation, one that was cut short is finished."""
        self._store.save(user)
        await self._equip(user)
        self._store.save(replace(user, partial=False))

    async def remove(self, user_id: int, listener: OperationListenerProxy | None) -> None:
        """Returns once the removal is stored, and so certain."""
        if user_id == USER_SYSTEM:
            raise ServiceSpecificError("System user cannot be removed", RemoveRefusal.SYSTEM_USER)
        self._require_removable(user_id)
        async with self.mailbox(user_id):
            if user_id not in self.dying:
                await self._require_not_in_front(user_id)
            self._require_removable(user_id)
            if user_id not in self.dying:
                self._condemn(self._store.users[user_id])
            self.dying[user_id].add(listener)

    def _require_removable(self, user_id: int) -> None:
        user = self._store.users.get(user_id)
        if user is None or (user.partial and user_id not in self.dying):
            raise ServiceSpecificError(f"User {user_id} does not exist", RemoveRefusal.NOT_FOUND)

    async def _require_not_in_front(self, user_id: int) -> None:
        states = await repeat(
            self._ctx, "asking who is current", self._peers.activity.get_user_states
        )
        if user_id in (states.current_user_id, states.target_user_id):
            message = f"User {user_id} is the current user; switch to another one first"
            raise ServiceSpecificError(message, RemoveRefusal.IN_USE)

    async def _equip(self, user: UserRecord) -> None:
        storage, package = self._peers.storage, self._peers.package
        self._store.add_to_list(user.id)
        self._ctx.trace.emit("user_listed", user=user.id, serial=user.serial)
        for step in (
            partial(storage.create_user_storage_keys, user_id=user.id, serial=user.serial),
            partial(
                storage.prepare_user_storage, user_id=user.id, serial=user.serial, area=AREA_DE
            ),
            partial(package.create_new_user, user_id=user.id, serial=user.serial),
        ):
            await repeat(self._ctx, f"creating user {user.id}", step)

    async def _announce(self, user: UserRecord) -> None:
        await self._insist(user, partial(self._send, self._peers.activity, Action.USER_ADDED, user))
        self._debts.user_added.remove(user.id)
        self._journal.save(self._debts)

    def _condemn(self, user: UserRecord) -> None:
        if user.id not in self._debts.user_removed:
            self._debts.user_removed.append(user.id)
            self._journal.save(self._debts)
        user = replace(user, partial=True, flags=user.flags | UserFlag.DISABLED)
        self._store.save(user)
        self._ctx.log.info(f"Removing user {user.id}")
        self._begin_removal(user)

    def _begin_removal(self, user: UserRecord) -> None:
        self.dying[user.id] = Listeners(self._ctx)
        self._ctx.work.start(f"removing user {user.id}", partial(self._finish_removal, user))

    async def _finish_removal(self, user: UserRecord) -> None:
        storage, package = self._peers.storage, self._peers.package
        # Otherwise nobody in this epoch has seen the user, and it goes as quietly as it came.
        if user.id in self._debts.user_removed:
            await self._insist(user, partial(self._stop, user))
            await self._insist(user, partial(self._announce_removal, user))
        for step in (
            storage.destroy_user_storage_keys,
            package.clean_up_user,
            storage.destroy_user_storage,
        ):
            await self._insist(user, partial(step, user_id=user.id, serial=user.serial))
        await self._insist(user, partial(self._forget, user))
        self._ctx.trace.emit("user_removed", user=user.id, serial=user.serial)
        self.dying.pop(user.id).finish()

    async def _stop(self, user: UserRecord) -> None:
        link = await self._ctx.binder.connect("activity")
        stop = link.proxy(ActivityManagerProxy).stop_user_for_removal
        await await_operation(link, lambda ref: stop(user_id=user.id, listener=ref))

    async def _announce_removal(self, user: UserRecord) -> None:
        link = await self._ctx.binder.connect("activity")
        activity = link.proxy(ActivityManagerProxy)
        if user.id in self._debts.user_added:
            # The removal overtook the announcement. Its key keeps that from going out twice.
            await self._send(activity, Action.USER_ADDED, user)
        await await_operation(link, partial(self._send, activity, Action.USER_REMOVED, user))

    async def _forget(self, user: UserRecord) -> None:
        if user.id not in self.retired_ids:
            self.retired_ids.append(user.id)
            self._journal.save(self._debts)
        self._store.delete(user.id)
        self._mailboxes.pop(user.id, None)
        if user.id in self._debts.user_removed:
            self._debts.user_removed.remove(user.id)
            self._journal.save(self._debts)

    async def _insist(self, user: UserRecord, step: Callable[[], Awaitable[object]]) -> None:
        """For steps after the point of no return, which not even a full disk may end."""

        async def attempt() -> None:
            try:
                await step()
            except DiskError as error:
                # That can last, so nobody is kept waiting for it.
                if waiting := self.dying.get(user.id):
                    delay = f"user {user.id} is removed, but its files must wait for the disk"
                    waiting.finish(type(error)(f"{delay}: {error}"))
                raise

        await repeat(self._ctx, f"a step for user {user.id}", attempt, after=SystemServerError)

    @staticmethod
    async def _send(
        activity: ActivityManagerProxy,
        action: str,
        user: UserRecord,
        listener: BinderRef | None = None,
    ) -> None:
        extras = pack_extras({EXTRA_USER_HANDLE: user.id, EXTRA_USER: user.id})
        await activity.broadcast_intent(
            intent=Intent(action=action, flags=IntentFlag.INCLUDE_BACKGROUND, extras=extras),
            user_id=USER_ALL,
            receiver_permission="MANAGE_USERS",
            listener=listener,
            once_key=f"{action.rpartition('.')[2]}:{user.serial}",
        )
