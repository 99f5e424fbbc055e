"""Uninstalling a package, for one user or for all."""

from msgspec import structs

from systemserver_protos.package_pb2 import UninstallRequest
from systemserver_services.api import (
    USER_ALL,
    DiskError,
)
from systemserver_services.api.vendor_types import user_types_of
from systemserver_services.package import admins, grants
from systemserver_services.package.announcements import Announcer
from systemserver_services.package.catalog import (
    Catalog,
    Package,
)
from systemserver_services.package.parts import Parts
from systemserver_services.package.refusals import refusal
from systemserver_services.package.state import PackageState
from systemserver_services.package.stock import PLATFORM_PACKAGE
from systemserver_services.package.store import Change


class Uninstaller:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._store = parts.store
        self._changes = parts.changes

    async def uninstall(self, request: UninstallRequest) -> None:
        async with self._changes.turn():
            user_ids = await self._to_uninstall_from(request)
            package = self._store.catalog[request.package]
            await self._changes.freeze(package.name, user_ids)
            self._commit_uninstall(package, user_ids, request.keep_data)
        self._parts.ctx.log.info(f"Uninstalled {package.name} for users {user_ids}")

    def remove_unused_soon(self) -> None:
        """An app that only a removed user had goes too."""
        if self._unused():
            self._parts.ctx.work.start("removing unused packages", self._remove_unused)

    async def _remove_unused(self) -> None:
        async with self._changes.turn():
            try:
                for package in self._unused():
                    self._commit_uninstall(package, [], keep_data=False)
            except DiskError as error:
                self._parts.ctx.log.warning(f"Unused packages stay until the next boot: {error}")

    def _unused(self) -> list[Package]:
        store = self._store
        return [
            package
            for name, package in store.catalog.items()
            if not package.record.system
            and not any(store.state(user_id, name).has_data for user_id in store.users)
        ]

    async def _to_uninstall_from(self, request: UninstallRequest) -> list[int]:
        name = request.package
        asked = self._parts.user_ids(request.user_id)
        package = self._store.catalog.get(name)
        user_ids = [each for each in asked if self._store.state(each, name).has_data]
        if package is None or not user_ids:
            raise refusal("DELETE_FAILED_INTERNAL_ERROR", f"{name} is not installed")
        if name == PLATFORM_PACKAGE:
            raise refusal("DELETE_FAILED_INTERNAL_ERROR", f"every user needs {name}")
        if package.record.system and request.user_id == USER_ALL:
            reason = f"{name} is a system app, which can only be uninstalled for one user"
            raise refusal("DELETE_FAILED_INTERNAL_ERROR", reason)
        for user_id in user_ids:
            if reason := await self._parts.restriction_against(user_id, "no_uninstall_apps"):
                raise refusal("DELETE_FAILED_USER_RESTRICTED", reason)
        if request.user_id != USER_ALL:
            clones = await self._profiles_following(request.user_id)
            user_ids += [each for each in clones if self._store.state(each, name).has_data]
        if owned := await admins.users_owned_by(self._parts, name, user_ids):
            raise refusal("DELETE_FAILED_DEVICE_POLICY_MANAGER", f"{name} owns user {owned[0]}")
        return user_ids

    async def _profiles_following(self, parent_id: int) -> list[int]:
        """The profiles that lose an app when their parent does."""
        types = user_types_of(self._parts.config).by_name
        profiles = (await self._parts.peers.user.get_users(parent_id=parent_id)).users
        return [each.id for each in profiles if types[each.type].properties.delete_app_with_parent]

    def _commit_uninstall(self, package: Package, user_ids: list[int], keep_data: bool) -> None:
        name, store = package.name, self._store
        others = [each for each in store.users if each not in user_ids]
        is_last = not any(store.state(each, name).has_data for each in others)
        is_forgotten = is_last and not keep_data and not package.record.system
        change = Change()
        broadcasts = []
        for user_id in user_ids:
            state = store.state(user_id, name)
            kept = structs.replace(state, installed=False, keeps_data=True)
            wiped = PackageState(installed=False, wipes=state.wipes + 1)
            change.set(user_id, name, kept if keep_data else wiped)
            announce = Announcer(package, user_id)
            broadcasts += announce.removed(with_data=not keep_data, for_all_users=is_forgotten)
        ending = [(user_id, name) for user_id in user_ids]
        if is_forgotten:
            records = {key: record for key, record in store.listing.packages.items() if key != name}
            change.listing = structs.replace(store.listing, packages=records)
            for user_id in store.users:
                change.set(user_id, name, None)
            remaining = Catalog((key, each) for key, each in store.catalog.items() if key != name)
            ending += grants.revoke_altered(store, remaining, name, change)
        self._changes.commit(change, broadcasts, ending)
