"""State that lasts one epoch: it survives its process, but not a boot."""

from collections.abc import Callable
from typing import Generic, TypeVar

import msgspec

from systemserver_binder.platform import FileSystem
from systemserver_binder.trace import Tracer

StateT = TypeVar("StateT")

REWRITE_ABOVE_BYTES = 256 * 1024


class Journal(Generic[StateT]):
    """Each `save` appends the whole state as a line, so the last whole line is the truth.

    Nothing is synced, because a power cut ends the epoch anyway.
    """

    def __init__(
        self,
        files: FileSystem,
        tracer: Tracer,
        name: str,
        epoch: int,
        state_type: type[StateT],
        fault_point: Callable[[str, str, str], None] = lambda at, when, path: None,
    ) -> None:
        self._fault_point = fault_point
        self._files = files
        self._tracer = tracer
        self._path = f"{name}.journal"
        self._header = f"epoch {epoch}\n".encode()
        self._state_type = state_type
        # None until this process has written the file, which may end in half a line before that.
        self._size: int | None = None

    def load(self) -> StateT | None:
        """What was last saved in this epoch, if anything."""
        try:
            content = self._files.read(self._path)
        except FileNotFoundError:
            return None
        if not content.startswith(self._header):
            return None
        *_, last_line, _unfinished = content.rsplit(b"\n", 2)
        return msgspec.json.decode(last_line, type=self._state_type)

    def save(self, state: StateT) -> None:
        self._fault_point("journal", "before", self._path)
        try:
            self._add_line(msgspec.json.encode(state) + b"\n")
        except OSError as error:
            # The state in memory is right, so the service goes on. The next save writes it all.
            self._size = None
            self._tracer.emit("journal_failed", path=self._path, error=error.strerror)
        self._fault_point("journal", "after", self._path)

    def _add_line(self, line: bytes) -> None:
        if self._size is not None and self._size < REWRITE_ABOVE_BYTES:
            self._files.append(self._path, line)
            self._size += len(line)
            return
        self._files.write(f"{self._path}.new", self._header + line)
        self._files.rename(f"{self._path}.new", self._path)
        self._size = 0
