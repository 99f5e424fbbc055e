"""Tells a service of users' creations, changes and removals, and erases what it kept for them."""

from collections.abc import Awaitable, Callable

import anyio

from systemserver_services.api import SystemServerError, User, repeat
from systemserver_services.sdk import Store, SystemService
from systemserver_services.sdk.stores import home_of, users_home_of

_HOOKS = ("on_user_created", "on_user_removed")


class RollCall:
    """It compares the users that exist with those that the service has been told of."""

    def __init__(self, service: SystemService, end_life: Callable[[User], Awaitable[None]]) -> None:
        self._service = service
        self._ctx = ctx = service.ctx
        self._end_life = end_life
        # The list costs a write for each new user, which only these hooks need.
        is_kept = any(getattr(type(service), n) is not getattr(SystemService, n) for n in _HOOKS)
        self._store = Store(ctx, "told", list[User], f"{home_of(ctx)}/host") if is_kept else None
        self._told = {user.serial: user for user in self._store.get()} if self._store else {}
        self._is_stored = True
        # By serial number, the users that there is news of.
        self._due: dict[int, User] = {user.serial: user for user in self._told.values()}
        self._changed: set[int] = set()
        self._has_strays = True
        self._turn = anyio.Lock(fast_acquire=True)
        self._teller: anyio.TaskInfo | None = None
        self._is_running = True

    def has_told_of(self, user: User) -> bool:
        return user.serial in self._told

    def load(self) -> None:
        self._due |= {user.serial: user for user in self._service.users}

    def resume(self) -> None:
        """Until this, a bug in a hook is one of the service's start, and no task's."""
        self._is_running = False
        self._run_soon()

    def note(self, user: User) -> None:
        if user.serial in self._told:
            self._changed.add(user.serial)
        self._due[user.serial] = user
        self._run_soon()

    async def catch_up(self) -> None:
        """Called from one of these hooks, it returns at once."""
        task = anyio.get_current_task()
        if task == self._teller:
            return
        async with self._turn:
            self._teller = task
            try:
                await self._tell_all()
            finally:
                self._teller = None

    def stored_serials(self) -> list[int]:
        names = self._ctx.disk.list(users_home_of(self._ctx))
        return sorted(int(name) for name in names if name.isdecimal())

    def _run_soon(self) -> None:
        if not self._is_running:
            self._is_running = True
            self._ctx.work.start("following the users", self._run)

    async def _run(self) -> None:
        async def attempt() -> None:
            await self.catch_up()
            self._tidy()
            self._is_running = False

        await repeat(self._ctx, "following the users", attempt, after=SystemServerError)

    async def _tell_all(self) -> None:
        while self._due:
            # The lowest first, so that a removal comes before the user who has got its id.
            user = self._due.pop(min(self._due))
            try:
                await self._tell_of(user)
            except BaseException:
                self._due.setdefault(user.serial, user)
                self._run_soon()
                raise

    async def _tell_of(self, user: User) -> None:
        service, is_known = self._service, user.serial in self._told
        if not service.users.exists(user):
            await self._end_life(user)
            if is_known:
                await service.on_user_removed(user)
                del self._told[user.serial]
            self._changed.discard(user.serial)
            self._is_stored, self._has_strays = False, True
        elif not is_known:
            await service.on_user_created(user)
            self._told[user.serial], self._is_stored = user, False
        elif user.serial in self._changed:
            await service.on_user_changed(user)
            self._changed.discard(user.serial)
        self._keep_the_list()

    def _keep_the_list(self) -> None:
        if self._store is not None and not self._is_stored:
            self._store.save(list(self._told.values()))
        self._is_stored = True

    def _tidy(self) -> None:
        if self._has_strays:
            kept = {user.serial for user in self._service.users} | self._told.keys()
            home = users_home_of(self._ctx)
            self._ctx.disk.remove(*(f"{home}/{n}" for n in self.stored_serials() if n not in kept))
            self._has_strays = False
