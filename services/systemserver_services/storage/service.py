"""The `storage` process."""

from collections.abc import Sequence

from google.protobuf.empty_pb2 import Empty

from systemserver_protos.common_pb2 import UserKey
from systemserver_protos.storage_pb2 import (
    AREA_CE,
    Area,
    FileContent,
    PrepareRequest,
    ReadFileRequest,
    StorageState,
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
from systemserver_services.storage.keys import Keyring


class StorageManagerService(Service, StorageManagerServicer):
    log_tag = "StorageManagerService"

    def __init__(self, ctx: Context, config: Config) -> None:
        super().__init__(ctx, config)
        self._keys = Keyring(ctx)
        self._removed = RemovedSerials(ctx)
        # Whose CE storage is open, but never the keys themselves.
        self._unlocked_journal = ctx.journal("unlocked", list[int])
        for user_id in self._unlocked_journal.load() or []:
            if user_id in self._keys.serials:
                self._keys.unlock(user_id)
        self._record_unlocked()

    async def on_user_unlocking(self, user: UserKey) -> None:
        await self._set_ce_available(user.user_id, "true")

    async def on_user_stopped(self, user: UserKey) -> None:
        await self._set_ce_available(user.user_id, "")

    def create_user_storage_keys(self, request: UserKey) -> None:
        self._removed.refuse(request.serial)
        if self._keys.serials.get(request.user_id) != request.serial:
            self._keys.create(request.user_id, request.serial)
            self._record_unlocked()

    async def destroy_user_storage_keys(self, request: UserKey) -> None:
        self._removed.add(request.serial)
        if not self._has_an_heir(request):
            self._keys.destroy(request.user_id)
            self._record_unlocked()
            # A framework restart ends a user's life without OnUserStopped.
            await self._set_ce_available(request.user_id, "")

    def unlock_ce_storage(self, request: UserKey) -> None:
        self._keys.require(request.user_id, request.serial)
        if request.user_id not in self._keys.ce_keys:
            self._keys.unlock(request.user_id)
            self._record_unlocked()

    def lock_ce_storage(self, request: UserKey) -> None:
        if self._keys.serials.get(request.user_id) == request.serial:
            self._keys.lock(request.user_id)
            self._record_unlocked()

    def prepare_user_storage(self, request: PrepareRequest) -> None:
        self._keys.require(request.user_id, request.serial)
        directories = layout.directories(request.area, request.user_id)
        self._key(request.area, request.user_id)
        self.ctx.disk.make_directories(*directories)

    def destroy_user_storage(self, request: UserKey) -> None:
        if not self._has_an_heir(request):
            self.ctx.disk.remove(*(f"{root}/{request.user_id}" for root in layout.ALL_ROOTS))

    def get_storage_state(self, request: Empty) -> StorageState:
        names = {name for root in layout.ALL_ROOTS for name in self.ctx.disk.list(root)}
        keys = sorted(self._keys.serials.items())
        return StorageState(
            keys=[UserKey(user_id=user_id, serial=serial) for user_id, serial in keys],
            unlocked_user_ids=sorted(self._keys.ce_keys),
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
        return (
            f"Users with keys: {sorted(self._keys.serials)}\n"
            f"CE unlocked users: {sorted(self._keys.ce_keys)}\n"
        )

    def _has_an_heir(self, user: UserKey) -> bool:
        """Whether the id has gone to another user, whom a late step must not harm."""
        return self._keys.serials.get(user.user_id, user.serial) != user.serial

    def _key(self, area: Area, user_id: int) -> bytes:
        if user_id not in self._keys.serials:
            raise IllegalArgumentError(f"user {user_id} does not exist")
        if area != AREA_CE:
            return self._keys.de_keys[user_id]
        if user_id not in self._keys.ce_keys:
            raise IllegalStateError(f"the CE storage of user {user_id} is locked")
        return self._keys.ce_keys[user_id]

    def _record_unlocked(self) -> None:
        unlocked = sorted(self._keys.ce_keys)
        self._unlocked_journal.save(unlocked)
        self.ctx.trace.emit("ce_keys", unlocked=unlocked)

    async def _set_ce_available(self, user_id: int, value: str) -> None:
        await self.peers.supervisor.set_property(
            name=f"sys.user.{user_id}.ce_available", value=value
        )
