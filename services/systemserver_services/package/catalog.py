"""The device's packages, whichever users have them."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from msgspec import Struct

from systemserver_binder.identity import FIRST_APPLICATION_UID
from systemserver_services.api import Config
from systemserver_services.package.manifest import Manifest, bare_manifest, parse_manifest
from systemserver_services.package.permissions import Protection, platform_protection
from systemserver_services.package.refusals import refusal
from systemserver_services.package.stock import STOCK_PACKAGES

APP_IDS = range(FIRST_APPLICATION_UID + 1, 20_000)
# A user's apps go to `activity` in one call, which Binder limits to 1 MB.
APP_LIST_BYTES_MAX = 900_000


class PackageRecord(Struct, frozen=True, omit_defaults=True):
    """What is stored of a package."""

    app_id: int
    # Like a user's serial number: it tells this package from an earlier one of its name.
    serial: int
    system: bool = True
    # Numbers the stored manifest of an installed package. The image's have none.
    revision: int = 0


@dataclass(frozen=True)
class Package:
    record: PackageRecord
    manifest: Manifest

    @property
    def name(self) -> str:
        return self.manifest.package

    @property
    def path(self) -> str:
        if self.name in STOCK_PACKAGES:
            return STOCK_PACKAGES[self.name].path
        if self.record.system:
            return f"/system/app/{self.name}/{self.name}.apk"
        return f"/data/app/{self.name}-{self.record.revision}/base.apk"


class Catalog(dict[str, Package]):
    """By name. A change makes a new catalog."""

    @cached_property
    def declarers(self) -> dict[str, Package]:
        """By permission."""
        packages = self.values()
        return {name: each for each in packages for name in each.manifest.declared_permissions}

    def protection_of(self, permission: str) -> Protection | None:
        declarer = self.declarers.get(permission)
        declared = None if declarer is None else declarer.manifest.declared_permissions[permission]
        return platform_protection(permission) or declared

    def install_permissions(self, package: Package, granted: Collection[str]) -> list[str]:
        """Those that it holds, runtime ones aside."""

        def is_held(name: str) -> bool:
            protection = self.protection_of(name)
            if protection in (None, Protection.RUNTIME):
                return False
            is_its_own = self.declarers.get(name) is package and not platform_protection(name)
            is_granted = protection is Protection.DEVELOPMENT and name in granted
            is_trusted = package.record.system or is_its_own
            return protection is Protection.NORMAL or is_trusted or is_granted

        return list(filter(is_held, package.manifest.requested_permissions))

    def runtime_permissions(self, package: Package, granted: Collection[str]) -> list[str]:
        requested = (name for name in package.manifest.requested_permissions if name in granted)
        return [name for name in requested if self.protection_of(name) is Protection.RUNTIME]


def system_image(config: Config) -> dict[str, Manifest]:
    """The stock packages and the configured ones, by name."""
    image = {
        name: parse_manifest(stock.manifest, name) if stock.manifest else bare_manifest(name)
        for name, stock in STOCK_PACKAGES.items()
    }
    image |= {app.package: parse_manifest(app.manifest, app.package) for app in config.apps}
    return image | {
        name: bare_manifest(name) for name in config.system_packages if name not in image
    }


def free_app_id(taken: Collection[int], serial: int) -> int:
    """Ids are given out in rotation, so that a freed one is reused as late as possible."""
    for offset in range(len(APP_IDS)):
        if (app_id := APP_IDS[(serial + offset) % len(APP_IDS)]) not in taken:
            return app_id
    raise refusal("INSTALL_FAILED_INSUFFICIENT_STORAGE", "every app id is in use")


def check_coexistence(manifests: Iterable[Manifest]) -> None:
    """Refuses packages that cannot be on one device."""
    authorities: dict[str, str] = {}
    permissions: dict[str, str] = {}
    size = 0
    for manifest in manifests:
        name = manifest.package
        if clash := _claim(authorities, manifest.authorities, name):
            raise refusal("INSTALL_FAILED_CONFLICTING_PROVIDER", f"the authority {clash}")
        if clash := _claim(permissions, manifest.declared_permissions, name):
            raise refusal("INSTALL_FAILED_DUPLICATE_PERMISSION", f"the permission {clash}")
        size += _listed_size(manifest)
        if size > APP_LIST_BYTES_MAX:
            reason = f"with {name}, the apps' components take more than {APP_LIST_BYTES_MAX} bytes"
            raise refusal("INSTALL_FAILED_INSUFFICIENT_STORAGE", reason)


def _claim(owners: dict[str, str], names: Iterable[str], package: str) -> str:
    for name in names:
        if owners.setdefault(name, package) != package:
            return f"{name} of {package} is declared by {owners[name]} already"
    return ""


def _listed_size(manifest: Manifest) -> int:
    """An upper bound on its AppInfo's bytes: 40 for the numbers, and 4 to frame each item."""
    if not manifest.components:
        return 0
    texts = (manifest.package, manifest.label, *manifest.requested_permissions)
    sizes = [len(text.encode()) for text in texts]
    sizes += [component.info.ByteSize() for component in manifest.components]
    return 40 + sum(size + 4 for size in sizes)
