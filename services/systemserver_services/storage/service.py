"""The `storage` process."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from google.protobuf.empty_pb2 import Empty

from systemserver_protos.common_pb2 import UserKey
from systemserver_protos.storage_pb2 import (
    AREA_CE,
    AREA_DE,
    Area,
    CeState,
    DiskChoice,
    FileContent,
    NewKeys,
    PrepareRequest,
    ReadFileRequest,
    StorageState,
    UserAppData,
    VirtualDisk,
    VolumeChoice,
    VolumeInfo,
    VolumeList,
    WriteFileRequest,
)
from systemserver_protos.storage_rpc import StorageManagerServicer
from systemserver_services.api import (
    BootPhase,
    Config,
    Context,
    DamagedFileError,
    DiskError,
    IllegalArgumentError,
    IllegalStateError,
    RemovedSerials,
    SecurityError,
    Service,
    SystemServerError,
    current_caller,
    paths,
    repeat,
)
from systemserver_services.api.file_server import sees_all_files
from systemserver_services.storage import layout
from systemserver_services.storage.app_data import AppRecords
from systemserver_services.storage.cipher import seal, unseal
from systemserver_services.storage.directories import UserDirectories
from systemserver_services.storage.files import StorageFiles
from systemserver_services.storage.keys import Keyring
from systemserver_services.storage.keystore import Keystore
from systemserver_services.storage.lock_settings import LockSettings
from systemserver_services.storage.mounts import Mounts
from systemserver_services.storage.open_users import OpenUsers
from systemserver_services.storage.volumes import AdoptedVolume, Volumes


class StorageManagerService(Service, StorageManagerServicer):
    log_tag = "StorageManagerService"
    more_interfaces = (Keystore, LockSettings, StorageFiles)

    def __init__(self, ctx: Context, config: Config) -> None:
        super().__init__(ctx, config)
        self._keys = Keyring(ctx)
        self._removed = RemovedSerials(ctx)
        self._open_users = OpenUsers(ctx, self._keys)
        self._locks = LockSettings(ctx, config, self.peers, self._keys, self._open_users)
        self._mounts = Mounts(ctx, self._open_users)
        self._volumes = Volumes(ctx)
        self._directories = UserDirectories(ctx, self._volumes)
        self._apps = AppRecords(ctx, self._volumes)
        self._has_reconciled = ctx.journal("reconciled", bool)
        self._phase = BootPhase.WAIT_FOR_DEFAULT_DISPLAY

    async def on_start(self) -> None:
        self.ctx.binder.serve(self._locks)
        self.ctx.binder.serve(Keystore(self.ctx, self._keys, self._apps))
        self.ctx.binder.serve(
            StorageFiles(self.ctx, self._keys, self._apps, self._mounts, self._volumes)
        )
        with self._warning_if_it_fails("erase forgotten volumes"):
            self._volumes.erase_forgotten()
        for user_id in self._open_users.lost:
            await self._set_ce_available(user_id, "")

    async def on_boot_phase(self, phase: BootPhase) -> None:
        if phase < self._phase:
            # The framework has restarted around this process, and its users ended unannounced.
            self._mounts.stop_all()
            self._has_reconciled.save(False)
        self._phase = phase
        if phase is BootPhase.SYSTEM_SERVICES_READY and not self._has_reconciled.load():
            await self._reconcile_users()
            self._has_reconciled.save(True)

    async def on_user_starting(self, user: UserKey) -> None:
        self._mounts.start(user.user_id)

    async def on_user_unlocking(self, user: UserKey) -> None:
        await self._set_ce_available(user.user_id, "true")

    async def on_user_stopped(self, user: UserKey) -> None:
        self._open_users.release(user.user_id)
        self._mounts.stop(user.user_id)
        await self._set_ce_available(user.user_id, "")

    def create_user_storage_keys(self, request: NewKeys) -> None:
        self._removed.refuse(request.serial)
        user_id = request.user_id
        if self._keys.serial_of(user_id) == request.serial:
            return
        # Whatever is here was another user's, or is under keys that went with the last boot.
        if self._locks.gatekeeper.failures(user_id):
            self._locks.gatekeeper.forget(user_id)
        if self._directories.has_any(user_id):
            self._destroy_directories(user_id)
        parent_id = request.shares_lock_with if request.HasField("shares_lock_with") else None
        self._keys.create(user_id, request.serial, request.ephemeral, parent_id)
        self._open_users.record()

    async def destroy_user_storage_keys(self, request: UserKey) -> None:
        self._removed.add(request.serial)
        if not self._is_id_reused(request):
            self._destroy_keys(request.user_id)
            # A framework restart ends a user's life without OnUserStopped.
            await self._set_ce_available(request.user_id, "")

    def unlock_ce_storage(self, request: UserKey) -> CeState:
        self._keys.require(request.user_id, request.serial)
        return CeState(open=self._open_users.claim(request.user_id))

    def lock_ce_storage(self, request: UserKey) -> None:
        if self._keys.serial_of(request.user_id) == request.serial:
            self._open_users.close(request.user_id)

    def prepare_user_storage(self, request: PrepareRequest) -> None:
        user_id, area = request.user_id, request.area
        self._keys.require(user_id, request.serial)
        self._key(area, user_id)
        if area == AREA_CE:
            shares_media = request.HasField("shares_media_with")
            self._mounts.mount(user_id, request.shares_media_with if shares_media else user_id)
        self._directories.prepare(user_id, request.serial, area, may_wipe=request.never_logged_in)

    def destroy_user_storage(self, request: UserKey) -> None:
        if not self._is_id_reused(request):
            self._destroy_directories(request.user_id)

    def reconcile_app_data(self, request: UserAppData) -> None:
        _require_own_user(request.user_id)
        self._removed.refuse(request.serial)
        self._keys.require(request.user_id, request.serial)
        self._apps.reconcile(request.user_id, request.apps)

    def get_storage_state(self, request: Empty) -> StorageState:
        keys = sorted(self._keys.files.items())
        return StorageState(
            keys=[UserKey(user_id=user_id, serial=file.serial) for user_id, file in keys],
            unlocked_user_ids=sorted(self._keys.ce_keys),
            claimed_user_ids=sorted(self._open_users.claimed),
            directory_user_ids=self._directories.user_ids(),
            mounted_user_ids=self._mounts.mounted,
        )

    def get_volumes(self, request: Empty) -> VolumeList:
        internal = VolumeInfo(id="private", type="private", path=f"/{layout.INTERNAL}")
        emulated = (
            VolumeInfo(
                id=f"emulated;{id_}", type="emulated", path=f"{paths.EMULATED_DIRECTORY}/{id_}"
            )
            for id_ in self._mounts.mounted
        )
        volumes = [internal, *map(_volume_info, self._volumes.adopted), *emulated]
        return VolumeList(volumes=volumes, disk_ids=self._volumes.disk_ids)

    def adopt_volume(self, request: DiskChoice) -> VolumeInfo:
        volume = self._volumes.adopt(request.disk_id)
        for user_id, file in sorted(self._keys.files.items()):
            with self._warning_if_it_fails(f"prepare storage for user {user_id}"):
                self._directories.prepare(user_id, file.serial, AREA_DE)
                if user_id in self._mounts.mounted:
                    self._directories.prepare(user_id, file.serial, AREA_CE)
        return _volume_info(volume)

    def forget_volume(self, request: VolumeChoice) -> None:
        self._volumes.forget(request.uuid)

    def set_virtual_disk(self, request: VirtualDisk) -> None:
        self._volumes.set_virtual_disk(request.present)

    def write_file(self, request: WriteFileRequest) -> None:
        _require_own_user(request.user_id)
        path = layout.file_path(request.area, request.user_id, request.path)
        key = self._key(request.area, request.user_id)
        self.ctx.disk.write(path, seal(key, request.content, path, self.ctx.random))

    def read_file(self, request: ReadFileRequest) -> FileContent:
        _require_own_user(request.user_id)
        path = layout.file_path(request.area, request.user_id, request.path)
        key = self._key(request.area, request.user_id)
        sealed = self.ctx.disk.read(path)
        if sealed is None:
            raise IllegalArgumentError(f"/{path}: No such file or directory")
        content = unseal(key, sealed, path)
        if content is None:
            raise DamagedFileError(path, "the user's key does not decrypt it")
        return FileContent(content=content)

    async def dump(self, args: Sequence[str]) -> str:
        lines = [
            f"Users with keys: {sorted(self._keys.files)}",
            f"CE unlocked users: {sorted(self._keys.ce_keys)}",
            *(f"Volume {v.id} at {v.path}" for v in self.get_volumes(Empty()).volumes),
            *self._locks.dump(),
        ]
        return "".join(f"{line}\n" for line in lines)

    async def _reconcile_users(self) -> None:
        """Android's `reconcileUsers`. It looks before it asks, so a user made meanwhile is safe."""
        keys, found = self._keys, []
        with self._warning_if_it_fails("look for stray users"):
            found = sorted({*self._directories.user_ids(), *keys.files, *keys.expired})
        seen = {user_id: keys.serial_of(user_id) for user_id in found}
        ask = partial(self.peers.user.get_users, include_partial=True, include_pre_created=True)
        users = (await repeat(self.ctx, "reconciling users", ask, after=SystemServerError)).users
        serials = {user.id: user.serial for user in users}
        for user_id in (each for each in found if keys.serial_of(each) == seen[each]):
            with self._warning_if_it_fails(f"reconcile user {user_id}"):
                if user_id in serials:
                    self._directories.reconcile(user_id, serials[user_id])
                else:
                    self.ctx.log.warning(f"Destroying the storage of unknown user {user_id}")
                    self._destroy_keys(user_id)
                    self._destroy_directories(user_id)

    def _is_id_reused(self, user: UserKey) -> bool:
        """Whether the id has gone to another user, whom a late step must not harm."""
        return self._keys.serial_of(user.user_id) not in (None, user.serial)

    def _key(self, area: Area, user_id: int) -> bytes:
        self._keys.require(user_id)
        if area != AREA_CE:
            return self._keys.de_keys[user_id]
        if user_id not in self._keys.ce_keys:
            raise IllegalStateError(f"the CE storage of user {user_id} is locked")
        return self._keys.ce_keys[user_id]

    def _destroy_keys(self, user_id: int) -> None:
        self._locks.gatekeeper.forget(user_id)
        self._keys.destroy(user_id)
        self._open_users.record()
        self._mounts.stop(user_id)

    def _destroy_directories(self, user_id: int) -> None:
        self._apps.unload(user_id)
        self._directories.destroy(user_id)

    @contextmanager
    def _warning_if_it_fails(self, what: str) -> Iterator[None]:
        """For upkeep that a later start or boot does again, and that must not stop this one."""
        try:
            yield
        except DiskError as error:
            self.ctx.log.warning(f"Failed to {what}: {error}")

    async def _set_ce_available(self, user_id: int, value: str) -> None:
        await self.peers.supervisor.set_property(
            name=f"sys.user.{user_id}.ce_available", value=value
        )


def _require_own_user(user_id: int) -> None:
    caller = current_caller().identity
    if caller.user_id != user_id and not sees_all_files(caller):
        raise SecurityError(f"uid {caller.uid} may not touch the files of user {user_id}")


def _volume_info(volume: AdoptedVolume) -> VolumeInfo:
    return VolumeInfo(id=volume.id, type="private", uuid=volume.uuid, path=f"/{volume.directory}")
