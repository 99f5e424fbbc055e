"""The files of a running device's trace, and the bounds on one process's and on all."""

import errno
import fcntl
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import msgspec

from systemserver_binder.real.files import write_all

TRACE_FILE_BYTES_MAX = 16 * 1024 * 1024
TRACE_FILES_MAX = 8
DIRECTORY_BYTES_MAX = 1024 * 1024 * 1024
DIRECTORY_FILES_MAX = 10_000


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
            write_all(self._descriptor, line)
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
        descriptor = os.open(self._path(number), flags, 0o600)
        # Tells `trim` that the file is still being written.
        fcntl.flock(descriptor, fcntl.LOCK_SH)
        trim(self._directory)
        return descriptor

    def _path(self, number: int) -> Path:
        return self._directory / f"{self._part}.{number}.jsonl"


def trim(directory: Path) -> None:
    """Removes the files that were written longest ago, until the rest are within the bounds.

    Whoever adds a file calls this, so the directory outgrows them by its open files at most.
    """
    files = []
    for entry in os.scandir(directory):
        # Another process may be trimming too.
        with suppress(FileNotFoundError):
            if entry.name.endswith(".jsonl"):
                status = entry.stat()
                files.append((status.st_mtime_ns, entry.path, status.st_size))
    count, total = len(files), sum(size for _, _, size in files)
    for _, path, size in sorted(files):
        if count <= DIRECTORY_FILES_MAX and total <= DIRECTORY_BYTES_MAX:
            return
        if _remove_unless_open(path):
            count -= 1
            total -= size


def _remove_unless_open(path: str) -> bool:
    try:
        with suppress(FileNotFoundError), open(path, "rb") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            os.unlink(path)
    except BlockingIOError:
        return False
    return True
