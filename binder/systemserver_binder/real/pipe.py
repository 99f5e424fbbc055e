"""A pipe over one bidirectional gRPC stream.

This file uses asyncio directly. Cancelling a gRPC read or write ends the whole stream, so neither
may run in a caller's task, where any timeout could cancel it.
"""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Coroutine
from contextlib import suppress
from typing import Any, Protocol

import grpc

from systemserver_binder.platform import PipeReader

UNSENT_BYTES_MAX = 32 * 1024 * 1024
CLOSE_LINGER_S = 1.0
HANG_UP_TIMEOUT_S = 1.0
# How gRPC says that a stream has ended under a read or a write.
_STREAM_ENDED = (grpc.RpcError, grpc.aio.BaseError, asyncio.InvalidStateError)

HangUp = Callable[[], Awaitable[None]]


class Stream(Protocol):
    async def read(self) -> Any: ...

    async def write(self, message: bytes, /) -> None: ...


class _Writer:
    """Starts each write in its sender's own step. Waking a task for it costs a tenth of a call."""

    def __init__(self) -> None:
        self.unsent_bytes = 0
        # It is done when the stream has ended, or when all is written after `finish`.
        self.done: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._unsent: deque[bytes] = deque()
        self._stream: Stream | None = None
        self._write: Coroutine[Any, Any, None] | None = None
        self._is_finishing = False

    def start(self, stream: Stream) -> None:
        self._stream = stream
        self._advance()

    def add(self, frame: bytes) -> None:
        self._unsent.append(frame)
        self.unsent_bytes += len(frame)
        if self._write is None:
            self._advance()

    def finish(self, *, discard: bool = False) -> None:
        self._is_finishing = True
        if discard:
            self._unsent.clear()
        if self._write is None:
            self._advance()

    def _advance(self, _awaited: object = None) -> None:
        """What a task would do: steps the write, and comes back when what that awaits is done."""
        while (write := self._write or self._take_next()) is not None:
            try:
                write.send(None).add_done_callback(self._advance)
                return
            except StopIteration:
                pass
            except (*_STREAM_ENDED, asyncio.CancelledError):
                self.done.cancel()
            except Exception as error:
                if self.done.done():
                    raise
                self.done.set_exception(error)
            self._write = None

    def _take_next(self) -> Coroutine[Any, Any, None] | None:
        if self._stream is None or self.done.done():
            return None
        if self._unsent:
            self.unsent_bytes -= len(self._unsent[0])
            self._write = self._stream.write(self._unsent.popleft())
        elif self._is_finishing:
            self.done.set_result(None)
        return self._write


class StreamPipe:
    def __init__(self) -> None:
        self._writer = _Writer()
        self._reader: PipeReader | None = None
        self._closing = asyncio.get_running_loop().create_future()

    def send(self, frame: bytes) -> None:
        if self._closing.done():
            return
        self._writer.add(frame)
        if self._writer.unsent_bytes > UNSENT_BYTES_MAX:
            self._writer.finish(discard=True)
            self.close()

    def close(self) -> None:
        if not self._closing.done():
            self._closing.set_result(None)
            self._writer.finish()

    async def run(self, stream: Stream, reader: PipeReader, hang_up: HangUp | None = None) -> None:
        """Moves frames until either side closes. `hang_up` runs after the reader has been told."""
        reading = asyncio.create_task(self._read(stream))
        writing = self._writer.done
        self._reader = reader
        self._writer.start(stream)
        try:
            try:
                await self._wait_for_the_end(reading, writing)
            finally:
                self._reader = None
                writing.cancel()
                self.close()
                reader.on_close()
            if hang_up is not None:
                await _see_off(hang_up, reading)
        finally:
            reading.cancel()
        for task in (reading, writing):
            if task.done() and not task.cancelled():
                task.result()

    async def _wait_for_the_end(
        self, reading: asyncio.Future[None], writing: asyncio.Future[None]
    ) -> None:
        await asyncio.wait([reading, writing, self._closing], return_when="FIRST_COMPLETED")
        if not reading.done():
            await asyncio.wait([writing], timeout=CLOSE_LINGER_S)
        if writing.done() and not self._closing.done():
            # A failed write must not cost the frames that the peer sent before it died.
            await asyncio.wait([reading], timeout=CLOSE_LINGER_S)

    async def _read(self, stream: Stream) -> None:
        while True:
            try:
                frame = await stream.read()
            except _STREAM_ENDED:
                return
            if frame is grpc.aio.EOF:
                return
            if self._reader is not None:
                self._reader.on_frame(frame)


async def _see_off(hang_up: HangUp, reading: asyncio.Future[None]) -> None:
    """Lets the peer end the stream, and the last read with it. A paused peer never does."""
    with suppress(TimeoutError, *_STREAM_ENDED):
        async with asyncio.timeout(HANG_UP_TIMEOUT_S):
            await hang_up()
            await asyncio.wait([reading])
