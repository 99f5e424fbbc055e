"""The seam between a process and its host. Each host implements these protocols."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, NoReturn, Protocol

from systemserver_protos.binder_pb2 import Reply
from systemserver_protos.rpc import AnyMethod


class Pipe(Protocol):
    """The sending side of an ordered, reliable stream of frames."""

    def send(self, frame: bytes) -> None:
        """Queues a frame. A peer that falls too far behind loses the pipe."""

    def close(self) -> None:
        """Ends both directions, after the frames already queued."""


class PipeReader(Protocol):
    """The receiving side of a pipe."""

    def on_frame(self, frame: bytes) -> None: ...

    def on_close(self) -> None: ...


class Doors(Protocol):
    """What a listening process offers: links, and plain gRPC."""

    def accept(self, pipe: Pipe) -> PipeReader: ...

    def plain_methods(self) -> list[AnyMethod]: ...

    async def call_plain(self, method: AnyMethod, request: bytes, token: str) -> Reply: ...


class Network(Protocol):
    def dial(self, address: str, reader: PipeReader) -> Pipe:
        """Opens a pipe. It closes at once if nobody listens."""

    async def listen(self, address: str, doors: Doors) -> None: ...


class FileStatus(NamedTuple):
    is_directory: bool
    size: int
    modified_s: int


class FileSystem(Protocol):
    """POSIX's operations on relative paths. Failures are `OSError`s."""

    def read(self, path: str) -> bytes: ...

    def status(self, path: str) -> FileStatus: ...

    def write(self, path: str, content: bytes) -> None: ...

    def append(self, path: str, content: bytes) -> None: ...

    def sync(self, path: str) -> None:
        """Makes a file's content, or a directory's entries, survive a power cut."""

    def rename(self, source: str, target: str) -> None: ...

    def remove(self, path: str) -> None:
        """Removes a file, or a directory with all that is in it."""

    def make_directory(self, path: str) -> None: ...

    def list_directory(self, path: str) -> list[str]: ...


class Clock(Protocol):
    """Tells the time. To let it pass, use anyio's sleeps and timeouts."""

    def uptime_ns(self) -> int:
        """Since the device was powered on. The same in all its processes."""

    def wall_ms(self) -> int:
        """Since 1970."""


class RandomSource(Protocol):
    """The operating system's on real processes, and seeded in simulation."""

    def random(self) -> float: ...

    def getrandbits(self, bits: int, /) -> int: ...

    def randbytes(self, count: int, /) -> bytes: ...


TraceSink = Callable[[Mapping[str, object]], None]


@dataclass(frozen=True)
class Platform:
    """All that one process can touch."""

    pid: int
    network: Network
    clock: Clock
    random: RandomSource
    trace_sink: TraceSink
    # The device's stored files.
    data: FileSystem
    # Outlives the process but not the supervisor, like /run.
    scratch: FileSystem
    # Ends the process here and now, as SIGKILL would. With True, the whole device loses power.
    die: Callable[[bool], NoReturn]
