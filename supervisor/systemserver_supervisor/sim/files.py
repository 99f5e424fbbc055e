"""A file system in memory that keeps, at a power cut, no more than POSIX promises."""

import errno
import random
from collections.abc import Callable
from typing import TypeAlias

from systemserver_binder.platform import FileStatus

# Every file dates from the moment when a simulated device is powered on.
MODIFIED_S = 1_735_689_600

Node: TypeAlias = "File | Directory"
# What one operation does to a directory's entries. None removes the name.
Change: TypeAlias = "dict[str, Node | None]"


class File:
    def __init__(self) -> None:
        self.content = bytearray()
        self._synced = b""

    def sync(self) -> None:
        self._synced = bytes(self.content)

    def lose_unsynced(self, chance: random.Random) -> None:
        if self.content != self._synced:
            torn = self.content[: chance.randrange(len(self.content) + 1)]
            self.content = chance.choice([bytearray(self._synced), torn, self.content])
            self.sync()


class Directory:
    def __init__(self) -> None:
        self.entries: dict[str, Node] = {}
        self._synced: dict[str, Node] = {}
        self._unsynced: list[Change] = []

    def change(self, change: Change) -> None:
        _apply(change, self.entries)
        self._unsynced.append(change)

    def sync(self) -> None:
        for change in self._unsynced:
            _apply(change, self._synced)
        self._unsynced.clear()

    def lose_unsynced(self, chance: random.Random) -> None:
        """Keeps the first few changes. Other directories, and files' content, go their own way."""
        del self._unsynced[chance.randrange(len(self._unsynced) + 1) :]
        self.sync()
        self.entries = dict(self._synced)
        for node in self.entries.values():
            node.lose_unsynced(chance)


def _apply(change: Change, entries: dict[str, Node]) -> None:
    for name, node in change.items():
        if node is None:
            del entries[name]
        else:
            entries[name] = node


class SimFiles:
    """One process's view of a tree. `guard` raises once that process is dead."""

    def __init__(self, root: Directory, guard: Callable[[], None] = lambda: None) -> None:
        self._root = root
        self._guard = guard

    def read(self, path: str) -> bytes:
        return bytes(_as_file(self._find(path)).content)

    def status(self, path: str) -> FileStatus:
        node = self._find(path)
        size = len(node.content) if isinstance(node, File) else 0
        return FileStatus(isinstance(node, Directory), size, MODIFIED_S)

    def write(self, path: str, content: bytes) -> None:
        self._open(path).content = bytearray(content)

    def append(self, path: str, content: bytes) -> None:
        self._open(path).content += content

    def sync(self, path: str) -> None:
        self._find(path).sync()

    def rename(self, source: str, target: str) -> None:
        node = self._find(source)
        (directory, old_name), (same, new_name) = self._split(source), self._split(target)
        assert directory is same, "only a rename within a directory is modelled"
        if new_name in directory.entries:
            _as_file(directory.entries[new_name])
        directory.change({old_name: None, new_name: node})

    def remove(self, path: str) -> None:
        self._find(path)
        directory, name = self._split(path)
        directory.change({name: None})

    def make_directory(self, path: str) -> None:
        directory, name = self._split(path)
        if name in directory.entries:
            raise FileExistsError(errno.EEXIST, "File exists")
        directory.change({name: Directory()})

    def list_directory(self, path: str) -> list[str]:
        return list(_as_directory(self._find(path)).entries)

    def _open(self, path: str) -> File:
        directory, name = self._split(path)
        if name not in directory.entries:
            directory.change({name: File()})
        return _as_file(directory.entries[name])

    def _split(self, path: str) -> tuple[Directory, str]:
        parent, _, name = path.rpartition("/")
        return _as_directory(self._find(parent)), name

    def _find(self, path: str) -> Node:
        self._guard()
        node: Node = self._root
        for name in path.split("/") if path else ():
            found = _as_directory(node).entries.get(name)
            if found is None:
                raise FileNotFoundError(errno.ENOENT, "No such file or directory")
            node = found
        return node


def _as_file(node: Node) -> File:
    if not isinstance(node, File):
        raise IsADirectoryError(errno.EISDIR, "Is a directory")
    return node


def _as_directory(node: Node) -> Directory:
    if not isinstance(node, Directory):
        raise NotADirectoryError(errno.ENOTDIR, "Not a directory")
    return node
