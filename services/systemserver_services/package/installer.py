"""Installing and updating a package, and giving a user one that the device has."""

from collections.abc import Sequence

from msgspec import structs

from systemserver_protos.activity_pb2 import BroadcastRequest
from systemserver_protos.app_info_pb2 import UserPackage
from systemserver_protos.package_pb2 import InstallRequest
from systemserver_services.api import (
    USER_ALL,
    DiskFullError,
    IllegalArgumentError,
    current_caller,
)
from systemserver_services.api.formats.text_files import TextError
from systemserver_services.package import grants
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
            chosen = None if request.system else await self._users_that_may_install(request.user_id)
            await self._changes.freeze(package.name, self._parts.holders(package.name))
            if chosen is None:
                chosen = self._users_for_system_app(manifest, request.user_id)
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
            await self._users_that_may_install(request.user_id)
            state = self._store.state(request.user_id, package.name)
            if not state.installed:
                change = Change({request.user_id: {package.name: self._installed(package, state)}})
                self._changes.commit(change, Announcer(package, request.user_id).added())

    def _admit(self, manifest: Manifest, is_system: bool) -> Package:
        name, catalog, listing = manifest.package, self._store.catalog, self._store.listing
        old = catalog[name].record if name in catalog else None
        if old is not None and (not old.revision or old.system != is_system):
            raise refusal("INSTALL_FAILED_UPDATE_INCOMPATIBLE", f"{name} is {_origin(old)}")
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

    def _users_for_system_app(self, manifest: Manifest, user_id: int) -> list[int]:
        """Those of the users asked for that get a system app."""
        if user_id != USER_ALL:
            return self._parts.user_ids(user_id)
        users, allows = self._parts.epoch.state.users, self._parts.allowlist.allows
        # An update does not bring it back to a user that has removed it.
        is_new = manifest.package not in self._store.catalog
        return [each for each, user in users.items() if is_new and allows(manifest, user.type)]

    async def _users_that_may_install(self, user_id: int) -> list[int]:
        """Of all users, those that are restricted are left out."""
        users = (await self._parts.peers.user.get_users()).users
        asked = [user.id for user in users if user_id in (USER_ALL, user.id)]
        if not asked:
            raise IllegalArgumentError(f"User {user_id} does not exist")
        reasons = {
            each: await self._parts.restriction_against(each, "no_install_apps") for each in asked
        }
        if all(reasons.values()):
            raise refusal("INSTALL_FAILED_USER_RESTRICTED", reasons[asked[0]])
        return [each for each in asked if not reasons[each]]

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


def _origin(record: PackageRecord) -> str:
    if not record.revision:
        return "part of the system image"
    return "a system app" if record.system else "installed, and not as a system app"


def _read(request: InstallRequest) -> Manifest:
    try:
        if len(request.manifest.encode()) > MANIFEST_BYTES_MAX:
            raise TextError(f"it is larger than {MANIFEST_BYTES_MAX} bytes")
        return parse_manifest(request.manifest, request.default_package)
    except TextError as error:
        raise refusal("INSTALL_PARSE_FAILED_MANIFEST_MALFORMED", f"{FILE_NAME}: {error}") from None
