"""Cancels the jobs of apps that have been uninstalled, hidden, disabled or force-stopped.

A broadcast only prompts a look at `package`, because one can be late, and a stopped user has none.
"""

from collections.abc import Callable
from functools import partial

import anyio

from systemserver_services.jobscheduler.table import Job, JobTable
from systemserver_services.sdk import (
    UIDS_PER_USER,
    Action,
    Broadcast,
    IllegalArgumentError,
    ReceiverSubscription,
    SystemServerError,
    SystemService,
    User,
    repeat,
)

_ACTIONS = (Action.PACKAGE_CHANGED, Action.PACKAGE_REMOVED, Action.PACKAGE_RESTARTED)


class Orphans:
    def __init__(
        self, service: SystemService, table: JobTable, on_change: Callable[[], None]
    ) -> None:
        self._ctx = service.ctx
        self._users = service.users
        self._package = service.peers.package
        self._table = table
        self._on_change = on_change
        self._is_listening = False
        # By serial number, the users that are due a sweep which has not begun.
        self._due: set[int] = set()
        self._lock = anyio.Lock()

    def listen(self) -> None:
        """Not until there is a job, so that a device without any pays nothing."""
        if not self._is_listening:
            self._is_listening = True
            receiver = ReceiverSubscription(self._ctx.binder, "packages", _ACTIONS, self._receive)
            self._ctx.work.start_background(partial(receiver.keep, self._sweep_all))

    def sweep_soon(self, user: User) -> None:
        async def sweep() -> None:
            async with self._lock:
                self._due.remove(user.serial)
                await repeat(self._ctx, what, partial(self.sweep, user), after=SystemServerError)

        what = f"checking the owners of user {user.id}'s jobs"
        if self._table.of(user) and user.serial not in self._due:
            self._due.add(user.serial)
            self._ctx.work.start(what, sweep)

    async def sweep(self, user: User) -> None:
        """A job that is added meanwhile is newer than the answers, and is left alone."""
        jobs = self._table.of(user)
        if not jobs or not self._users.exists(user):
            return
        able = await self._apps_that_can_run(user, jobs)
        orphans = [j for j in jobs if (j.package, j.uid) not in able and self._table.has(user, j)]
        if orphans:
            self._table.record(user, drop=orphans)
            self._on_change()

    async def _apps_that_can_run(self, user: User, jobs: list[Job]) -> set[tuple[str, int]]:
        names, able = {job.package for job in jobs}, set()
        for each in (await self._package.get_installed_packages(user_id=user.id)).packages:
            if each.name not in names or each.disabled_user_ids:
                continue
            try:
                state = await self._package.get_package_state(user_id=user.id, package=each.name)
            except IllegalArgumentError:
                # It has gone since the list was made.
                continue
            if not state.stopped:
                able.add((each.name, user.id * UIDS_PER_USER + each.app_id))
        return able

    async def _receive(self, broadcast: Broadcast) -> None:
        if user := self._users.find(broadcast.user_id):
            self.sweep_soon(user)

    async def _sweep_all(self) -> None:
        for user in self._users:
            self.sweep_soon(user)
