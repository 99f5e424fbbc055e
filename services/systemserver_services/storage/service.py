"""The `storage` process."""

from collections.abc import Sequence

from google.protobuf.empty_pb2 import Empty

from systemserver_protos.common_pb2 import UserKey
from systemserver_protos.storage_pb2 import (
    AREA_CE,
    Area,
    CeState,
    FileContent,
    NewKeys,
    PrepareRequest,
    ReadFileRequest,
    StorageState,
    UserAppData,
    WriteFileRequest,
)
from systemserver_protos.storage_rpc import StorageManagerServicer
from systemserver_services.api import (
    Config,
    Context,
    DamagedFileError,
    IllegalArgumentError,
    IllegalStateError,
    RemovedSerials,
    Service,
)
from systemserver_services.storage import layout
from systemserver_services.storage.cipher import seal, unseal
from systemserver_services.storage.files import StorageFiles
from systemserver_services.storage.keys import Keyring
from systemserver_services.storage.keystore import Keystore
from systemserver_services.storage.lock_settings import LockSettings
from systemserver_services.storage.open_users import OpenUsers


class StorageManagerService(Service, StorageManagerServicer):
    log_tag = "StorageManagerService"
    more_interfaces = (Keystore, LockSettings, StorageFiles)

    def __init__(self, ctx: Context, config: Config) -> None:
        super().__init__(ctx, config)
        self._keys = Keyring(ctx)
        self._removed = RemovedSerials(ctx)
        self._open_users = OpenUsers(ctx, self._keys)
        self._locks = LockSettings(ctx, config, self.peers, self._keys, self._open_users)

    async def on_start(self) -> None:
        self.ctx.binder.serve(self._locks)
        self.ctx.binder.serve(Keystore(self.ctx, self._keys))
        self.ctx.binder.serve(StorageFiles(self.ctx, self._keys))
        for user_id in self._open_users.lost:
            await self._set_ce_available(user_id, "")

    async def on_user_unlocking(self, user: UserKey) -> None:
        await self._set_ce_available(user.user_id, "true")

    async def on_user_stopped(self, user: UserKey) -> None:
        self._open_users.release(user.user_id)
        await self._set_ce_available(user.user_id, "")

    def create_user_storage_keys(self, request: NewKeys) -> None:
        self._removed.refuse(request.serial)
        user_id = request.user_id
        if self._keys.serial_of(user_id) == request.serial:
            return
        if user_id in self._keys.expired:
            self._locks.gatekeeper.forget(user_id)
            self._remove_directories(user_id)
        parent_id = request.shares_lock_with if request.HasField("shares_lock_with") else None
        self._keys.create(user_id, request.serial, request.ephemeral, parent_id)
        self._open_users.record()

    async def destroy_user_storage_keys(self, request: UserKey) -> None:
        self._removed.add(request.serial)
        if not self._has_an_heir(request):
            self._locks.gatekeeper.forget(request.user_id)
            self._keys.destroy(request.user_id)
            self._open_users.record()
            # A framework restart ends a user's life without OnUserStopped.
            await self._set_ce_available(request.user_id, "")

    def unlock_ce_storage(self, request: UserKey) -> CeState:
        self._keys.require(request.user_id, request.serial)
        return CeState(open=self._open_users.claim(request.user_id))

    def lock_ce_storage(self, request: UserKey) -> None:
        if self._keys.serial_of(request.user_id) == request.serial:
            self._open_users.close(request.user_id)

    def prepare_user_storage(self, request: PrepareRequest) -> None:
        self._keys.require(request.user_id, request.serial)
        directories = layout.directories(request.area, request.user_id)
        self._key(request.area, request.user_id)
        if request.area == AREA_CE:
            directories += [f"data/media/{request.user_id}/{name}" for name in layout.MEDIA_FOLDERS]
        self.ctx.disk.make_directories(*directories)

    def destroy_user_storage(self, request: UserKey) -> None:
        if not self._has_an_heir(request):
            self._remove_directories(request.user_id)

    def reconcile_app_data(self, request: UserAppData) -> None:
        self._keys.require(request.user_id, request.serial)

    def get_storage_state(self, request: Empty) -> StorageState:
        names = {name for root in layout.ALL_ROOTS for name in self.ctx.disk.list(root)}
        keys = sorted(self._keys.files.items())
        return StorageState(
            keys=[UserKey(user_id=user_id, serial=file.serial) for user_id, file in keys],
            unlocked_user_ids=sorted(self._keys.ce_keys),
            claimed_user_ids=sorted(self._open_users.claimed),
            directory_user_ids=sorted(int(name) for name in names if name.isdecimal()),
        )

    def write_file(self, request: WriteFileRequest) -> None:
        path = layout.file_path(request.area, request.user_id, request.path)
        key = self._key(request.area, request.user_id)
        self.ctx.disk.write(path, seal(key, request.content, path, self.ctx.random))

    def read_file(self, request: ReadFileRequest) -> FileContent:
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
            *self._locks.dump(),
        ]
        return "".join(f"{line}\n" for line in lines)

    def _has_an_heir(self, user: UserKey) -> bool:
        """Whether the id has gone to another user, whom a late step must not harm."""
        return self._keys.serial_of(user.user_id) not in (None, user.serial)

    def _key(self, area: Area, user_id: int) -> bytes:
        self._keys.require(user_id)
        if area != AREA_CE:
            return self._keys.de_keys[user_id]
        if user_id not in self._keys.ce_keys:
            raise IllegalStateError(f"the CE storage of user {user_id} is locked")
        return self._keys.ce_keys[user_id]

    def _remove_directories(self, user_id: int) -> None:
        self.ctx.disk.remove(*(f"{root}/{user_id}" for root in layout.ALL_ROOTS))

    async def _set_ce_available(self, user_id: int, value: str) -> None:
        await self.peers.supervisor.set_property(
            name=f"sys.user.{user_id}.ce_available", value=value
        )
