"""vold's keys: wrapped on disk, and in the clear only in this process's memory."""

from msgspec.structs import replace

from systemserver_services.api import Context, DamagedFileError, IllegalArgumentError
from systemserver_services.api.formats.json_files import Versioned, read_json, write_json
from systemserver_services.api.users import CredentialType
from systemserver_services.storage import protectors
from systemserver_services.storage.cipher import KEY_BYTES, derive, seal, unseal
from systemserver_services.storage.protectors import OwnProtector, Protector, UnifiedProtector

KEYS_DIRECTORY = "data/misc/vold/user_keys"
# Stands in for the key that a device keeps in its secure hardware.
DEVICE_KEY_PATH = "data/misc/vold/device_key"


class KeyFile(Versioned, frozen=True):
    """All of one user's keys, so that any change to them is one write."""

    serial: int
    # The supervisor's secret stands in for the device's key, so a reboot makes the file useless.
    ephemeral: bool
    wrapped_de_key: bytes
    wrapped_ce_key: bytes
    protector: Protector
    public_key: bytes
    # The parent whose lock the user shares unless it has a credential of its own.
    parent_id: int | None
    lock_screen_disabled: bool = False


class Keyring:
    def __init__(self, ctx: Context) -> None:
        self._ctx = ctx
        self._device_key = ctx.disk.read(DEVICE_KEY_PATH)
        self.files: dict[int, KeyFile] = {}
        self.de_keys: dict[int, bytes] = {}
        self.ce_keys: dict[int, bytes] = {}
        # The ephemeral users whose keys went with an earlier boot.
        self.expired: set[int] = set()
        self._passwords: dict[int, bytes] = {}
        for name in ctx.disk.list(KEYS_DIRECTORY):
            if name.isdecimal():
                self._load(int(name))

    def serial_of(self, user_id: int) -> int | None:
        return self.files[user_id].serial if user_id in self.files else None

    def require(self, user_id: int, serial: int | None = None) -> KeyFile:
        if user_id not in self.files:
            raise IllegalArgumentError(f"user {user_id} does not exist")
        if serial not in (None, self.files[user_id].serial):
            raise IllegalArgumentError(f"there are no keys for user {user_id}, serial {serial}")
        return self.files[user_id]

    def own_credential(self, user_id: int) -> CredentialType:
        protector = self.files[user_id].protector
        return (
            protector.credential_type
            if isinstance(protector, OwnProtector)
            else CredentialType.NONE
        )

    def unified_parent(self, user_id: int) -> int | None:
        protector = self.files[user_id].protector
        return protector.parent_id if isinstance(protector, UnifiedProtector) else None

    def is_secure(self, user_id: int) -> bool:
        parent_id = self.unified_parent(user_id)
        if parent_id is None:
            return self.own_credential(user_id) is not CredentialType.NONE
        return parent_id not in self.files or self.is_secure(parent_id)

    def create(self, user_id: int, serial: int, is_ephemeral: bool, parent_id: int | None) -> None:
        """As on Android, a new user's CE storage is open."""
        random, root_key = self._ctx.random, self._root_key(is_ephemeral, may_create=True)
        de_key, ce_key, password = (random.randbytes(KEY_BYTES) for _ in range(3))
        file = KeyFile(
            serial,
            is_ephemeral,
            seal(root_key, de_key, f"de:{user_id}:{serial}", random),
            seal(derive(password, "ce"), ce_key, f"ce:{user_id}:{serial}", random),
            self._protector(password, root_key, parent_id, CredentialType.NONE, ""),
            protectors.public_key_of(password),
            parent_id,
        )
        self._store(user_id, file)
        self.de_keys[user_id] = de_key
        self.expired.discard(user_id)
        self.unlock(user_id, password)

    def destroy(self, user_id: int) -> None:
        for loaded in (self.files, self.de_keys, self.ce_keys, self._passwords):
            loaded.pop(user_id, None)
        self._ctx.disk.remove(_path(user_id))
        self.expired.discard(user_id)

    def password_of(self, user_id: int, credential: str | None = None) -> bytes | None:
        """The synthetic password, or None if a credential is needed, or this one is wrong."""
        file = self.files[user_id]
        protector, root_key = file.protector, self._root_key(file.ephemeral)
        if isinstance(protector, UnifiedProtector):
            parents = self._parent_password(protector.parent_id)
            return None if parents is None else self.password_by_parent(user_id, parents)
        if protector.credential_type is CredentialType.NONE:
            return _undamaged(user_id, protectors.unwrap(protector, root_key, ""))
        return None if credential is None else protectors.unwrap(protector, root_key, credential)

    def password_by_parent(self, user_id: int, parent_password: bytes) -> bytes:
        protector = self.files[user_id].protector
        assert isinstance(protector, UnifiedProtector)
        return _undamaged(user_id, protectors.unwrap_as_parent(protector, parent_password))

    def unlock(self, user_id: int, password: bytes) -> None:
        file = self.files[user_id]
        key = unseal(derive(password, "ce"), file.wrapped_ce_key, f"ce:{user_id}:{file.serial}")
        if key is None:
            raise DamagedFileError(_path(user_id), "its CE key does not unwrap")
        self.ce_keys[user_id], self._passwords[user_id] = key, password

    def unlock_if_possible(self, user_id: int) -> None:
        if user_id not in self.ce_keys and (password := self.password_of(user_id)) is not None:
            self.unlock(user_id, password)

    def lock(self, user_id: int) -> None:
        self.ce_keys.pop(user_id, None)
        self._passwords.pop(user_id, None)

    def set_credential(
        self, user_id: int, password: bytes, kind: CredentialType, credential: str
    ) -> None:
        file = self.files[user_id]
        root_key = self._root_key(file.ephemeral)
        protector = self._protector(password, root_key, file.parent_id, kind, credential)
        self._store(user_id, replace(file, protector=protector))

    def set_lock_screen_disabled(self, user_id: int, is_disabled: bool) -> None:
        self._store(user_id, replace(self.require(user_id), lock_screen_disabled=is_disabled))

    def _parent_password(self, parent_id: int) -> bytes | None:
        if parent_id not in self.files:
            return None
        return self._passwords.get(parent_id) or self.password_of(parent_id)

    def _protector(
        self,
        password: bytes,
        root_key: bytes,
        parent_id: int | None,
        kind: CredentialType,
        credential: str,
    ) -> Protector:
        random = self._ctx.random
        if parent_id is None or kind is not CredentialType.NONE:
            return protectors.protect(password, root_key, kind, credential, random)
        parent_key = self.require(parent_id).public_key
        return protectors.protect_for_parent(password, parent_id, parent_key, random)

    def _root_key(self, is_ephemeral: bool, *, may_create: bool = False) -> bytes:
        if is_ephemeral:
            return self._ctx.boot_secret
        if self._device_key is None and may_create:
            device_key = self._ctx.random.randbytes(KEY_BYTES)
            self._ctx.disk.write(DEVICE_KEY_PATH, device_key)
            self._device_key = device_key
        return self._device_key or b""

    def _store(self, user_id: int, file: KeyFile) -> None:
        write_json(self._ctx.disk, _path(user_id), file)
        self.files[user_id] = file

    def _load(self, user_id: int) -> None:
        file = read_json(self._ctx.disk, _path(user_id), KeyFile)
        if file is None:
            return
        label = f"de:{user_id}:{file.serial}"
        if key := unseal(self._root_key(file.ephemeral), file.wrapped_de_key, label):
            self.files[user_id], self.de_keys[user_id] = file, key
        elif file.ephemeral:
            self.expired.add(user_id)
        else:
            raise DamagedFileError(_path(user_id), f"/{DEVICE_KEY_PATH} does not unwrap it")


def _path(user_id: int) -> str:
    return f"{KEYS_DIRECTORY}/{user_id}"


def _undamaged(user_id: int, password: bytes | None) -> bytes:
    if password is None:
        raise DamagedFileError(_path(user_id), "its synthetic password does not unwrap")
    return password
