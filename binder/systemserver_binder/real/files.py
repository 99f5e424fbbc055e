"""Files under one directory of the machine."""

import errno
import os
import shutil
import stat
from collections.abc import Mapping
from pathlib import Path

import msgspec

from systemserver_binder.platform import FileStatus

TRACE_FILE_BYTES_MAX = 16 * 1024 * 1024
TRACE_FILES_MAX = 8


class LocalFiles:
    def __init__(self, root: Path) -> None:
        self._root = f"{root}/"

    def read(self, path: str) -> bytes:
        with open(self._root + path, "rb") as file:
            return file.read()

    def status(self, path: str) -> FileStatus:
        found = os.stat(self._root + path)
        return FileStatus(stat.S_ISDIR(found.st_mode), found.st_size, int(found.st_mtime))

    def write(self, path: str, content: bytes) -> None:
        self._write(path, content, os.O_TRUNC)

    def append(self, path: str, content: bytes) -> None:
        self._write(path, content, os.O_APPEND)

    def sync(self, path: str) -> None:
        descriptor = os.open(self._root + path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)

    def rename(self, source: str, target: str) -> None:
        os.replace(self._root + source, self._root + target)

    def remove(self, path: str) -> None:
        if os.path.isdir(self._root + path):
            shutil.rmtree(self._root + path)
        else:
            os.unlink(self._root + path)

    def make_directory(self, path: str) -> None:
        os.mkdir(self._root + path, 0o700)

    def list_directory(self, path: str) -> list[str]:
        return os.listdir(self._root + path)

    def write_durably(self, name: str, content: bytes) -> None:
        """For a host's own files, at the root. A service has `Disk`."""
        self.write(f"{name}.new", content)
        self.sync(f"{name}.new")
        self.rename(f"{name}.new", name)
        self.sync("")

    def _write(self, path: str, content: bytes, mode: int) -> None:
        descriptor = os.open(self._root + path, os.O_WRONLY | os.O_CREAT | mode, 0o600)
        try:
            _write_all(descriptor, content)
        finally:
            os.close(descriptor)


class TraceFiles:
    """Appends one process's events to `PART.N.jsonl`, unbuffered, so that SIGKILL loses none."""

    def __init__(self, directory: Path, part: str) -> None:
        self._directory = directory
        self._part = part
        self._number = 0
        self._size = 0
        self._descriptor = self._open(0)

    def write(self, event: Mapping[str, object]) -> None:
        line = msgspec.json.encode(event) + b"\n"
        try:
            if self._size > TRACE_FILE_BYTES_MAX:
                self._rotate()
            _write_all(self._descriptor, line)
            self._size += len(line)
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT):
                raise
            # A full disk must not end the process. The gap in the numbers reports the loss.
            os.ftruncate(self._descriptor, self._size)

    def close(self) -> None:
        os.close(self._descriptor)

    def _rotate(self) -> None:
        descriptor = self._open(self._number + 1)
        self.close()
        self._descriptor = descriptor
        self._number += 1
        self._size = 0
        self._path(self._number - TRACE_FILES_MAX).unlink(missing_ok=True)

    def _open(self, number: int) -> int:
        flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | os.O_APPEND
        return os.open(self._path(number), flags, 0o600)

    def _path(self, number: int) -> Path:
        return self._directory / f"{self._part}.{number}.jsonl"


def _write_all(descriptor: int, content: bytes) -> None:
    while content:
        content = content[os.write(descriptor, content) :]
