"""The device's own tree, as its shell, adb and apps see it."""

import builtins
import errno
import stat
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from dataclasses import dataclass

from systemserver_binder.binder import Binder, TokenSource
from systemserver_binder.errors import DiskError, DiskFullError, ServiceSpecificError
from systemserver_binder.identity import Identity
from systemserver_protos.files_pb2 import FileEntry
from systemserver_protos.files_rpc import DeviceFilesProxy
from systemserver_services.api import paths
from systemserver_services.api.file_server import (
    ENOKEY,
    FILE_BYTES_MAX,
    PATH_BYTES_MAX,
    PIECE_BYTES,
    REASONS,
    sees_all_files,
)

NULL_DEVICE = "/dev/null"
_FIXED_PATHS = (*paths.OWNERS, *paths.LINKS, NULL_DEVICE)
# Android lets the shell pass through these, but not list them.
_PRIVATE = "/data"


class StorageLockedError(OSError):
    """The path is in the CE storage of a user that is locked."""


@dataclass(frozen=True)
class FileInfo:
    name: str
    # POSIX's, with the file's type.
    mode: int
    size: int
    modified_s: int
    owner: str

    @property
    def is_directory(self) -> bool:
        return stat.S_ISDIR(self.mode)


class Files:
    """Paths are the device's, such as "/sdcard/a.txt". A refusal is an `OSError`, as on a host.

    `/data/local/tmp` and the users' directories can be written; the services' own files only read.
    """

    def __init__(self, binder: Binder, token_source: TokenSource | None = None) -> None:
        self._binder = binder
        self._token_source = token_source

    async def stat(self, path: str) -> FileInfo:
        async with self._at(path) as plain:
            if service := self._owner(plain):
                info = _info(await service.stat_path(path=plain))
                if path.endswith("/") and not info.is_directory:
                    raise _error(errno.ENOTDIR)
                return info
            _require_fixed(plain)
            return _fixed_info(plain)

    async def list(self, path: str) -> builtins.list[FileInfo]:
        """By name."""
        async with self._at(path) as plain:
            service = self._owner(plain)
            if service is None:
                return await self._list_fixed(plain)
            page = await service.list_directory(path=plain)
            entries = list(page.entries)
            while page.has_more and page.entries:
                page = await service.list_directory(path=plain, after=entries[-1].name)
                entries += page.entries
            return [_info(entry) for entry in entries]

    async def read(self, path: str) -> bytes:
        async with self._at(path) as plain:
            service = self._owner(plain)
            if service is None:
                _require_fixed(plain)
                if plain == NULL_DEVICE:
                    return b""
                raise _error(errno.EISDIR)
            content, transfer_id = bytearray(), next(self._binder.transfer_ids)
            while True:
                piece = await service.read_piece(
                    path=plain, transfer_id=transfer_id, offset=len(content)
                )
                content += piece.content
                if piece.is_last:
                    return bytes(content)

    async def write(self, path: str, content: bytes, *, append: bool = False) -> None:
        """Durably, and in one piece. The directory must exist."""
        async with self._at(path) as plain:
            if plain == NULL_DEVICE:
                return
            if len(content) > FILE_BYTES_MAX:
                raise _error(errno.EFBIG)
            service, transfer_id = self._writer(plain), next(self._binder.transfer_ids)
            for offset in range(0, len(content) or 1, PIECE_BYTES):
                await service.write_piece(
                    path=plain,
                    transfer_id=transfer_id,
                    offset=offset,
                    content=content[offset : offset + PIECE_BYTES],
                    is_last=offset + PIECE_BYTES >= len(content),
                    append=append,
                )

    async def mkdir(self, path: str, *, parents: bool = False) -> None:
        """With `parents`, as `mkdir -p`."""
        async with self._at(path) as plain:
            if parents:
                with suppress(FileNotFoundError):
                    if (await self.stat(plain)).is_directory:
                        return
                await self.mkdir(plain.rpartition("/")[0] or "/", parents=True)
            if self._owner(plain) is None and _is_fixed(plain):
                raise _error(errno.EEXIST)
            try:
                await self._writer(plain).make_directory(path=plain)
            except ServiceSpecificError as refusal:
                # Someone else has just made it.
                if not (
                    parents
                    and refusal.code == errno.EEXIST
                    and (await self.stat(plain)).is_directory
                ):
                    raise

    async def remove(self, path: str) -> None:
        """A file, or a directory with all that is in it."""
        async with self._at(path) as plain:
            if self._owner(plain) is None:
                _require_fixed(plain)
            await self._writer(plain).remove_path(path=plain)

    @asynccontextmanager
    async def _at(self, path: str) -> AsyncIterator[str]:
        """Gives the plain path, and names the caller's own in any error."""
        user_id = (await self._identity()).user_id
        with _as_os_error(path):
            if len(path.encode(errors="replace")) > PATH_BYTES_MAX:
                raise _error(errno.ENAMETOOLONG)
            if not path or path.encode(errors="replace").decode() != path:
                raise _error(errno.ENOENT)
            yield paths.resolve(path, user_id=user_id)

    async def _identity(self) -> Identity:
        return self._binder.identity_of(await self._token_source() if self._token_source else "")

    def _owner(self, path: str) -> DeviceFilesProxy | None:
        name = paths.owner_of(path)
        return self._binder.proxy(DeviceFilesProxy, name, self._token_source) if name else None

    def _writer(self, path: str) -> DeviceFilesProxy:
        service = self._owner(path)
        if service is None:
            _require_fixed(path.rpartition("/")[0] or "/")
            raise _error(errno.EROFS)
        return service

    async def _list_fixed(self, path: str) -> builtins.list[FileInfo]:
        _require_fixed(path)
        if path == NULL_DEVICE:
            raise _error(errno.ENOTDIR)
        if paths.is_within(path, _PRIVATE) and not sees_all_files(await self._identity()):
            raise _error(errno.EACCES)
        prefix = f"{path.rstrip('/')}/"
        below = (each.removeprefix(prefix) for each in _FIXED_PATHS if each.startswith(prefix))
        return [_fixed_info(prefix + name) for name in sorted({b.partition("/")[0] for b in below})]


@contextmanager
def _as_os_error(path: str) -> Iterator[None]:
    try:
        yield
    except ServiceSpecificError as refusal:
        error_type = StorageLockedError if refusal.code == ENOKEY else OSError
        raise error_type(refusal.code, str(refusal), path) from None
    except DiskFullError as error:
        raise OSError(errno.ENOSPC, REASONS[errno.ENOSPC], path) from error
    except DiskError as error:
        raise OSError(errno.EIO, str(error), path) from error
    except OSError as error:
        raise type(error)(error.errno, error.strerror, path) from None


def _error(code: int) -> OSError:
    return OSError(code, REASONS[code])


def _is_fixed(path: str) -> bool:
    return any(paths.is_within(each, path) for each in _FIXED_PATHS)


def _require_fixed(path: str) -> None:
    if not _is_fixed(path):
        raise _error(errno.ENOENT)


def _fixed_info(path: str) -> FileInfo:
    mode = stat.S_IFCHR | 0o666 if path == NULL_DEVICE else stat.S_IFDIR | 0o755
    # adb takes a time of 0 for "no such file".
    return FileInfo(path.rpartition("/")[2], mode, 0, 1, "root")


def _info(entry: FileEntry) -> FileInfo:
    return FileInfo(entry.name, entry.mode, entry.size, entry.modified_s, entry.owner)
