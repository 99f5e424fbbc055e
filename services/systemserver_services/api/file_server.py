"""Serving a service's own files to the shell and to adb."""

import errno
import stat
from dataclasses import dataclass

from systemserver_binder.caller import current_caller
from systemserver_binder.context import Context
from systemserver_binder.disk import UNFINISHED_SUFFIX
from systemserver_binder.errors import ServiceSpecificError
from systemserver_binder.identity import ROOT_UID, SYSTEM_UID, Identity
from systemserver_binder.platform import FileStatus
from systemserver_protos.files_pb2 import DevicePath, FileEntries, FileEntry, FilePiece
from systemserver_protos.files_rpc import DeviceFilesServicer
from systemserver_services.api import paths

FILE_BYTES_MAX = 64 * 1024 * 1024
PIECE_BYTES = 512 * 1024
# Beyond these, the transfer that was last heard of longest ago is given up.
TRANSFERS_MAX = 64
TRANSFER_BYTES_MAX = 256 * 1024 * 1024
ENTRIES_PER_PAGE = 1000
# Room for the longest package's name, 223, with a prefix and a suffix. A host allows 255.
NAME_BYTES_MAX = 240
PATH_BYTES_MAX = 1024
# Stands in for the attribute that holds a directory's serial number, so no caller sees it.
STAMP_PREFIX = ".~serial."

# Linux's number, which other hosts' `errno` lacks.
ENOKEY = 126
REASONS = {
    errno.EACCES: "Permission denied",
    errno.EBUSY: "Device or resource busy",
    errno.EEXIST: "File exists",
    errno.EFBIG: "File too large",
    errno.EINVAL: "Invalid argument",
    errno.EISDIR: "Is a directory",
    errno.ENAMETOOLONG: "File name too long",
    errno.ENOENT: "No such file or directory",
    errno.ENOSPC: "No space left on device",
    errno.ENOTDIR: "Not a directory",
    ENOKEY: "Required key not available",
    errno.EROFS: "Read-only file system",
    errno.ESTALE: "Too many transfers at once",
}


def refusal(code: int) -> ServiceSpecificError:
    return ServiceSpecificError(REASONS[code], code)


def sees_all_files(caller: Identity) -> bool:
    """Not `is_system`: the system's app id in another user is that user's alone."""
    return caller.uid in (ROOT_UID, SYSTEM_UID)


@dataclass(frozen=True)
class Place:
    """Where a path's file is on the disk, and how it is kept there."""

    disk_path: str
    owner: str = "system"
    is_writable: bool = False
    # A directory that exists even while the disk does not have it.
    is_fixed: bool = False
    # How many bytes longer a file is on the disk.
    overhead: int = 0
    # What a directory holds even while the disk does not have it.
    fixed_names: tuple[str, ...] = ()
    is_listable: bool = True
    # Its mode gives nothing to its group.
    is_private: bool = False

    def shown_name(self, name: str) -> str:
        return name

    def require_writable(self) -> None:
        if not self.is_writable:
            raise refusal(errno.EISDIR if self.is_fixed else errno.EROFS)

    def encode(self, content: bytes) -> bytes:
        return content

    def decode(self, stored: bytes) -> bytes:
        return stored


class FileServer(DeviceFilesServicer):
    """As it stands, root and the system may read, and nobody may write: a service holds its files'
    content in memory, and would write over any change."""

    def __init__(self, ctx: Context) -> None:
        self._name = ctx.name
        self._disk = ctx.disk
        self._transfers: dict[tuple[object, ...], bytearray] = {}

    def place_of(self, path: str) -> Place:
        """Refuses a caller that may not go there."""
        if not sees_all_files(current_caller().identity):
            raise refusal(errno.EACCES)
        return Place(path[1:], is_fixed=path in paths.OWNERS)

    def place_within(self, path: str, place: Place, name: str) -> Place:
        return self.place_of(f"{path}/{name}")

    def names_in(self, place: Place) -> dict[str, str]:
        """A directory's names on the disk, by the names that are shown."""
        if not self._existing(place).is_directory:
            raise refusal(errno.ENOTDIR)
        names = filter(is_plain_name, (*self._disk.list(place.disk_path), *place.fixed_names))
        return {place.shown_name(name): name for name in names}

    def stat_path(self, request: DevicePath) -> FileEntry:
        place = self._place(request.path)
        return _entry(request.path.rpartition("/")[2], place, self._existing(place))

    def list_directory(self, request: DevicePath) -> FileEntries:
        place = self._place(request.path)
        if not place.is_listable:
            raise refusal(errno.EACCES)
        names = self.names_in(place)
        shown = sorted(name for name in names if name > request.after)
        page = FileEntries(has_more=len(shown) > ENTRIES_PER_PAGE)
        for name in shown[:ENTRIES_PER_PAGE]:
            inner = self.place_within(request.path, place, names[name])
            if status := self._status(inner):
                page.entries.append(_entry(name, inner, status))
        return page

    def read_piece(self, request: FilePiece) -> FilePiece:
        place = self._place(request.path)
        content = self._resume(request) if request.offset else bytearray(self._read(place))
        end = request.offset + PIECE_BYTES
        if end < len(content):
            self._suspend(request, content)
        return FilePiece(content=bytes(content[request.offset : end]), is_last=end >= len(content))

    def write_piece(self, request: FilePiece) -> None:
        place = self._writable(request.path)
        status = self._status(place)
        if status and status.is_directory:
            raise refusal(errno.EISDIR)
        content = self._resume(request) if request.offset else bytearray()
        if len(content) != request.offset:
            raise refusal(errno.EINVAL)
        content += request.content
        if request.is_last and request.append and status:
            content[:0] = self._read(place)
        if len(content) > FILE_BYTES_MAX:
            raise refusal(errno.EFBIG)
        if request.is_last:
            self._disk.write(place.disk_path, place.encode(bytes(content)))
        else:
            self._suspend(request, content)

    def make_directory(self, request: DevicePath) -> None:
        if self._status(self._place(request.path)):
            raise refusal(errno.EEXIST)
        self._disk.make_directories(self._writable(request.path).disk_path)

    def remove_path(self, request: DevicePath) -> None:
        place = self._place(request.path)
        self._existing(place)
        if place.is_fixed:
            raise refusal(errno.EBUSY)
        self._disk.remove(self._writable(request.path).disk_path)

    def _place(self, path: str) -> Place:
        names = path.split("/")[1:]
        if len(path.encode()) > PATH_BYTES_MAX or any(
            len(n.encode()) > NAME_BYTES_MAX for n in names
        ):
            raise refusal(errno.ENAMETOOLONG)
        if not all(map(is_plain_name, names)) or paths.owner_of(path) != self._name:
            raise refusal(errno.EINVAL)
        return self.place_of(path)

    def _writable(self, path: str) -> Place:
        place = self._place(path)
        place.require_writable()
        if not self._existing(self._place(path.rpartition("/")[0])).is_directory:
            raise refusal(errno.ENOTDIR)
        return place

    def _status(self, place: Place) -> FileStatus | None:
        # adb takes a time of 0 for "no such file".
        missing = FileStatus(is_directory=True, size=0, modified_s=1) if place.is_fixed else None
        return self._disk.status(place.disk_path) or missing

    def _existing(self, place: Place) -> FileStatus:
        status = self._status(place)
        if status is None:
            raise refusal(errno.ENOENT)
        return status

    def _read(self, place: Place) -> bytes:
        status = self._existing(place)
        if status.is_directory:
            raise refusal(errno.EISDIR)
        if status.size - place.overhead > FILE_BYTES_MAX:
            raise refusal(errno.EFBIG)
        return place.decode(self._disk.read(place.disk_path) or b"")

    def _resume(self, request: FilePiece) -> bytearray:
        content = self._transfers.pop(_transfer_key(request), None)
        if content is None:
            raise refusal(errno.ESTALE)
        return content

    def _suspend(self, request: FilePiece, content: bytearray) -> None:
        transfers = self._transfers
        transfers[_transfer_key(request)] = content
        while (
            len(transfers) > TRANSFERS_MAX or sum(map(len, transfers.values())) > TRANSFER_BYTES_MAX
        ):
            del transfers[next(iter(transfers))]


def is_plain_name(name: str) -> bool:
    is_special = name in ("", ".", "..") or name.endswith(UNFINISHED_SUFFIX)
    is_special |= name.startswith(STAMP_PREFIX)
    is_text = "\0" not in name and name.encode(errors="replace").decode() == name
    return is_text and not is_special and len(name.encode()) <= NAME_BYTES_MAX


def _transfer_key(request: FilePiece) -> tuple[object, ...]:
    return current_caller().name, request.transfer_id, request.path


def _entry(name: str, place: Place, status: FileStatus) -> FileEntry:
    mode = stat.S_IFDIR | 0o771 if status.is_directory else stat.S_IFREG | 0o660
    if place.is_private:
        mode &= ~0o077
    size = 4096 if status.is_directory else max(status.size - place.overhead, 0)
    return FileEntry(
        name=name, mode=mode, size=size, modified_s=status.modified_s, owner=place.owner
    )
