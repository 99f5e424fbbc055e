"""What an app keeps: its files and its keys. `storage` goes by the caller's uid."""

import builtins
from enum import IntEnum

from systemserver_binder.binder import Binder, TokenSource
from systemserver_protos.keystore_rpc import KeystoreProxy
from systemserver_services.api.managers.file_client import Files, StorageLockedError

__all__ = ["AppFiles", "KeyRefusal", "KeyStore", "StorageLockedError"]


class AppFiles:
    """Paths are the device's, such as "/data/user/10/com.example/notes.txt".

    A refusal is an `OSError`: `PermissionError` for what is not the app's, `StorageLockedError`
    for CE storage while its user is locked, and `FileNotFoundError`.
    """

    def __init__(self, binder: Binder, token_source: TokenSource | None = None) -> None:
        self._files = Files(binder, token_source)

    async def read(self, path: str) -> bytes:
        return await self._files.read(path)

    async def write(self, path: str, content: bytes | str) -> None:
        """Durably, and in one piece. Text is stored as UTF-8. The directory must exist."""
        await self._files.write(path, _as_bytes(content))

    async def list(self, path: str) -> builtins.list[str]:
        """The sorted names in a directory."""
        return [entry.name for entry in await self._files.list(path)]

    async def make_directory(self, path: str) -> None:
        """As `mkdir -p`."""
        await self._files.mkdir(path, parents=True)

    async def remove(self, path: str) -> None:
        """A file, or a directory with all that is in it."""
        await self._files.remove(path)

    async def exists(self, path: str) -> bool:
        """Where the app may not look, or cannot yet, this raises rather than guess."""
        try:
            await self._files.stat(path)
        except (FileNotFoundError, NotADirectoryError):
            return False
        return True


class KeyRefusal(IntEnum):
    """The `code` of the `ServiceSpecificError` that refuses the use of a key."""

    LOCKED = 2
    KEY_NOT_FOUND = 7
    # Another key encrypted it, or it was changed since.
    VALUE_CORRUPTED = 8


class KeyStore:
    """The caller's own keys, which never leave `storage`. Each uid has a namespace."""

    def __init__(self, binder: Binder, token_source: TokenSource | None = None) -> None:
        self._service = binder.proxy(KeystoreProxy, "storage", token_source)

    async def generate(self, alias: str, *, ce_bound: bool = False) -> None:
        """Replaces any key of that alias. A CE-bound key is of no use while its user is locked."""
        await self._service.generate_key(alias=alias, ce_bound=ce_bound)

    async def encrypt(self, alias: str, content: bytes | str) -> bytes:
        return (await self._service.encrypt(alias=alias, content=_as_bytes(content))).content

    async def decrypt(self, alias: str, encrypted: bytes) -> bytes:
        return (await self._service.decrypt(alias=alias, content=encrypted)).content

    async def aliases(self) -> list[str]:
        return list((await self._service.list_aliases()).aliases)

    async def delete(self, alias: str) -> None:
        """It is no error if there is no such key."""
        await self._service.delete_key(alias=alias)


def _as_bytes(content: bytes | str) -> bytes:
    return content.encode() if isinstance(content, str) else content
