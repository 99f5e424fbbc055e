"""A command's stdin, stdout and stderr."""

import errno
import os
from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass
from typing import Self

LINE_BYTES_MAX = 1024 * 1024

# Given no bytes, a sink still raises if nobody reads it any more.
Sink = Callable[[bytes], Awaitable[None]]
# No bytes means the end.
Source = Callable[[], Awaitable[bytes]]


class Output:
    def __init__(self, sink: Sink) -> None:
        self.send = sink

    async def write(self, text: str) -> None:
        await self.send(text.encode(errors="replace"))

    async def line(self, text: str) -> None:
        await self.write(f"{text}\n")

    async def lines(self, texts: Iterable[str]) -> None:
        await self.write("".join(f"{text}\n" for text in texts))


class Input:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._unread = bytearray()

    @classmethod
    def of(cls, content: bytes) -> Self:
        async def nothing_more() -> bytes:
            return b""

        stream = cls(nothing_more)
        stream._unread += content
        return stream

    async def read(self, count: int = LINE_BYTES_MAX) -> bytes:
        """Some bytes, or none at the end."""
        if not self._unread:
            self._unread += await self._source()
        return self._take(count)

    async def read_exactly(self, count: int) -> bytes:
        """Raises `EOFError` if there are fewer."""
        while len(self._unread) < count:
            if not await self._fill():
                raise EOFError
        return self._take(count)

    async def read_line(self) -> bytes:
        """With its end, if it has one. No bytes at the end of the input."""
        searched = 0
        while (end := self._unread.find(b"\n", searched)) < 0:
            searched = len(self._unread)
            if searched > LINE_BYTES_MAX:
                self._unread.clear()
                raise OSError(errno.EMSGSIZE, f"a line is longer than {LINE_BYTES_MAX} bytes")
            if not await self._fill():
                return self._take(searched)
        return self._take(end + 1)

    async def _fill(self) -> bool:
        more = await self._source()
        self._unread += more
        return bool(more)

    def _take(self, count: int) -> bytes:
        taken = bytes(self._unread[:count])
        del self._unread[:count]
        return taken


@dataclass(frozen=True)
class Streams:
    stdin: Input
    out: Output
    err: Output

    @classmethod
    def of(cls, stdin: Source, stdout: Sink, stderr: Sink) -> Self:
        return cls(Input(stdin), Output(stdout), Output(stderr))


class Collector:
    """A sink that keeps what it is given."""

    def __init__(self, bytes_max: int) -> None:
        self.content = bytearray()
        self._bytes_max = bytes_max

    async def __call__(self, chunk: bytes) -> None:
        if len(self.content) + len(chunk) > self._bytes_max:
            raise OSError(errno.EFBIG, os.strerror(errno.EFBIG))
        self.content += chunk
