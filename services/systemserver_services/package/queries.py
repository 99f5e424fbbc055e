"""Answers about packages, from memory."""

from collections.abc import Sequence

from systemserver_protos.package_pb2 import (
    AllowlistProblems,
    PackageFilter,
    PackageInfo,
    PackageList,
    PermissionQuery,
    UserPackageState,
)
from systemserver_services.api import USER_ALL
from systemserver_services.package.allowlist import Allowlist, Mode
from systemserver_services.package.catalog import Package
from systemserver_services.package.store import Store


def list_packages(store: Store, request: PackageFilter) -> PackageList:
    asked = [user_id for user_id in sorted(store.users) if request.user_id in (USER_ALL, user_id)]
    found = (
        _info(store, each, asked, request.include_uninstalled) for each in store.catalog.values()
    )
    return PackageList(packages=[info for info in found if info.user_ids])


def _info(store: Store, package: Package, asked: Sequence[int], is_any_listed: bool) -> PackageInfo:
    states = ((user_id, store.state(user_id, package.name)) for user_id in asked)
    listed = {user_id: state for user_id, state in states if is_any_listed or state.is_available}
    by_default = package.manifest.enabled
    return PackageInfo(
        name=package.name,
        app_id=package.record.app_id,
        path=package.path,
        user_ids=listed,
        system=package.record.system,
        version_code=package.manifest.version_code,
        disabled_user_ids=[
            key for key, state in listed.items() if not state.is_enabled(by_default)
        ],
    )


def user_state(store: Store, package: Package, user_id: int) -> UserPackageState:
    state = store.state(user_id, package.name)
    return UserPackageState(
        installed=state.installed,
        enabled=state.enabled,
        hidden=state.hidden,
        suspended=state.suspended,
        stopped=state.stopped,
        enabled_components=state.enabled_components,
        disabled_components=state.disabled_components,
        permissions=_held(store, package, user_id),
    )


def holds(store: Store, request: PermissionQuery) -> bool:
    package = store.catalog.get(request.package)
    return package is not None and request.permission in _held(store, package, request.user_id)


def _held(store: Store, package: Package, user_id: int) -> list[str]:
    state, catalog = store.state(user_id, package.name), store.catalog
    if not state.installed:
        return []
    return [
        *catalog.install_permissions(package, state.granted),
        *catalog.runtime_permissions(package, state.granted),
    ]


def allowlist_problems(store: Store, allowlist: Allowlist, mode: Mode) -> AllowlistProblems:
    system = {name: each.manifest for name, each in store.catalog.items() if each.record.system}
    is_checked = mode & (Mode.ENFORCE | Mode.LOG)
    # Unless it is to be logged, it is no fault to leave out what is then installed everywhere.
    is_implied = Mode.UNMENTIONED_TO_ALL in mode and Mode.LOG not in mode
    return AllowlistProblems(
        errors=allowlist.errors(system) if is_checked and not is_implied else [],
        warnings=allowlist.warnings(system, store.catalog),
    )
