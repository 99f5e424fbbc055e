"""`storage`'s part of the tree: the shell's own directory, and each user's encrypted ones."""

import errno
import re
from dataclasses import dataclass

from systemserver_binder.identity import SHELL_UID
from systemserver_binder.platform import RandomSource
from systemserver_services.api import Context, DamagedFileError, current_caller, paths
from systemserver_services.api.file_server import ENOKEY, FileServer, Place, refusal
from systemserver_services.storage.cipher import OVERHEAD_BYTES, seal, unseal
from systemserver_services.storage.keys import Keyring

_ROOTS = "|".join(paths.DE_ROOTS + paths.CE_ROOTS)
_USER_PATH = re.compile(rf"(?P<root>{_ROOTS})/(?P<user>0|[1-9][0-9]*)(?P<inside>/.*)?", re.DOTALL)
_OPEN_TO_THE_SHELL = (paths.SHELL_DIRECTORY, f"{paths.EMULATED_DIRECTORY}/0")


@dataclass(frozen=True, kw_only=True)
class SealedPlace(Place):
    key: bytes
    random: RandomSource

    def encode(self, content: bytes) -> bytes:
        return seal(self.key, content, self.disk_path, self.random)

    def decode(self, stored: bytes) -> bytes:
        content = unseal(self.key, stored, self.disk_path)
        if content is None:
            raise DamagedFileError(self.disk_path, "the user's key does not decrypt it")
        return content


class StorageFiles(FileServer):
    def __init__(self, ctx: Context, keys: Keyring) -> None:
        super().__init__(ctx)
        self._random = ctx.random
        self._keys = keys

    def place_of(self, path: str) -> Place:
        caller = current_caller().identity
        is_open = caller.uid == SHELL_UID and any(
            paths.is_within(path, each) for each in _OPEN_TO_THE_SHELL
        )
        if not (caller.is_system or is_open):
            raise refusal(errno.EACCES)
        is_fixed = path in paths.OWNERS
        if paths.is_within(path, paths.SHELL_DIRECTORY):
            return Place(path[1:], "shell", is_writable=not is_fixed, is_fixed=is_fixed)
        if paths.is_within(path, paths.EMULATED_DIRECTORY):
            path = "/data/media" + path.removeprefix(paths.EMULATED_DIRECTORY)
        found = _USER_PATH.fullmatch(path)
        if found is None or int(found["user"]) not in self._keys.files:
            return Place(path[1:], "root", is_fixed=is_fixed)
        if not found["inside"]:
            return Place(path[1:], is_fixed=True)
        keys = self._keys.ce_keys if found["root"] in paths.CE_ROOTS else self._keys.de_keys
        if (key := keys.get(int(found["user"]))) is None:
            raise refusal(ENOKEY)
        return SealedPlace(
            path[1:], is_writable=True, overhead=OVERHEAD_BYTES, key=key, random=self._random
        )
