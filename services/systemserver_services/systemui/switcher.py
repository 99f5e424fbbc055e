"""The user switcher's actions: selecting a user, and entering, resetting and leaving the guest."""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial

from msgspec import Struct

from systemserver_protos.activity_rpc import ActivityManagerProxy
from systemserver_protos.common_rpc import OperationListenerProxy
from systemserver_protos.user_rpc import UserManagerProxy
from systemserver_services.api import (
    USER_SYSTEM,
    Context,
    DiskError,
    IllegalArgumentError,
    IllegalStateError,
    Listeners,
    Peers,
    ServiceSpecificError,
    SystemServerError,
    User,
    UserFlag,
    UserType,
    await_operation,
    describe,
    repeat,
)


class GuestExit(Struct):
    """An exit from the guest that has begun. It is journalled, so that a crash does not end it."""

    guest_id: int
    # Absent for a reset, whose target is a new guest.
    target_id: int | None
    removes: bool
    has_left: bool = False


class Switcher:
    def __init__(self, ctx: Context, peers: Peers) -> None:
        self._ctx = ctx
        self._peers = peers
        self._journal = ctx.journal("guest", list[GuestExit])
        self._pending = self._journal.load() or []

    def recover(self) -> None:
        for guest_exit in self._pending:
            self._start(partial(self._finish_exit, guest_exit), None)

    def select(self, user_id: int, listener: OperationListenerProxy | None) -> None:
        self._start(partial(self._switch_to, user_id), listener)

    def enter_guest(self, listener: OperationListenerProxy | None) -> None:
        async def create_and_switch() -> None:
            await self._switch_to(await self.find_or_create_guest())

        self._start(create_and_switch, listener)

    def leave_guest(self, guest_exit: GuestExit, listener: OperationListenerProxy | None) -> None:
        if self._pending:
            raise IllegalStateError("a guest is being reset or left already")
        self._pending.append(guest_exit)
        self._journal.save(self._pending)
        self._start(partial(self._finish_exit, guest_exit), listener)

    async def find_or_create_guest(self) -> int:
        async def attempt() -> int:
            guests = (await self._peers.user.get_users(type=UserType.GUEST)).users
            if staying := [guest for guest in guests if not guest.flags & UserFlag.DISABLED]:
                return staying[0].id
            return (await self._peers.user.create_user(type=UserType.GUEST)).id

        return await repeat(self._ctx, "creating a guest", attempt)

    async def home_of(self, preferred_id: int | None) -> int:
        """Where a guest's exit leads: that user if it is a person, else the main user or any."""
        found = await repeat(self._ctx, "listing users", self._peers.user.get_users)
        users = map(User.from_proto, found.users)
        away = UserFlag.GUEST | UserFlag.DISABLED
        people = [user for user in users if UserFlag.FULL in user.flags and not user.flags & away]
        people.sort(key=lambda user: (user.id != preferred_id, UserFlag.MAIN not in user.flags))
        return people[0].id if people else USER_SYSTEM

    def _start(
        self, workflow: Callable[[], Awaitable[None]], listener: OperationListenerProxy | None
    ) -> None:
        async def run() -> None:
            try:
                await workflow()
            except SystemServerError as error:
                self._ctx.log.error(f"The switcher's action failed: {describe(error)}")
                Listeners(self._ctx, listener).finish(error)
            else:
                Listeners(self._ctx, listener).finish()

        self._ctx.work.start("an action of the switcher", run)

    async def _finish_exit(self, guest_exit: GuestExit) -> None:
        """A refusal ends it. A crash of ours leaves the record, for our successor."""
        try:
            if not guest_exit.has_left:
                await self._switch_away(guest_exit)
                guest_exit.has_left = True
                self._journal.save(self._pending)
            if guest_exit.removes:
                remove = partial(self._remove, guest_exit.guest_id)
                await repeat(self._ctx, "removing the guest", remove)
        except SystemServerError:
            self._forget()
            raise
        self._forget()

    def _forget(self) -> None:
        self._pending.clear()
        self._journal.save(self._pending)

    async def _switch_away(self, guest_exit: GuestExit) -> None:
        if guest_exit.target_id is not None:
            await self._switch_to(guest_exit.target_id)
            return
        mark = partial(
            self._peers.user_records.mark_guest_for_deletion, user_id=guest_exit.guest_id
        )
        # After a crash of ours, the guest may be gone already.
        with suppress(IllegalArgumentError):
            await repeat(self._ctx, "marking the guest", mark)
        try:
            new_guest_id = await self.find_or_create_guest()
        except (ServiceSpecificError, DiskError) as error:
            self._ctx.log.error(f"Could not create a new guest: {error}")
            await self._switch_to(await self.home_of(None))
            await repeat(self._ctx, "locking the screen", self._peers.window.lock_now)
        else:
            await self._switch_to(new_guest_id)

    async def _switch_to(self, user_id: int) -> None:
        async def attempt() -> None:
            link = await self._ctx.binder.connect("activity")
            switch = link.proxy(ActivityManagerProxy).switch_user
            await await_operation(link, lambda ref: switch(user_id=user_id, listener=ref))

        await repeat(self._ctx, f"switching to user {user_id}", attempt)

    async def _remove(self, user_id: int) -> None:
        link = await self._ctx.binder.connect("user")
        remove = link.proxy(UserManagerProxy).remove_user_when_possible
        await await_operation(link, lambda ref: remove(user_id=user_id, listener=ref))
