"""The `package` process."""

from collections.abc import Sequence

from systemserver_protos.app_info_pb2 import UserApps
from systemserver_protos.common_pb2 import UserId, UserKey
from systemserver_protos.package_pb2 import PackageInfo, PackageList, StoppedState
from systemserver_protos.package_rpc import PackageManagerServicer
from systemserver_services.api import (
    USER_ALL,
    Config,
    Context,
    RemovedSerials,
    Service,
    UnsupportedOperationError,
    current_caller,
)
from systemserver_services.api.file_server import FileServer
from systemserver_services.api.restriction_keys import require_shell_access
from systemserver_services.package import restrictions_file
from systemserver_services.package.catalog import system_image
from systemserver_services.package.restrictions_file import PackageState


class PackageManagerService(Service, PackageManagerServicer):
    log_tag = "PackageManager"
    more_interfaces = (FileServer,)

    def __init__(self, ctx: Context, config: Config) -> None:
        super().__init__(ctx, config)
        self._packages = system_image(config.system_packages)
        self._states = restrictions_file.read_all(ctx.disk)
        self._removed = RemovedSerials(ctx)
        # The serials of the users made in this epoch. Only they can have had a forerunner in it.
        self._serials_journal = ctx.journal("serials", dict[int, int])
        self._serials = self._serials_journal.load() or {}

    async def on_start(self) -> None:
        self.ctx.binder.serve(FileServer(self.ctx))

    def create_new_user(self, request: UserKey) -> None:
        self._removed.refuse(request.serial)
        self._serials[request.user_id] = request.serial
        self._serials_journal.save(self._serials)
        # An imported user brings its own.
        if request.user_id in self._states:
            return
        installed = PackageState(first_install_ms=self.ctx.clock.wall_ms())
        states = dict.fromkeys(self._packages, installed)
        restrictions_file.write(self.ctx.disk, request.user_id, states)
        self._states[request.user_id] = states

    def clean_up_user(self, request: UserKey) -> None:
        self._removed.add(request.serial)
        if self._serials.get(request.user_id, request.serial) == request.serial:
            self.ctx.disk.remove(restrictions_file.path_of(request.user_id))
            self._states.pop(request.user_id, None)

    def get_user_apps(self, request: UserKey) -> UserApps:
        return UserApps(user_id=request.user_id, serial=request.serial)

    def set_package_stopped(self, request: StoppedState) -> None:
        raise UnsupportedOperationError("no package has components yet")

    async def get_installed_packages(self, request: UserId) -> PackageList:
        await require_shell_access(self.peers.restrictions, request.user_id)
        identity = current_caller().identity
        if request.user_id != identity.user_id:
            identity.require("INTERACT_ACROSS_USERS", "listing another user's packages")
        asked = [user_id for user_id in self._states if request.user_id in (USER_ALL, user_id)]
        packages = [
            PackageInfo(name=name, app_id=package.app_id, path=package.path, user_ids=user_ids)
            for name, package in self._packages.items()
            if (user_ids := sorted(each for each in asked if self._is_installed(name, each)))
        ]
        return PackageList(packages=packages)

    async def dump(self, args: Sequence[str]) -> str:
        lines = ["Packages:"]
        for name, package in self._packages.items():
            lines += [f"  Package [{name}]:", f"    appId={package.app_id}"]
            lines.append(f"    codePath={package.path}")
            for user_id in sorted(self._states):
                installed = str(self._is_installed(name, user_id)).lower()
                lines.append(f"    User {user_id}: installed={installed}")
        return "\n".join(lines) + "\n"

    def _is_installed(self, name: str, user_id: int) -> bool:
        # As on Android, a package that the user's file does not mention is installed.
        return self._states[user_id].get(name, PackageState()).installed
