"""Each user's apps, as `activity`, `storage` and intent resolution see them."""

from collections.abc import Sequence
from typing import NamedTuple

from systemserver_binder.identity import UIDS_PER_USER
from systemserver_protos.app_info_pb2 import AppInfo
from systemserver_services.package.catalog import Catalog, Package
from systemserver_services.package.epoch import Epoch
from systemserver_services.package.routes import Routes
from systemserver_services.package.state import PackageState
from systemserver_services.package.store import Store


class DataClaim(NamedTuple):
    app_id: int
    # When it changes, `storage` erases the data: at a new install, and at each wipe.
    stamp: int


class _Listed(NamedTuple):
    # What the apps were made from.
    catalog: Catalog
    states: object
    changes: int
    apps: list[AppInfo]


class AppLists:
    """It changes no package. Each list is cached until what it was made from changes."""

    def __init__(self, store: Store, epoch: Epoch) -> None:
        self._store = store
        self._epoch = epoch.state
        self._listed: dict[int, _Listed] = {}

    def apps_of(self, user_id: int) -> Sequence[AppInfo]:
        """The apps that can run in a user. An unknown user has none."""
        catalog, file = self._store.catalog, self._store.users.get(user_id)
        if file is None:
            return []
        known, changes = self._listed.get(user_id), self._epoch.changes
        is_made_of_these = known and known.catalog is catalog and known.states is file.states
        if known is None or not is_made_of_these or known.changes != changes:
            found = (self._app_info(user_id, package) for package in catalog.values())
            known = _Listed(catalog, file.states, changes, [app for app in found if app])
            self._listed[user_id] = known
        return known.apps

    def routes_of(self, user_id: int) -> Routes:
        file = self._store.users.get(user_id)
        return Routes() if file is None else file.routes

    def set_routes(self, user_id: int, routes: Routes) -> None:
        self._store.set_routes(user_id, routes)

    def claims_of(self, user_id: int) -> dict[str, DataClaim]:
        """The packages that are to have data. One of the image that cannot run needs none."""
        records = {
            name: package.record
            for name, package in self._store.catalog.items()
            if package.manifest.components or package.record.revision
        }
        return {
            name: DataClaim(record.app_id, record.serial << 32 | state.wipes)
            for name, record in (records | self._store.dormant()).items()
            if (state := self._store.state(user_id, name)).has_data
        }

    def forget(self, user_id: int) -> None:
        self._listed.pop(user_id, None)

    def _app_info(self, user_id: int, package: Package) -> AppInfo | None:
        catalog, manifest = self._store.catalog, package.manifest
        state = self._store.state(user_id, package.name)
        if not manifest.components or not _can_run(package, state):
            return None
        return AppInfo(
            package=package.name,
            uid=user_id * UIDS_PER_USER + package.record.app_id,
            label=manifest.label,
            system=package.record.system,
            persistent=manifest.persistent and package.record.system,
            direct_boot_aware=manifest.direct_boot_aware,
            target_sdk=manifest.target_sdk,
            stopped=state.stopped,
            suspended=state.suspended,
            permissions=catalog.install_permissions(package, state.granted),
            runtime_permissions=catalog.runtime_permissions(package, state.granted),
            generation=self._epoch.generations.get(user_id, {}).get(package.name, 0),
            components=[
                each.info
                for each in manifest.components
                if state.is_component_enabled(each.info.name, each.enabled)
            ],
        )


def _can_run(package: Package, state: PackageState) -> bool:
    return state.is_available and state.is_enabled(package.manifest.enabled)
