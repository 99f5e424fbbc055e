"""Tells a service of users' creations, changes and removals, and erases what it kept for them."""

from collections import defaultdict
from collections.abc import Awaitable, Callable
from functools import partial

import anyio

from systemserver_services.api import SystemServerError, User, describe, repeat
from systemserver_services.hosting.tracebacks import TRANSIENT_ERRORS
from systemserver_services.sdk import Store, SystemService
from systemserver_services.sdk.stores import home_of, users_home_of

_HOOKS = ("on_user_created", "on_user_removed")


class UserNews:
    """It compares the users that exist with those that the service has been told of.

    Each user id has its own lock, so that a slow hook holds up no other user.
    """

    def __init__(
        self, service: SystemService, stop_user: Callable[[User], Awaitable[None]]
    ) -> None:
        self._service = service
        self._ctx = ctx = service.ctx
        self._stop_user = stop_user
        # The list costs a write for each new user, which only these hooks need.
        is_kept = any(getattr(type(service), n) is not getattr(SystemService, n) for n in _HOOKS)
        self._store = Store(ctx, "told", list[User], f"{home_of(ctx)}/host") if is_kept else None
        self._told = {user.serial: user for user in self._store.get()} if self._store else {}
        self._is_stored = True
        # The users that there is news of, by id and then by serial number.
        self._due: defaultdict[int, dict[int, User]] = defaultdict(dict)
        self._changed: set[int] = set()
        self._locks: defaultdict[int, anyio.Lock] = defaultdict(
            lambda: anyio.Lock(fast_acquire=True)
        )
        self._telling: set[anyio.TaskInfo] = set()
        self._ids_with_a_task: set[int] = set()
        self._is_started = False

    def has_told_of(self, user: User) -> bool:
        return user.serial in self._told

    def load(self) -> None:
        for user in (*self._told.values(), *self._service.users):
            self._due[user.id][user.serial] = user

    def start(self) -> None:
        """Until this no task runs hooks, so a bug in one fails the service's start, by name."""
        self._is_started = True
        for user_id in [user_id for user_id, due in self._due.items() if due]:
            self._run_soon(user_id)
        if self._strays():
            erase = partial(
                repeat, self._ctx, "erasing", self._erase_strays, after=TRANSIENT_ERRORS
            )
            self._ctx.work.start("erasing removed users' files", erase)

    def note(self, user: User) -> None:
        if user.serial in self._told:
            self._changed.add(user.serial)
        self._due[user.id][user.serial] = user
        self._run_soon(user.id)

    async def catch_up(self, user_id: int) -> None:
        """Called from one of these hooks it returns at once, or two could wait for each other."""
        task, due = anyio.get_current_task(), self._due[user_id]
        if task in self._telling:
            return
        async with self._locks[user_id]:
            while due:
                # The lowest first, so that a removal comes before the user who has got its id.
                user = due.pop(min(due))
                self._telling.add(task)
                try:
                    await self._tell_of(user)
                except BaseException:
                    due.setdefault(user.serial, user)
                    raise
                finally:
                    self._telling.remove(task)

    def stored_serials(self) -> list[int]:
        names = self._ctx.disk.list(users_home_of(self._ctx))
        return sorted(int(name) for name in names if name.isdecimal())

    def _run_soon(self, user_id: int) -> None:
        what = f"following user {user_id}"

        async def run() -> None:
            await repeat(self._ctx, what, partial(self.catch_up, user_id), after=TRANSIENT_ERRORS)
            self._ids_with_a_task.remove(user_id)

        if self._is_started and user_id not in self._ids_with_a_task:
            self._ids_with_a_task.add(user_id)
            self._ctx.work.start(what, run)

    async def _tell_of(self, user: User) -> None:
        service, is_known = self._service, user.serial in self._told
        if not service.users.exists(user):
            await self._call(self._stop_user, user)
            if is_known:
                await self._call(service.on_user_removed, user)
                del self._told[user.serial]
                self._is_stored = False
            self._changed.discard(user.serial)
            self._save_told()
            await self._erase_strays()
        elif not is_known:
            await self._call(service.on_user_created, user)
            self._told[user.serial], self._is_stored = user, False
        elif user.serial in self._changed:
            await self._call(service.on_user_changed, user)
        if user.serial in self._due[user.id]:
            self._changed.add(user.serial)
        else:
            self._changed.discard(user.serial)
        self._save_told()

    async def _call(self, hook: Callable[[User], Awaitable[None]], user: User) -> None:
        """As with the other callbacks, a refusal is logged and passed over."""
        try:
            await hook(user)
        except TRANSIENT_ERRORS:
            raise
        except SystemServerError as error:
            self._ctx.log.error(f"Failure reporting news of user {user.id}: {describe(error)}")

    def _save_told(self) -> None:
        if self._store is not None and not self._is_stored:
            self._store.save(list(self._told.values()))
        self._is_stored = True

    def _strays(self) -> list[int]:
        kept = {user.serial for user in self._service.users} | self._told.keys()
        return [serial for serial in self.stored_serials() if serial not in kept]

    async def _erase_strays(self) -> None:
        self._ctx.disk.remove(*(f"{users_home_of(self._ctx)}/{n}" for n in self._strays()))
