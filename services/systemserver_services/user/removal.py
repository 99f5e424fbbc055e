"""Removing users, across `activity`, `storage` and `package`.

Storing the `partial` flag is the point of no return, for the user and for all its profiles.
"""

from collections.abc import Awaitable, Callable
from functools import partial

from systemserver_protos.activity_rpc import ActivityManagerProxy
from systemserver_protos.common_rpc import OperationListenerProxy
from systemserver_services.api import (
    USER_SYSTEM,
    Action,
    DiskError,
    Identity,
    IllegalStateError,
    Listeners,
    ServiceSpecificError,
    SystemServerError,
    UserFlag,
    await_operation,
    repeat,
)
from systemserver_services.api.users import RemoveResult
from systemserver_services.user import rules
from systemserver_services.user.announcements import Announcer
from systemserver_services.user.parts import Parts
from systemserver_services.user.record import UserRecord


class Removal:
    def __init__(self, parts: Parts) -> None:
        # The users whose removal the listeners have heard of.
        self.reported_removed: set[int] = set()
        self._parts = parts
        self._ctx = parts.ctx
        self._store = parts.store
        self._users = parts.users
        self._epoch = parts.epoch

    def recover(self) -> None:
        for user in self._store.users.values():
            if user.partial and user.id != USER_SYSTEM:
                self._ctx.log.warning(f"Removing partial user {user.id}")
                self.begin(user)
        for user_id in self._epoch.owes_eviction:
            self._start_eviction(user_id)

    async def remove(
        self,
        user_id: int,
        caller: Identity | None,
        listener: OperationListenerProxy | None,
        *,
        may_defer: bool = False,
    ) -> RemoveResult:
        """Returns once the removal is stored, and so certain."""
        dying = self._parts.dying
        with self._parts.journeys.refusals("remove", user_id):
            rules.check_removal(self._users, caller, user_id)
            async with self._parts.user_locks[user_id]:
                is_in_front = user_id not in dying and user_id in await self._who_is_in_front()
                rules.check_removal(self._users, caller, user_id)
                result = RemoveResult.ALREADY_BEING_REMOVED
                if is_in_front and not may_defer:
                    message = f"User {user_id} is the current user; switch to another one first"
                    raise ServiceSpecificError(message, RemoveResult.IN_USE)
                if is_in_front:
                    self._store.save(self._users.get(user_id).with_flag(UserFlag.EPHEMERAL))
                    Listeners(self._ctx, listener).finish()
                    return RemoveResult.DEFERRED
                if user_id not in dying:
                    self._condemn(self._users.get(user_id))
                    result = RemoveResult.REMOVED
                dying[user_id].add(listener)
                return result

    def evict(self, user: UserRecord) -> None:
        """Removes an ephemeral user that has stopped, as soon as that can be stored."""
        if user.id not in self._epoch.owes_eviction:
            self._epoch.owes_eviction.append(user.id)
            self._parts.commit()
            self._start_eviction(user.id)

    def begin(self, user: UserRecord) -> None:
        """For a user that is partial already."""
        self._parts.dying[user.id] = Listeners(self._ctx)
        self._ctx.work.start(f"removing user {user.id}", partial(self._finish, user))

    async def _who_is_in_front(self) -> tuple[int, int]:
        """The current user, and the target of the switch."""
        ask = self._parts.peers.activity.get_user_states
        states = await repeat(self._ctx, "asking who is current", ask)
        return states.current_user_id, states.target_user_id

    def _start_eviction(self, user_id: int) -> None:
        what = f"removing ephemeral user {user_id}"

        async def evict() -> None:
            attempt = partial(self._try_to_evict, user_id)
            await repeat(self._ctx, what, attempt, after=SystemServerError)
            self._epoch.owes_eviction.remove(user_id)
            self._parts.commit()

        self._ctx.work.start(what, evict)

    async def _try_to_evict(self, user_id: int) -> None:
        async with self._parts.user_locks[user_id]:
            current_id, target_id = await self._who_is_in_front()
            user = self._users.find(user_id)
            if user is None or not user.has(UserFlag.EPHEMERAL) or user_id == current_id:
                return
            if user_id == target_id:
                raise IllegalStateError(f"a switch to user {user_id} may yet take it back")
            self._condemn(user)

    def _condemn(self, user: UserRecord) -> None:
        profiles = [each for each in self._users.profiles_of(user.id) if not each.partial]
        for each in (*profiles, user):
            self._epoch.owes_user_removed[each.id] = self._parts.journeys.now()
        self._parts.commit()
        self._store.save(user.condemned())
        self._store.amend(*(each.condemned() for each in profiles))
        for each in (*profiles, user):
            self._ctx.trace.emit("user_condemned", user=each.id, serial=each.serial)
            self._ctx.log.info(f"Removing user {each.id}")
            self.begin(each.condemned())

    async def _finish(self, user: UserRecord) -> None:
        storage, package = self._parts.peers.storage, self._parts.peers.package
        began_ns = self._epoch.owes_user_removed.get(user.id)
        # Otherwise nobody in this epoch has seen the user, and it goes as quietly as it came.
        if began_ns is not None:
            await self._repeat_until_done(user, partial(self._stop, user))
        await self._parts.changed.wait_for(lambda: not self._users.profiles_of(user.id))
        if began_ns is not None and not user.pre_created:
            self.reported_removed.add(user.id)
            self._parts.tell_listeners("on_user_removed", user)
            await self._repeat_until_done(user, partial(self._announce, user))
        for step in (
            storage.destroy_user_storage_keys,
            package.clean_up_user,
            storage.destroy_user_storage,
        ):
            await self._repeat_until_done(user, partial(step, user_id=user.id, serial=user.serial))
        await self._repeat_until_done(user, partial(self._forget, user))
        self._ctx.trace.emit("user_removed", user=user.id, serial=user.serial)
        if began_ns is not None:
            self._parts.journeys.end("remove", user.id, began_ns)
        self._parts.dying.pop(user.id).finish()

    async def _stop(self, user: UserRecord) -> None:
        link = await self._ctx.binder.connect("activity")
        activity = link.proxy(ActivityManagerProxy)
        announce = Announcer(activity, self._users, user)
        if user.id in self._epoch.owes_user_added and not user.pre_created:
            # The removal overtook the announcement. Its key keeps that from going out twice.
            await announce.addition()
        await announce.to_parent(Action.PROFILE_REMOVED)
        stop = activity.stop_user_for_removal
        await await_operation(link, lambda ref: stop(user_id=user.id, listener=ref))

    async def _announce(self, user: UserRecord) -> None:
        link = await self._ctx.binder.connect("activity")
        announce = Announcer(link.proxy(ActivityManagerProxy), self._users, user)
        await await_operation(link, partial(announce.to_managers, Action.USER_REMOVED))

    async def _forget(self, user: UserRecord) -> None:
        epoch = self._epoch
        if user.id not in epoch.retired_ids:
            epoch.retired_ids.append(user.id)
            self._parts.commit()
        self._store.delete(user.id)
        self._parts.user_locks.pop(user.id, None)
        self.reported_removed.discard(user.id)
        for by_user in (epoch.owes_user_removed, epoch.started_ms, epoch.unlocked_ms):
            by_user.pop(user.id, None)
        self._parts.commit()

    async def _repeat_until_done(
        self, user: UserRecord, step: Callable[[], Awaitable[object]]
    ) -> None:
        """For steps after the point of no return, which not even a full disk may end."""

        async def attempt() -> None:
            try:
                await step()
            except DiskError as error:
                # That can last, so nobody is kept waiting for it, nor for a parent that waits.
                delay = f"user {user.id} is removed, but its files must wait for the disk"
                for user_id in (user.id, user.parent_id):
                    if user_id in self._parts.dying:
                        self._parts.dying[user_id].finish(type(error)(f"{delay}: {error}"))
                raise

        await repeat(self._ctx, f"a step for user {user.id}", attempt, after=SystemServerError)
