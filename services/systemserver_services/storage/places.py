"""The two ways in which a user's file appears: with its key, and without."""

import base64
from dataclasses import dataclass

from systemserver_binder.platform import RandomSource
from systemserver_services.api import DamagedFileError
from systemserver_services.api.file_server import ENOKEY, Place, refusal
from systemserver_services.storage.cipher import derive, seal, unseal

_ENCODED_NAME_BYTES = 16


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


@dataclass(frozen=True, kw_only=True)
class LockedPlace(Place):
    """As fscrypt shows a directory whose key is absent: it can be walked, under opaque names."""

    naming_key: bytes

    def shown_name(self, name: str) -> str:
        digest = derive(self.naming_key, f"name:{self.disk_path}/{name}")[:_ENCODED_NAME_BYTES]
        return base64.urlsafe_b64encode(digest).decode().rstrip("=")

    def decode(self, stored: bytes) -> bytes:
        raise refusal(ENOKEY)

    def require_writable(self) -> None:
        raise refusal(ENOKEY)
