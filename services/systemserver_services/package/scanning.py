"""The boot's comparison of the system image with what is stored. No I/O."""

from collections.abc import Mapping

from msgspec import structs

from systemserver_services.package.allowlist import Allowlist, Mode
from systemserver_services.package.catalog import PackageRecord, free_app_id
from systemserver_services.package.manifest import Manifest
from systemserver_services.package.state import preinstalled
from systemserver_services.package.stock import STOCK_PACKAGES
from systemserver_services.package.store import Change, Listing, Store


def scan(
    store: Store, allowlist: Allowlist, user_types: Mapping[int, str], fingerprint: str, now_ms: int
) -> Change:
    """What the boot has to change, which is nothing if the image and the build are as they were."""
    old = store.listing
    new = _listing(old, store.image, fingerprint)
    change = Change(listing=None if new == old else new)
    replaced = [name for name, record in old.packages.items() if new.packages[name] != record]
    system = {name: each.manifest for name, each in store.catalog.items() if each.record.system}
    system.update(store.image)
    is_first_boot = not old.fingerprint
    follows_list = is_first_boot or Mode.IGNORE_UPGRADES not in allowlist.mode
    is_upgrade = follows_list and not is_first_boot and old.fingerprint != fingerprint

    for user_id, user_type in user_types.items():
        states = store.users[user_id].states
        for name in replaced:
            change.set(user_id, name, None)
        for name, manifest in system.items():
            state = None if name in replaced else states.get(name)
            if state is None:
                is_allowed = not follows_list or allowlist.allows(manifest, user_type)
                change.set(user_id, name, preinstalled(is_allowed, now_ms))
            elif is_upgrade and state.is_left_out and allowlist.allows(manifest, user_type):
                brought = structs.replace(
                    state, installed=True, uninstall_reason=0, first_install_ms=now_ms
                )
                change.set(user_id, name, brought)
    return change


def _listing(old: Listing, image: Mapping[str, Manifest], fingerprint: str) -> Listing:
    """A package of the image takes the place of an installed one of its name.

    One that has left the image stays listed, so that a boot without its config erases nothing.
    """
    taken = {record.app_id for record in old.packages.values()}
    serial = old.next_serial
    records = {}
    for name in image:
        if name in old.packages and not old.packages[name].revision:
            records[name] = old.packages[name]
        elif name in STOCK_PACKAGES:
            records[name] = PackageRecord(STOCK_PACKAGES[name].app_id, serial=0)
        else:
            records[name] = PackageRecord(free_app_id(taken, serial), serial)
            taken.add(records[name].app_id)
            serial += 1
    for name, record in old.packages.items():
        records.setdefault(name, record)
    return structs.replace(old, fingerprint=fingerprint, next_serial=serial, packages=records)
