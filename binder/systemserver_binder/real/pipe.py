"""A pipe over one bidirectional gRPC stream.

This file uses asyncio directly. Cancelling a gRPC read or write ends the whole stream, so neither
may run in a caller's task, where any timeout could cancel it.
"""

import asyncio
from collections import deque
from typing import Any, Protocol

import grpc

from systemserver_binder.platform import PipeReader

UNSENT_BYTES_MAX = 32 * 1024 * 1024
CLOSE_LINGER_S = 1.0
# How gRPC says that a stream has ended under a read or a write.
_STREAM_ENDED = (grpc.RpcError, grpc.aio.BaseError, asyncio.InvalidStateError)


class Stream(Protocol):
    async def read(self) -> Any: ...

    async def write(self, message: bytes, /) -> None: ...


class StreamPipe:
    def __init__(self) -> None:
        self._unsent: deque[bytes] = deque()
        self._unsent_bytes = 0
        self._has_news = asyncio.Event()
        self._is_closing = False
        self._closing = asyncio.get_running_loop().create_future()

    def send(self, frame: bytes) -> None:
        if self._is_closing:
            return
        self._unsent.append(frame)
        self._unsent_bytes += len(frame)
        self._has_news.set()
        if self._unsent_bytes > UNSENT_BYTES_MAX:
            self._unsent.clear()
            self.close()

    def close(self) -> None:
        if not self._is_closing:
            self._is_closing = True
            self._has_news.set()
            self._closing.set_result(None)

    async def run(self, stream: Stream, reader: PipeReader) -> None:
        """Moves frames until either side closes."""
        reading = asyncio.create_task(self._read(stream, reader))
        writing = asyncio.create_task(self._write(stream))
        try:
            await asyncio.wait([reading, writing, self._closing], return_when="FIRST_COMPLETED")
            if not reading.done():
                await asyncio.wait([writing], timeout=CLOSE_LINGER_S)
            if writing.done() and not self._is_closing:
                # A failed write must not cost the frames that the peer sent before it died.
                await asyncio.wait([reading], timeout=CLOSE_LINGER_S)
        finally:
            self.close()
            reading.cancel()
            writing.cancel()
            reader.on_close()
        for task in (reading, writing):
            if task.done() and not task.cancelled():
                task.result()

    async def _read(self, stream: Stream, reader: PipeReader) -> None:
        while True:
            try:
                frame = await stream.read()
            except _STREAM_ENDED:
                return
            if frame is grpc.aio.EOF:
                return
            reader.on_frame(frame)

    async def _write(self, stream: Stream) -> None:
        while self._unsent or not self._is_closing:
            if not self._unsent:
                self._has_news.clear()
                await self._has_news.wait()
                continue
            frame = self._unsent.popleft()
            self._unsent_bytes -= len(frame)
            try:
                await stream.write(frame)
            except _STREAM_ENDED:
                return
