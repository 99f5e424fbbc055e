"""`dumpsys package`."""

from collections.abc import Iterable, Iterator, Sequence

from systemserver_protos.app_info_pb2 import ComponentKind
from systemserver_services.api.app_intents import short_name
from systemserver_services.package.catalog import Package
from systemserver_services.package.permissions import Protection
from systemserver_services.package.state import PackageState
from systemserver_services.package.store import Store

# The text goes back in one call, which Binder limits to 1 MB.
DUMP_BYTES_MAX = 900_000
# With more users than this, the list of all packages has one entry for users that are alike.
USERS_LISTED_SINGLY_MAX = 8


def dump(store: Store, args: Sequence[str]) -> str:
    name = next((word for word in args if not word.startswith("-")), "packages")
    if name in ("packages", "p"):
        lines = _all_packages(store)
    elif name in store.catalog:
        lines = _one_package(store, store.catalog[name])
    else:
        return f"Unable to find package: {name}\n"
    return "".join(f"{line}\n" for line in _within_limit(lines))


def _within_limit(lines: Iterable[str]) -> Iterator[str]:
    size = 0
    for line in lines:
        size += len(line.encode()) + 1
        if size > DUMP_BYTES_MAX:
            yield "The rest is too long to show. Ask for one package: dumpsys package NAME"
            return
        yield line


def _all_packages(store: Store) -> Iterator[str]:
    yield "Packages:"
    is_grouped = len(store.users) > USERS_LISTED_SINGLY_MAX
    for package in store.catalog.values():
        yield from _package_lines(store, package, is_grouped)


def _one_package(store: Store, package: Package) -> Iterator[str]:
    if package.manifest.components:
        yield "Components:"
    for info in (component.info for component in package.manifest.components):
        kind = ComponentKind.Name(info.kind).removeprefix("COMPONENT_KIND_").lower()
        traits = _pairs(exported=info.exported, directBootAware=info.direct_boot_aware)
        yield f"  {kind} {short_name(package.name, info.name)} {traits}"
        yield from (f'    Authority: "{name}"' for name in info.authorities)
        for each in info.filters:
            yield from (f'    Action: "{name}"' for name in each.actions)
            yield from (f'    Category: "{name}"' for name in each.categories)
    yield "Packages:"
    yield from _package_lines(store, package, is_grouped=False)


def _package_lines(store: Store, package: Package, is_grouped: bool) -> Iterator[str]:
    manifest, is_system = package.manifest, package.record.system
    flags = {"SYSTEM": is_system, "PERSISTENT": is_system and manifest.persistent}
    yield f"  Package [{package.name}]:"
    yield f"    appId={package.record.app_id}"
    yield f"    codePath={package.path}"
    levels = _pairs(minSdk=manifest.min_sdk, targetSdk=manifest.target_sdk)
    yield f"    versionCode={manifest.version_code} {levels}"
    yield f"    versionName={manifest.version_name or 'null'}"
    yield f"    flags=[ {''.join(f'{name} ' for name, is_set in flags.items() if is_set)}]"
    declared = (
        f"{name}: prot={each.value}" for name, each in manifest.declared_permissions.items()
    )
    held = (f"{name}: granted=true" for name in store.catalog.install_permissions(package, ()))
    yield from _section("    ", "declared permissions", declared)
    yield from _section("    ", "requested permissions", manifest.requested_permissions)
    yield from _section("    ", "install permissions", held)

    groups: dict[tuple[int | None, tuple[str, ...]], list[int]] = {}
    for user_id in sorted(store.users):
        lines = tuple(_state_lines(store, package, store.state(user_id, package.name)))
        groups.setdefault((None if is_grouped else user_id, lines), []).append(user_id)
    for (_, (first, *others)), user_ids in groups.items():
        yield f"    User {','.join(map(str, user_ids))}: {first}"
        yield from others


def _state_lines(store: Store, package: Package, state: PackageState) -> Iterator[str]:
    yield _pairs(
        installed=state.installed,
        hidden=state.hidden,
        suspended=state.suspended,
        stopped=state.stopped,
        notLaunched=state.never_launched,
        enabled=int(state.enabled),
    )
    if state.enabled_by is not None:
        yield f"      lastDisabledCaller: {state.enabled_by}"
    grants = [
        f"{name}: {_pairs(granted=name in state.granted)}"
        for name in package.manifest.requested_permissions
        if store.catalog.protection_of(name) is Protection.RUNTIME or name in state.granted
    ]
    yield from _section("      ", "runtime permissions", grants)
    yield from _section("      ", "disabledComponents", state.disabled_components)
    yield from _section("      ", "enabledComponents", state.enabled_components)


def _section(indent: str, title: str, items: Iterable[str]) -> list[str]:
    lines = [f"{indent}  {item}" for item in items]
    return [f"{indent}{title}:", *lines] if lines else []


def _pairs(**values: int) -> str:
    return " ".join(f"{name}={str(value).lower()}" for name, value in values.items())
