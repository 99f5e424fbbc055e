"""Files under one directory of the machine."""

import os
import shutil
import stat
from pathlib import Path

from systemserver_binder.platform import FileStatus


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
            write_all(descriptor, content)
        finally:
            os.close(descriptor)


def write_all(descriptor: int, content: bytes) -> None:
    while content:
        content = content[os.write(descriptor, content) :]
