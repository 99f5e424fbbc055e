"""Durable files: each change is atomic, and survives a power cut once it has returned."""

import errno
import posixpath
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from systemserver_binder.errors import DiskError, DiskFullError
from systemserver_binder.faults import FaultPoints
from systemserver_binder.platform import FileStatus, FileSystem
from systemserver_binder.trace import Tracer

UNFINISHED_SUFFIX = ".~new"


class Disk:
    """Paths are relative to the device's directory, as in `data/system/users/0.xml`.

    No method waits, so a handler that writes is still one step of its actor.
    """

    def __init__(self, files: FileSystem, tracer: Tracer, faults: FaultPoints) -> None:
        self._files = files
        self._tracer = tracer
        self._faults = faults
        self._durable_directories = {""}

    def read(self, path: str) -> bytes | None:
        """The file's content, or None if there is no such file."""
        with _reported("read", path):
            try:
                return self._files.read(path)
            except FileNotFoundError:
                return None

    def status(self, path: str) -> FileStatus | None:
        with _reported("look at", path):
            try:
                return self._files.status(path)
            except (FileNotFoundError, NotADirectoryError):
                return None

    def list(self, directory: str) -> list[str]:
        """The sorted names in a directory; none if there is no such directory."""
        with _reported("list", directory):
            try:
                names = self._files.list_directory(directory)
            except FileNotFoundError:
                return []
        return sorted(name for name in names if not name.endswith(UNFINISHED_SUFFIX))

    def write(self, path: str, content: bytes) -> None:
        """Replaces the file. After an error or a crash it is wholly old or wholly new."""
        directory = posixpath.dirname(path)
        unfinished = path + UNFINISHED_SUFFIX
        with self._change("write", path):
            self._make_durable_directory(directory)
            try:
                self._files.write(unfinished, content)
                self._faults.at_write("write", "during", path)
                self._files.sync(unfinished)
                self._files.rename(unfinished, path)
            except OSError:
                self._remove_if_present(unfinished)
                raise
            self._files.sync(directory)

    def remove(self, *paths: str) -> None:
        """Removes files and whole directories, and what unfinished writes left of them."""
        for path in paths:
            inside = f"{path}/"
            self._durable_directories = {
                known for known in self._durable_directories if not f"{known}/".startswith(inside)
            }
            with self._change("remove", path):
                self._remove_if_present(path + UNFINISHED_SUFFIX)
                self._remove_if_present(path)
                self._faults.at_write("write", "during", path, takes_room=False)
                # Also when it was absent: an earlier process may have died before this line.
                with suppress(FileNotFoundError):
                    self._files.sync(posixpath.dirname(path))

    def make_directories(self, *paths: str) -> None:
        """An empty directory may be lost in a power cut; the first write makes it durable."""
        for path in paths:
            with _reported("make", path):
                self._make_directory(path)

    @contextmanager
    def _change(self, verb: str, path: str) -> Iterator[None]:
        self._tracer.emit("disk", verb=verb, path=f"/{path}")
        with _reported(verb, path):
            self._faults.at_write("write", "before", path, takes_room=verb == "write")
            yield
            self._faults.at_write("write", "after", path)

    def _make_directory(self, path: str) -> None:
        try:
            self._files.make_directory(path)
        except FileExistsError:
            return
        except FileNotFoundError:
            self._make_directory(posixpath.dirname(path))
            self._make_directory(path)

    def _make_durable_directory(self, path: str) -> None:
        if path in self._durable_directories:
            return
        parent = posixpath.dirname(path)
        self._make_durable_directory(parent)
        self._make_directory(path)
        self._files.sync(parent)
        self._durable_directories.add(path)

    def _remove_if_present(self, path: str) -> None:
        with suppress(FileNotFoundError):
            self._files.remove(path)


@contextmanager
def _reported(verb: str, path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        error_type = DiskFullError if is_full else DiskError
        raise error_type(f"cannot {verb} /{path}: {error.strerror}") from error
