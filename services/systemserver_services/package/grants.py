"""What an install or an uninstall does to granted permissions. Each function adds to a change."""

from collections.abc import Iterable

from msgspec.structs import replace

from systemserver_services.package.catalog import Catalog
from systemserver_services.package.store import Change, Store


def revoke_altered(
    store: Store, after: Catalog, name: str, change: Change
) -> list[tuple[int, str]]:
    """Revokes each permission that comes, goes or changes its level with that package.

    It also loses those that it no longer asks for. Returns the other apps that ask for one, by user
    and package, because their processes must end.
    """
    before = store.catalog
    versions = [catalog[name].manifest for catalog in (before, after) if name in catalog]
    declared = (permission for each in versions for permission in each.declared_permissions)
    altered = {each for each in declared if before.protection_of(each) != after.protection_of(each)}
    ending = []
    for package in after.values():
        requested = package.manifest.requested_permissions
        if package.name != name and altered.isdisjoint(requested):
            continue
        for user_id in store.users:
            state = change.state_after(store, user_id, package.name)
            kept = tuple(
                each for each in state.granted if each in requested and each not in altered
            )
            if kept != state.granted:
                change.set(user_id, package.name, replace(state, granted=kept))
            if state.installed and package.name != name:
                ending.append((user_id, package.name))
    return ending


def grant_requested(
    store: Store, after: Catalog, name: str, user_ids: Iterable[int], change: Change
) -> None:
    package = after[name]
    runtime = after.runtime_permissions(package, package.manifest.requested_permissions)
    for user_id in user_ids:
        state = change.state_after(store, user_id, name)
        granted = tuple(dict.fromkeys((*state.granted, *runtime)))
        change.set(user_id, name, replace(state, granted=granted))
