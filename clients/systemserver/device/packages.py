"""`device.packages`: Android's PackageManager."""

import os
from dataclasses import dataclass

from systemserver.app_sources import read_installable
from systemserver.device.connection import Connection
from systemserver_services.api import USER_ALL, USER_SYSTEM
from systemserver_services.api.app_intents import split_component
from systemserver_services.package.state import EnabledState


@dataclass(frozen=True)
class Package:
    """An installed package."""

    name: str
    # Its uid in user N is N * 100000 + app_id.
    app_id: int
    path: str
    # The users, among those asked about, that have it.
    user_ids: tuple[int, ...]
    system: bool = True
    version_code: int = 0
    # Those of `user_ids` in which it is turned off.
    disabled_user_ids: tuple[int, ...] = ()


@dataclass(frozen=True)
class PackageState:
    """One user's state of a package."""

    installed: bool
    enabled: EnabledState
    hidden: bool
    suspended: bool
    stopped: bool
    # Those that were set so, whatever the manifest says.
    enabled_components: tuple[str, ...]
    disabled_components: tuple[str, ...]
    # All that it holds, by their full names.
    permissions: tuple[str, ...]


class Packages:
    """A change returns once it is stored, the processes that it ends are dead, and its broadcasts
    are queued. A refused install or uninstall is a `ServiceSpecificError` with Android's code."""

    def __init__(self, connection: Connection) -> None:
        self._service = connection.peers.package

    async def install(
        self,
        source: str | os.PathLike[str],
        *,
        user: int = USER_ALL,
        system: bool = False,
        name: str = "",
        grant_permissions: bool = False,
    ) -> str:
        """Installs or updates an app from its directory, its manifest's path or that text.

        Returns the package's name. With `system`, it is as if the app were on the image. `name`
        is for a manifest that has none, and `grant_permissions` grants the runtime ones.
        """
        manifest, name = read_installable(source, name)
        installed = await self._service.install_package(
            manifest=manifest,
            default_package=name,
            user_id=user,
            system=system,
            grant_permissions=grant_permissions,
        )
        return installed.name

    async def install_existing(self, package: str, *, user: int) -> None:
        """Gives a user a package that is on the device already."""
        await self._service.install_existing_package(user_id=user, package=package)

    async def uninstall(
        self, package: str, *, user: int = USER_ALL, keep_data: bool = False
    ) -> None:
        """Takes a package from one user, or by default from all."""
        await self._service.uninstall_package(user_id=user, package=package, keep_data=keep_data)

    async def clear(self, package: str, *, user: int = USER_SYSTEM) -> None:
        """Stops the app, and takes its files, keys and runtime permissions."""
        await self._service.clear_application_user_data(user_id=user, package=package)

    async def set_enabled(
        self,
        target: str,
        state: EnabledState | bool,
        *,
        user: int = USER_SYSTEM,
        dont_kill: bool = False,
    ) -> None:
        """Turns a package on or off, or a component such as "com.example/.Main"."""
        package, component = split_component(target) if "/" in target else (target, "")
        if isinstance(state, bool):
            state = EnabledState.ENABLED if state else EnabledState.DISABLED
        await self._service.set_enabled_setting(
            user_id=user, package=package, component=component, state=state, dont_kill=dont_kill
        )

    async def set_hidden(self, package: str, hidden: bool, *, user: int = USER_SYSTEM) -> None:
        await self._service.set_package_hidden(user_id=user, package=package, on=hidden)

    async def set_suspended(
        self, package: str, suspended: bool, *, user: int = USER_SYSTEM
    ) -> None:
        await self._service.set_package_suspended(user_id=user, package=package, on=suspended)

    async def grant(self, package: str, permission: str, *, user: int = USER_SYSTEM) -> None:
        """Grants a runtime permission."""
        grant = self._service.grant_runtime_permission
        await grant(user_id=user, package=package, permission=permission)

    async def revoke(self, package: str, permission: str, *, user: int = USER_SYSTEM) -> None:
        """Revokes a runtime permission."""
        revoke = self._service.revoke_runtime_permission
        await revoke(user_id=user, package=package, permission=permission)

    async def check_permission(
        self, package: str, permission: str, *, user: int = USER_SYSTEM
    ) -> bool:
        """Whether the package holds the permission in that user."""
        check = self._service.check_permission
        return (await check(user_id=user, package=package, permission=permission)).granted

    async def state(self, package: str, *, user: int = USER_SYSTEM) -> PackageState:
        found = await self._service.get_package_state(user_id=user, package=package)
        return PackageState(
            found.installed,
            EnabledState(found.enabled),
            found.hidden,
            found.suspended,
            found.stopped,
            tuple(found.enabled_components),
            tuple(found.disabled_components),
            tuple(found.permissions),
        )

    async def allowlist_problems(self, *, mode: int | None = None) -> dict[str, tuple[str, ...]]:
        """The preinstall allowlist's "errors" and "warnings", by default in the configured mode."""
        found = await self._service.get_allowlist_problems(mode=mode)
        return {"errors": tuple(found.errors), "warnings": tuple(found.warnings)}

    async def list(
        self, *, user: int = USER_ALL, include_uninstalled: bool = False
    ) -> list[Package]:
        """The packages that one user has, or by default any user."""
        found = await self._service.get_installed_packages(
            user_id=user, include_uninstalled=include_uninstalled
        )
        return [
            Package(
                each.name,
                each.app_id,
                each.path,
                tuple(each.user_ids),
                each.system,
                each.version_code,
                tuple(each.disabled_user_ids),
            )
            for each in found.packages
        ]
