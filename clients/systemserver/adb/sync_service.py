"""`sync:`, which `adb push` and `adb pull` speak."""

import errno
import os
import posixpath
import stat
import struct

from systemserver.adb.transport import Stream
from systemserver.shell.streams import Input
from systemserver_binder.errors import SystemServerError
from systemserver_services.api.file_server import FILE_BYTES_MAX, PATH_BYTES_MAX
from systemserver_services.api.managers.file_client import FileInfo, Files

CHUNK_BYTES = 64 * 1024
RECORDS_PER_WRITE = 16
_RECORD = struct.Struct("<4sI")
_STATUS = struct.Struct("<3I")


class _SyncError(Exception):
    """It goes to the host as FAIL, and ends the session."""


class SyncSession:
    def __init__(self, files: Files, stream: Stream) -> None:
        self._files = files
        self._stream = stream
        self._input = Input(stream.read)

    async def run(self) -> None:
        handlers = {
            b"STAT": self._stat,
            b"LIST": self._list,
            b"SEND": self._store,
            b"RECV": self._fetch,
        }
        try:
            while (record := await self._record())[0] != b"QUIT":
                request, length = record
                if request not in handlers:
                    raise _SyncError(f"unknown command {request!r}")
                if length > PATH_BYTES_MAX:
                    raise _SyncError("path too long")
                path = (await self._input.read_exactly(length)).decode(errors="surrogateescape")
                await handlers[request](path)
        except (_SyncError, SystemServerError) as failure:
            text = str(failure).encode(errors="replace")
            await self._stream.write(_RECORD.pack(b"FAIL", len(text)) + text)

    async def _stat(self, path: str) -> None:
        """This version of the protocol can only say that there is no such file."""
        try:
            status = _status(await self._files.stat(path))
        except OSError:
            status = bytes(_STATUS.size)
        await self._stream.write(b"STAT" + status)

    async def _list(self, path: str) -> None:
        try:
            entries = await self._files.list(path)
        except OSError:
            entries = []
        records = []
        for entry in entries:
            name = entry.name.encode()
            records.append(b"DENT" + _status(entry) + struct.pack("<I", len(name)) + name)
        await self._write_whole([*records, b"DONE" + bytes(16)])

    async def _fetch(self, path: str) -> None:
        try:
            content = await self._files.read(path)
        except OSError as error:
            raise _SyncError(f"open failed: {error.strerror}") from None
        for start in range(0, len(content), CHUNK_BYTES):
            chunk = content[start : start + CHUNK_BYTES]
            await self._stream.write(_RECORD.pack(b"DATA", len(chunk)) + chunk)
        await self._stream.write(_RECORD.pack(b"DONE", 0))

    async def _store(self, request: str) -> None:
        """The host reads no answer before it has sent the whole file, so any refusal comes then."""
        path, _, mode = request.rpartition(",")
        content = await self._upload()
        try:
            if not (mode.isascii() and mode.isdecimal()):
                raise _SyncError("missing , or bad mode in ID_SEND")
            if stat.S_ISLNK(int(mode) & 0xFFFF):
                raise _SyncError("symlink failed: this device has no links")
            if content is None:
                raise OSError(
                    errno.EFBIG, f"{os.strerror(errno.EFBIG)}: over {FILE_BYTES_MAX} bytes"
                )
            await self._files.mkdir(posixpath.dirname(path) or "/", parents=True)
            await self._files.write(path, content)
        except OSError as error:
            raise _SyncError(f"couldn't create file: {error.strerror}") from None
        await self._stream.write(_RECORD.pack(b"OKAY", 0))

    async def _upload(self) -> bytes | None:
        """None for one that is too large."""
        content = bytearray()
        while (record := await self._record())[0] != b"DONE":
            kind, length = record
            if kind != b"DATA" or length > CHUNK_BYTES:
                raise _SyncError("invalid data message")
            chunk = await self._input.read_exactly(length)
            if len(content) <= FILE_BYTES_MAX:
                content += chunk
        return bytes(content) if len(content) <= FILE_BYTES_MAX else None

    async def _record(self) -> tuple[bytes, int]:
        kind, number = _RECORD.unpack(await self._input.read_exactly(_RECORD.size))
        return kind, number

    async def _write_whole(self, records: list[bytes]) -> None:
        """Some clients expect each record in one read, so none is split between two messages."""
        for start in range(0, len(records), RECORDS_PER_WRITE):
            await self._stream.write(b"".join(records[start : start + RECORDS_PER_WRITE]))


def _status(info: FileInfo) -> bytes:
    return _STATUS.pack(info.mode, info.size & 0xFFFF_FFFF, info.modified_s & 0xFFFF_FFFF)
