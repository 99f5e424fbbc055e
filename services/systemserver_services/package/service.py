"""The `package` process."""

from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from functools import partial

from systemserver_binder.identity import app_process_name
from systemserver_protos.app_info_pb2 import UserApps, UserPackage
from systemserver_protos.common_pb2 import UserKey
from systemserver_protos.package_pb2 import (
    AllowlistProblems,
    AllowlistQuery,
    DeviceAdminApp,
    DeviceAdminQuery,
    EnabledSetting,
    InstalledPackage,
    InstallRequest,
    NewPackageUser,
    PackageFilter,
    PackageList,
    PackageSwitch,
    PermissionAnswer,
    PermissionQuery,
    StoppedState,
    UninstallRequest,
    UserPackageState,
)
from systemserver_protos.package_rpc import PackageManagerServicer
from systemserver_services.api import (
    BootPhase,
    Config,
    Context,
    RemovedSerials,
    Service,
    SystemServerError,
    current_caller,
    repeat,
)
from systemserver_services.api.file_server import FileServer
from systemserver_services.package import admins, queries
from systemserver_services.package.adjuster import Adjuster
from systemserver_services.package.allowlist import Mode
from systemserver_services.package.dump import dump
from systemserver_services.package.epoch import UserFacts
from systemserver_services.package.installer import Installer
from systemserver_services.package.intents.forwarding import forget_targets
from systemserver_services.package.intents.groups import Groups
from systemserver_services.package.intents.launcher import CrossProfile, Launcher
from systemserver_services.package.intents.resolver import Resolver
from systemserver_services.package.parts import Parts
from systemserver_services.package.scanning import scan
from systemserver_services.package.state import ABSENT, EnabledState, preinstalled
from systemserver_services.package.uninstaller import Uninstaller


class PackageManagerService(Service, PackageManagerServicer):
    log_tag = "PackageManager"
    more_interfaces = (FileServer, Resolver, Launcher, CrossProfile)

    def __init__(self, ctx: Context, config: Config) -> None:
        super().__init__(ctx, config)
        self._parts = Parts(ctx, config, self.peers)
        self._store = self._parts.store
        self._epoch = self._parts.epoch
        self._installer = Installer(self._parts)
        self._uninstaller = Uninstaller(self._parts)
        self._adjuster = Adjuster(self._parts)
        self._removed = RemovedSerials(ctx)

    async def on_start(self) -> None:
        self._parts.changes.recover()
        self._parts.publisher.recover()
        self._store.tidy()
        self.ctx.binder.serve(FileServer(self.ctx))
        apps, groups = self._parts.apps, Groups(self.ctx, self.config, self.peers)
        self.ctx.binder.serve(Resolver(apps, groups, self.peers, self._removed))
        self.ctx.binder.serve(Launcher(apps, groups, self.peers))
        self.ctx.binder.serve(CrossProfile(apps, groups, self.peers))

    async def on_boot_phase(self, phase: BootPhase) -> None:
        # `user` has started, and makes the first user when this phase reaches it.
        if phase == BootPhase.LOCK_SETTINGS_READY and not self._epoch.state.has_scanned:
            await repeat(self.ctx, "scanning the system image", self._scan, after=SystemServerError)
            self._log_allowlist_problems()
            self._log_dormant_packages()
        if phase == BootPhase.BOOT_COMPLETED:
            self._uninstaller.remove_unused_soon()

    def create_new_user(self, request: NewPackageUser) -> None:
        self._removed.refuse(request.serial)
        # An imported user brings its own.
        if request.user_id not in self._store.users:
            allows = partial(self._parts.allowlist.allows, user_type=request.type)
            now_ms = self.ctx.clock.wall_ms()
            states = {
                name: preinstalled(allows(each.manifest), now_ms) if each.record.system else ABSENT
                for name, each in self._store.catalog.items()
            }
            self._store.add_user(request.user_id, states)
        self._epoch.state.users[request.user_id] = UserFacts(request.serial, request.type)
        self._epoch.save()

    def clean_up_user(self, request: UserKey) -> None:
        self._removed.add(request.serial)
        user_id, state = request.user_id, self._epoch.state
        if user_id in state.users and state.users[user_id].serial != request.serial:
            return
        state.users.pop(user_id, None)
        state.generations.pop(user_id, None)
        self._epoch.save()
        self._parts.publisher.forget(user_id)
        self._parts.apps.forget(user_id)
        self._store.remove_user(user_id)
        self._uninstaller.remove_unused_soon()
        forget_targets(self._parts.apps, sorted(self._store.users), lambda each: each == user_id)

    async def get_user_apps(self, request: UserKey) -> UserApps:
        return await self._parts.publisher.list_for_start(request.user_id, request.serial)

    async def set_package_stopped(self, request: StoppedState) -> None:
        async with self._parts.changes.turn():
            self._adjuster.set_stopped(request)

    async def get_installed_packages(self, request: PackageFilter) -> PackageList:
        await self._check_reader(request.user_id, "listing another user's packages")
        return queries.list_packages(self._store, request)

    async def get_package_state(self, request: UserPackage) -> UserPackageState:
        await self._check_reader(request.user_id, "asking about another user's package")
        self._store.require_user(request.user_id)
        package = self._parts.package(request.package)
        return queries.user_state(self._store, package, request.user_id)

    async def check_permission(self, request: PermissionQuery) -> PermissionAnswer:
        await self._check_reader(request.user_id, "asking about another user's package")
        return PermissionAnswer(granted=queries.holds(self._store, request))

    async def find_device_admin(self, request: DeviceAdminQuery) -> DeviceAdminApp:
        async with self._parts.changes.turn():
            return DeviceAdminApp(uid=admins.admin_uid(self._parts, request))

    async def install_package(self, request: InstallRequest) -> InstalledPackage:
        await self._parts.check_access(request.user_id, "installing for another user")
        return InstalledPackage(name=await self._installer.install(request))

    async def install_existing_package(self, request: UserPackage) -> None:
        await self._parts.check_access(request.user_id, "installing for another user")
        await self._installer.install_existing(request)

    async def uninstall_package(self, request: UninstallRequest) -> None:
        await self._parts.check_access(request.user_id, "uninstalling for another user")
        await self._uninstaller.uninstall(request)

    async def clear_application_user_data(self, request: UserPackage) -> None:
        async with self._adjusting(request.user_id) as adjuster:
            await admins.refuse_owner(self._parts, "clear", request.package, request.user_id)
            await adjuster.clear_data(request)

    async def set_enabled_setting(self, request: EnabledSetting) -> None:
        async with self._adjusting(request.user_id) as adjuster:
            # An owner may still turn its own components off.
            own_process = app_process_name(request.package, request.user_id)
            is_its_own = request.component and current_caller().identity.process == own_process
            if request.state > EnabledState.ENABLED and not is_its_own:
                await admins.refuse_owner(self._parts, "disable", request.package, request.user_id)
            adjuster.set_enabled(request)

    async def set_package_hidden(self, request: PackageSwitch) -> None:
        async with self._adjusting(request.user_id) as adjuster:
            if request.on:
                await admins.refuse_owner(self._parts, "hide", request.package, request.user_id)
            adjuster.set_hidden(request)

    async def set_package_suspended(self, request: PackageSwitch) -> None:
        async with self._adjusting(request.user_id) as adjuster:
            if request.on:
                await admins.refuse_owner(self._parts, "suspend", request.package, request.user_id)
            adjuster.set_suspended(request)

    async def grant_runtime_permission(self, request: PermissionQuery) -> None:
        async with self._adjusting(request.user_id) as adjuster:
            adjuster.set_granted(request, True)

    async def revoke_runtime_permission(self, request: PermissionQuery) -> None:
        async with self._adjusting(request.user_id) as adjuster:
            adjuster.set_granted(request, False)

    def get_allowlist_problems(self, request: AllowlistQuery) -> AllowlistProblems:
        allowlist = self._parts.allowlist
        mode = Mode(request.mode) if request.HasField("mode") else allowlist.mode
        return queries.allowlist_problems(self._store, allowlist, mode)

    async def dump(self, args: Sequence[str]) -> str:
        return dump(self._store, args)

    async def _scan(self) -> None:
        found = await self.peers.user.get_users(include_partial=True, include_pre_created=True)
        users = [user for user in found.users if user.id in self._store.users]
        types, now_ms = {user.id: user.type for user in users}, self.ctx.clock.wall_ms()
        fingerprint = self.config.build_fingerprint
        installed = [name for name, each in self._store.catalog.items() if each.record.revision]
        self._store.commit(scan(self._store, self._parts.allowlist, types, fingerprint, now_ms))
        self._store.tidy()
        for name in (each for each in installed if each in self._store.image):
            self.ctx.log.warning(
                f"The image's {name} replaces the installed one, whose data is erased"
            )
        self._epoch.state.users.update({u.id: UserFacts(u.serial, u.type) for u in users})
        # An imported file may still lead to a user that is no more.
        known = {user.id for user in found.users}
        forget_targets(self._parts.apps, sorted(self._store.users), lambda each: each not in known)
        self._epoch.state.has_scanned = True
        self._epoch.save()

    def _log_allowlist_problems(self) -> None:
        allowlist = self._parts.allowlist
        for name in allowlist.unknown_types:
            self.ctx.log.warning(f"The allowlist names the unknown user type {name}")
        if Mode.LOG in allowlist.mode:
            problems = queries.allowlist_problems(self._store, allowlist, allowlist.mode)
            for problem in (*problems.errors, *problems.warnings):
                self.ctx.log.warning(problem)

    def _log_dormant_packages(self) -> None:
        for name in self._store.dormant():
            self.ctx.log.warning(
                f"{name} is no longer in `apps` or `system_packages`; its data is kept"
            )

    async def _check_reader(self, user_id: int, action: str) -> None:
        await self._parts.check_access(user_id, action, "INTERACT_ACROSS_USERS")

    @asynccontextmanager
    async def _adjusting(self, user_id: int) -> AsyncIterator[Adjuster]:
        await self._parts.check_access(user_id, "changing another user's package")
        async with self._parts.changes.turn():
            yield self._adjuster
