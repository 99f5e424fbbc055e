"""Installing and uninstalling."""

from collections.abc import Sequence

from msgspec import structs

from systemserver_binder.identity import SHELL_UID
from systemserver_protos.activity_pb2 import BroadcastRequest
from systemserver_protos.app_info_pb2 import UserPackage
from systemserver_protos.package_pb2 import InstallRequest, UninstallRequest
from systemserver_services.api import (
    USER_ALL,
    DiskError,
    DiskFullError,
    IllegalArgumentError,
    current_caller,
)
from systemserver_services.api.formats.text_files import TextError
from systemserver_services.api.restriction_keys import in_force
from systemserver_services.api.vendor_types import user_types_of
from systemserver_services.package import admins, grants
from systemserver_services.package.announcements import Announcer
from systemserver_services.package.catalog import (
    Catalog,
    Package,
    PackageRecord,
    check_coexistence,
    free_app_id,
)
from systemserver_services.package.manifest import (
    FILE_NAME,
    MANIFEST_BYTES_MAX,
    SDK_VERSION,
    Manifest,
    parse_manifest,
)
from systemserver_services.package.parts import Parts
from systemserver_services.package.refusals import refusal
from systemserver_services.package.state import ABSENT, PackageState, preinstalled
from systemserver_services.package.stock import PLATFORM_PACKAGE
from systemserver_services.package.store import Change


class Installer:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._store = parts.store
        self._changes = parts.changes

    async def install(self, request: InstallRequest) -> str:
        if request.system:
            current_caller().identity.require("SYSTEM", "installing a system app")
        if request.grant_permissions:
            current_caller().identity.require("GRANT_RUNTIME_PERMISSIONS", "granting permissions")
        manifest = _read(request)
        async with self._changes.turn():
            package = self._admit(manifest, request.system)
            was_dormant = package.name in self._store.dormant()
            # What is on the image reaches a user whatever its restrictions.
            chosen = None if request.system else await self._may_install(request.user_id)
            await self._changes.freeze(package.name, self._parts.holders(package.name))
            if chosen is None:
                chosen = self._entitled(manifest, request.user_id)
            try:
                self._commit_install(package, request, chosen)
            except DiskFullError as error:
                raise refusal("INSTALL_FAILED_INSUFFICIENT_STORAGE", str(error)) from error
        if was_dormant:
            self._parts.ctx.log.warning(
                f"{package.name} replaces a package that had left the image, whose data is erased"
            )
        self._parts.ctx.log.info(f"Installed {package.name}, app id {package.record.app_id}")
        return package.name

    async def install_existing(self, request: UserPackage) -> None:
        async with self._changes.turn():
            self._store.require_user(request.user_id)
            if request.package not in self._store.catalog:
                reason = f"Package {request.package} doesn't exist"
                raise refusal("INSTALL_FAILED_INVALID_URI", reason)
            package = self._store.catalog[request.package]
            await self._may_install(request.user_id)
            state = self._store.state(request.user_id, package.name)
            if not state.installed:
                change = Change({request.user_id: {package.name: self._installed(package, state)}})
                self._changes.commit(change, Announcer(package, request.user_id).added())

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

    def _admit(self, manifest: Manifest, is_system: bool) -> Package:
        name, catalog, listing = manifest.package, self._store.catalog, self._store.listing
        old = catalog[name].record if name in catalog else None
        if old is not None and (not old.revision or old.system != is_system):
            kind = "a system app" if old.system else "installed, and not as a system app"
            kind = kind if old.revision else "part of the system image"
            raise refusal("INSTALL_FAILED_UPDATE_INCOMPATIBLE", f"{name} is {kind}")
        if manifest.min_sdk > SDK_VERSION:
            reason = f"{name} needs SDK {manifest.min_sdk}, and this is {SDK_VERSION}"
            raise refusal("INSTALL_FAILED_OLDER_SDK", reason)
        others = [each.manifest for each in catalog.values() if each.name != name]
        check_coexistence([*others, manifest])
        if old is not None:
            return Package(structs.replace(old, revision=old.revision + 1), manifest)
        app_id = free_app_id(
            {each.app_id for each in listing.packages.values()}, listing.next_serial
        )
        return Package(PackageRecord(app_id, listing.next_serial, is_system, revision=1), manifest)

    def _entitled(self, manifest: Manifest, user_id: int) -> list[int]:
        """Those of the users asked for that get a system app."""
        if user_id != USER_ALL:
            return self._parts.user_ids(user_id)
        users, allows = self._parts.epoch.state.users, self._parts.allowlist.allows
        # An update does not bring it back to a user that has removed it.
        is_new = manifest.package not in self._store.catalog
        return [each for each, user in users.items() if is_new and allows(manifest, user.type)]

    async def _may_install(self, user_id: int) -> list[int]:
        """Of all users, those that are restricted are left out."""
        users = (await self._parts.peers.user.get_users()).users
        asked = [user.id for user in users if user_id in (USER_ALL, user.id)]
        if not asked:
            raise IllegalArgumentError(f"User {user_id} does not exist")
        bars = {each: await self._bar(each, "no_install_apps") for each in asked}
        if all(bars.values()):
            raise refusal("INSTALL_FAILED_USER_RESTRICTED", bars[asked[0]])
        return [each for each in asked if not bars[each]]

    async def _bar(self, user_id: int, restriction: str) -> str:
        """What keeps the caller from that in a user, if anything."""
        try:
            layers = await self._parts.peers.restrictions.get_user_restrictions(user_id=user_id)
        except IllegalArgumentError:
            # It is being removed.
            return ""
        is_shell = current_caller().identity.app_id == SHELL_UID
        keys = (restriction, "no_debugging_features") if is_shell else (restriction,)
        return next((f"user {user_id} has {key}" for key in keys if key in in_force(layers)), "")

    def _commit_install(
        self, package: Package, request: InstallRequest, chosen: Sequence[int]
    ) -> None:
        name, listing = package.name, self._store.listing
        is_new = name not in self._store.catalog
        change = Change(manifests={name: request.manifest})
        change.listing = structs.replace(
            listing,
            packages={**listing.packages, name: package.record},
            next_serial=listing.next_serial + is_new,
        )
        broadcasts: list[BroadcastRequest] = []
        ending = []
        for user_id in sorted(self._store.users):
            state = ABSENT if is_new else self._store.state(user_id, name)
            if state.installed:
                ending.append((user_id, name))
                broadcasts += Announcer(package, user_id).replaced() if state.is_available else []
            elif user_id in chosen:
                change.set(user_id, name, self._installed(package, state))
                broadcasts += Announcer(package, user_id).added()
            elif is_new:
                is_by_type = request.system and request.user_id == USER_ALL
                change.set(user_id, name, preinstalled(False, 0) if is_by_type else ABSENT)
        after = Catalog({**self._store.catalog, name: package})
        ending += grants.revoke_altered(self._store, after, name, change)
        if request.grant_permissions:
            grants.grant_requested(self._store, after, name, chosen, change)
        self._changes.commit(change, broadcasts, ending)

    def _installed(self, package: Package, state: PackageState) -> PackageState:
        return structs.replace(
            state,
            installed=True,
            keeps_data=False,
            uninstall_reason=0,
            stopped=not package.record.system,
            never_launched=not package.record.system,
            first_install_ms=self._parts.ctx.clock.wall_ms(),
        )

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
            if bar := await self._bar(user_id, "no_uninstall_apps"):
                raise refusal("DELETE_FAILED_USER_RESTRICTED", bar)
        if request.user_id != USER_ALL:
            clones = await self._followers_of(request.user_id)
            user_ids += [each for each in clones if self._store.state(each, name).has_data]
        if owned := await admins.users_owned_by(self._parts, name, user_ids):
            raise refusal("DELETE_FAILED_DEVICE_POLICY_MANAGER", f"{name} owns user {owned[0]}")
        return user_ids

    async def _followers_of(self, parent_id: int) -> list[int]:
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


def _read(request: InstallRequest) -> Manifest:
    try:
        if len(request.manifest.encode()) > MANIFEST_BYTES_MAX:
            raise TextError(f"it is larger than {MANIFEST_BYTES_MAX} bytes")
        return parse_manifest(request.manifest, request.default_package)
    except TextError as error:
        raise refusal("INSTALL_PARSE_FAILED_MANIFEST_MALFORMED", f"{FILE_NAME}: {error}") from None
