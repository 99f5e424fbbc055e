"""Asks every service of a settled device what it holds, for the checker to compare."""

import json
from collections.abc import Iterable

import anyio

from systemserver.device.connection import Connection
from systemserver_binder.errors import ungrouped_errors
from systemserver_protos.apps_pb2 import RunningApp
from systemserver_protos.package_pb2 import PackageInfo
from systemserver_protos.system_service_rpc import SystemServiceProxy
from systemserver_services.api import USER_ALL, UserState
from systemserver_services.api.roster import services_of


async def gather_facts(connection: Connection) -> dict[str, object]:
    peers, services = connection.owner, services_of(connection.client.config)
    # Together, because making a link takes longer than all that is asked on it.
    with ungrouped_errors():
        async with anyio.create_task_group() as tasks:
            for spec in services:
                if connection.binder.link_to(spec.name) is None:
                    tasks.start_soon(connection.binder.connect, spec.name)
    users = (await peers.user.get_users(include_partial=True, include_pre_created=True)).users
    states = await peers.activity.get_user_states()
    storage = await peers.storage.get_storage_state()
    packages = (await peers.package.get_installed_packages(user_id=USER_ALL)).packages
    apps = (await peers.apps.get_running_apps()).apps
    window = await peers.window.get_window_state()
    screen = await peers.systemui.get_screen()
    visibility = await peers.visibility.get_visibility()
    entries = [getattr(screen, name) for name in ("work", "private_space") if screen.HasField(name)]
    return {
        "users": [
            {
                "id": user.id,
                "serial": user.serial,
                "flags": user.flags,
                "partial": user.partial,
                "pre_created": user.pre_created,
                "parent": user.parent_id if user.HasField("parent_id") else None,
                "creator": user.creation_key.partition(":")[0],
            }
            for user in users
        ],
        "current_user": states.current_user_id,
        "target_user": states.target_user_id,
        "started": [
            {"id": user.user_id, "serial": user.serial, "state": UserState(user.state).name}
            for user in states.users
        ],
        "visible": [user.user_id for user in visibility.users],
        "displays": [[each.display_id, each.user_id] for each in visibility.displays],
        "keys": [{"id": key.user_id, "serial": key.serial} for key in storage.keys],
        "unlocked": list(storage.unlocked_user_ids),
        "mounted": list(storage.mounted_user_ids),
        "directories": list(storage.directory_user_ids),
        "package_users": sorted({user_id for each in packages for user_id in each.user_ids}),
        "packages": {
            each.name: sorted({*each.user_ids} - {*each.disabled_user_ids}) for each in packages
        },
        "apps": sorted(app.name for app in apps),
        "stray_apps": sorted(app.name for app in apps if not _is_usable(packages, app)),
        "window": {
            "current_user": window.current_user_id,
            "switching": window.switching,
            "frozen": window.frozen,
            "keyguard": window.keyguard_showing,
            "displays": [[each.display_id, each.user_id] for each in window.other_displays],
        },
        "systemui": {
            "current_user": screen.current_user_id,
            "dialog": screen.HasField("dialog"),
            "keyguard": screen.keyguard_showing,
            "switcher": [row.user_id for row in screen.users],
            "profiles": [entry.user_id for entry in entries],
            "quiet": [entry.user_id for entry in entries if entry.quiet],
            "shade": [row.notification.user_id for row in screen.shade],
        },
        "services": {
            spec.name: await _facts_of(connection, spec.name)
            for spec in services
            if not spec.is_core
        },
    }


async def _facts_of(connection: Connection, name: str) -> object:
    return json.loads((await connection.binder.proxy(SystemServiceProxy, name).get_facts()).json)


def _is_usable(packages: Iterable[PackageInfo], app: RunningApp) -> bool:
    return any(
        each.name == app.package and app.user_id in {*each.user_ids} - {*each.disabled_user_ids}
        for each in packages
    )
