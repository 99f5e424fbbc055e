"""Bringing one user's list of apps to `storage`, and then to `activity`."""

from collections import defaultdict
from functools import partial

import anyio

from systemserver_protos.app_info_pb2 import UserApps
from systemserver_protos.storage_pb2 import AppData
from systemserver_services.api import (
    Context,
    IllegalArgumentError,
    Peers,
    SystemServerError,
    describe,
    repeat,
)
from systemserver_services.package.app_lists import AppLists, DataClaim
from systemserver_services.package.epoch import Epoch


class Publisher:
    """`activity` hears of an app only while its data is known to be right, and it is not frozen."""

    def __init__(self, ctx: Context, peers: Peers, epoch: Epoch, lists: AppLists) -> None:
        # Pairs of user and package.
        self.frozen: set[tuple[int, str]] = set()
        self._ctx = ctx
        self._peers = peers
        self._epoch = epoch
        self._users = epoch.state.users
        self._lists = lists
        # Above any that an earlier process sent, because `activity` keeps only the newest list.
        self._version = epoch.state.incarnation << 32
        self._prepared: dict[int, dict[str, DataClaim]] = {}
        # `storage` cannot tell an old list from a new one, so they go one at a time.
        self._preparing: defaultdict[int, anyio.Lock] = defaultdict(anyio.Lock)

    def recover(self) -> None:
        for user_id in self._epoch.state.unprepared:
            self._ctx.work.start_background(partial(self._prepare_when_possible, user_id))

    async def list_for_start(self, user_id: int, serial: int) -> UserApps:
        await self._prepare(user_id, is_forced=True)
        if user_id not in self._users or self._users[user_id].serial != serial:
            raise IllegalArgumentError(f"User {user_id}, serial {serial}, does not exist")
        return self._list(user_id)

    async def push(self, user_id: int) -> None:
        async def send() -> None:
            if user_id in self._users:
                apps = self._list(user_id)
                await self._peers.apps.set_user_apps(
                    user_id=user_id, serial=apps.serial, version=apps.version, apps=apps.apps
                )

        await self._prepare(user_id)
        await repeat(self._ctx, f"listing user {user_id}'s apps", send, after=SystemServerError)

    def forget(self, user_id: int) -> None:
        self._prepared.pop(user_id, None)
        self._preparing.pop(user_id, None)

    def _list(self, user_id: int) -> UserApps:
        self._version += 1
        wanted, prepared = self._lists.claims_of(user_id), self._prepared.get(user_id, {})
        apps = [
            app
            for app in self._lists.apps_of(user_id)
            if prepared.get(app.package) == wanted[app.package]
            and (user_id, app.package) not in self.frozen
        ]
        serial = self._users[user_id].serial
        return UserApps(user_id=user_id, serial=serial, version=self._version, apps=apps)

    async def _prepare(self, user_id: int, *, is_forced: bool = False) -> None:
        """A failure can last, as a full disk does, so the user goes on without those apps."""
        reconcile = partial(self._reconcile, user_id, is_forced)
        try:
            await repeat(self._ctx, f"preparing user {user_id}'s app data", reconcile)
        except SystemServerError as error:
            self._ctx.log.warning(f"Cannot prepare user {user_id}'s app data: {describe(error)}")
            if user_id not in self._epoch.state.unprepared:
                self._epoch.state.unprepared.append(user_id)
                self._epoch.save()
                self._ctx.work.start_background(partial(self._prepare_when_possible, user_id))

    async def _prepare_when_possible(self, user_id: int) -> None:
        what, reconcile = f"preparing user {user_id}'s app data", partial(self._reconcile, user_id)
        while user_id in self._users:
            await repeat(self._ctx, what, reconcile, after=SystemServerError)
            await self.push(user_id)
            if self._prepared.get(user_id) == self._lists.claims_of(user_id):
                break
        self._epoch.state.unprepared.remove(user_id)
        self._epoch.save()

    async def _reconcile(self, user_id: int, is_forced: bool = False) -> None:
        if user_id not in self._users:
            return
        async with self._preparing[user_id]:
            user, claims = self._users.get(user_id), self._lists.claims_of(user_id)
            if user is None or (claims == self._prepared.get(user_id) and not is_forced):
                return
            apps = [AppData(package=name, **claim._asdict()) for name, claim in claims.items()]
            await self._peers.storage.reconcile_app_data(
                user_id=user_id, serial=user.serial, apps=apps
            )
            if self._users.get(user_id) == user:
                self._prepared[user_id] = claims
