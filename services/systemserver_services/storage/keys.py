"""vold's keys: wrapped on disk, and in the clear only in this process's memory."""

import msgspec

from systemserver_services.api import Context, DamagedFileError, IllegalArgumentError
from systemserver_services.storage.cipher import KEY_BYTES, seal, unseal

KEYS_DIRECTORY = "data/misc/vold/user_keys"
# Stands in for the key that a device keeps in its secure hardware.
DEVICE_KEY_PATH = "data/misc/vold/device_key"
KEY_FILE_VERSION = 1


class KeyFile(msgspec.Struct):
    version: int
    serial: int
    wrapped_key: bytes


class Keyring:
    def __init__(self, ctx: Context) -> None:
        self._ctx = ctx
        self._device_key = ctx.disk.read(DEVICE_KEY_PATH)
        self.serials: dict[int, int] = {}
        self.de_keys: dict[int, bytes] = {}
        self.ce_keys: dict[int, bytes] = {}
        for name in ctx.disk.list(f"{KEYS_DIRECTORY}/de"):
            if name.isdecimal():
                user_id = int(name)
                self.serials[user_id], self.de_keys[user_id] = self._load("de", user_id)

    def require(self, user_id: int, serial: int) -> None:
        if self.serials.get(user_id) != serial:
            raise IllegalArgumentError(f"there are no keys for user {user_id}, serial {serial}")

    def create(self, user_id: int, serial: int) -> None:
        # The DE file is written last and removed first, so a user that has it has both.
        ce_key = self._generate("ce", user_id, serial)
        self.de_keys[user_id] = self._generate("de", user_id, serial)
        self.ce_keys[user_id] = ce_key
        self.serials[user_id] = serial

    def destroy(self, user_id: int) -> None:
        for loaded in (self.serials, self.de_keys, self.ce_keys):
            loaded.pop(user_id, None)
        self._ctx.disk.remove(_path("de", user_id), _path("ce", user_id))

    def unlock(self, user_id: int) -> None:
        _, self.ce_keys[user_id] = self._load("ce", user_id)

    def lock(self, user_id: int) -> None:
        self.ce_keys.pop(user_id, None)

    def _generate(self, area: str, user_id: int, serial: int) -> bytes:
        random, disk = self._ctx.random, self._ctx.disk
        if self._device_key is None:
            device_key = random.randbytes(KEY_BYTES)
            disk.write(DEVICE_KEY_PATH, device_key)
            self._device_key = device_key
        key = random.randbytes(KEY_BYTES)
        wrapped = seal(self._device_key, key, f"{area}:{user_id}:{serial}", random)
        file = KeyFile(KEY_FILE_VERSION, serial, wrapped)
        disk.write(_path(area, user_id), msgspec.json.encode(file))
        return key

    def _load(self, area: str, user_id: int) -> tuple[int, bytes]:
        path = _path(area, user_id)
        content = self._ctx.disk.read(path)
        if content is None:
            raise DamagedFileError(path, "it is missing")
        try:
            file = msgspec.json.decode(content, type=KeyFile)
        except msgspec.DecodeError as error:
            raise DamagedFileError(path, str(error)) from error
        if file.version > KEY_FILE_VERSION:
            raise DamagedFileError(path, f"version {file.version} is from a newer systemserver")
        key = unseal(self._device_key or b"", file.wrapped_key, f"{area}:{user_id}:{file.serial}")
        if key is None:
            raise DamagedFileError(path, f"/{DEVICE_KEY_PATH} does not unwrap it")
        return file.serial, key


def _path(area: str, user_id: int) -> str:
    return f"{KEYS_DIRECTORY}/{area}/{user_id}"
