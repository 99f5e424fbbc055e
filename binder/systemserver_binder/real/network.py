"""Links as gRPC streams."""

import asyncio
import resource
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from typing import Protocol

import anyio
import grpc
from anyio.abc import TaskGroup

from systemserver_binder.errors import ungrouped_errors
from systemserver_binder.platform import Doors, Pipe, PipeReader
from systemserver_binder.real.pipe import StreamPipe

LINK_SERVICE = "systemserver.v1.Binder"
# Frames are small, and we keep our own trace.
_LEAN = (("grpc.http2.bdp_probe", 0), ("grpc.enable_channelz", 0))
CHANNEL_OPTIONS = (
    *_LEAN,
    # A new channel must not inherit the reconnection back-off of one whose peer died.
    ("grpc.use_local_subchannel_pool", 1),
    ("grpc.enable_retries", 0),
    ("grpc.enable_http_proxy", 0),
)
FRAME_BYTES_MAX = 4 * 1024 * 1024
HANDSHAKE_TIMEOUT_S = 10
DRAINING_CALLS = 3
OPEN_FILES_WANTED = 10_240


def server_options() -> list[tuple[str, int | str]]:
    """No peer may take all of the process's memory, or the descriptors that its disk needs."""
    return [
        *_LEAN,
        ("grpc.so_reuseport", 0),
        ("grpc.max_receive_message_length", FRAME_BYTES_MAX),
        ("grpc.server_handshake_timeout_ms", HANDSHAKE_TIMEOUT_S * 1000),
        # A process has two servers at most.
        ("grpc.max_allowed_incoming_connections", _allow_more_open_files() // 3),
    ]


def _allow_more_open_files() -> int:
    """Returns how many the process can count on."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    allowed = OPEN_FILES_WANTED if hard == resource.RLIM_INFINITY else min(hard, OPEN_FILES_WANTED)
    if 0 <= soft < allowed:
        resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
    return allowed


class Transport(Protocol):
    def open_channel(self, address: str) -> grpc.aio.Channel: ...

    def open_server(self, address: str) -> grpc.aio.Server:
        """Bound, but not started."""


class UnixSockets:
    def open_channel(self, address: str) -> grpc.aio.Channel:
        options = (*CHANNEL_OPTIONS, ("grpc.default_authority", "localhost"))
        return grpc.aio.insecure_channel(address, options=options)

    def open_server(self, address: str) -> grpc.aio.Server:
        server = grpc.aio.server(options=server_options())
        server.add_insecure_port(address)
        return server


class GrpcNetwork:
    def __init__(self, tasks: TaskGroup, transport: Transport) -> None:
        self._tasks = tasks
        self._transport = transport
        self._dialed: set[StreamPipe] = set()
        self._servers: list[grpc.aio.Server] = []

    def dial(self, address: str, reader: PipeReader) -> Pipe:
        pipe = StreamPipe()
        self._dialed.add(pipe)
        self._tasks.start_soon(self._run_dialed, address, pipe, reader)
        return pipe

    async def listen(self, address: str, doors: Doors) -> None:
        # Imported here because a client never listens, and reflection is slow to load.
        from systemserver_binder.real.plain_door import add_plain_door

        async def link(requests: object, stream: grpc.aio.ServicerContext[bytes, bytes]) -> None:
            pipe = StreamPipe()
            try:
                await pipe.run(stream, doors.accept(pipe))
            except Exception as error:
                # gRPC would only log it. Raised in a task of ours, it ends the process.
                self._tasks.start_soon(_raise, error)

        server = self._transport.open_server(address)
        handlers: dict[str, grpc.RpcMethodHandler[bytes, bytes]]
        handlers = {"Link": grpc.stream_stream_rpc_method_handler(link)}
        server.add_generic_rpc_handlers(
            [grpc.method_handlers_generic_handler(LINK_SERVICE, handlers)]
        )
        await add_plain_door(server, doors, also_listed=[LINK_SERVICE])
        self._servers.append(server)
        await server.start()

    async def close(self) -> None:
        for pipe in self._dialed:
            pipe.close()
        for server in self._servers:
            await server.stop(grace=None)

    async def _run_dialed(self, address: str, pipe: StreamPipe, reader: PipeReader) -> None:
        # `close` ends this in bounded time. gRPC turns a cancellation into one that anyio does
        # not know as its own.
        with anyio.CancelScope(shield=True):
            async with self._transport.open_channel(address) as channel:
                link: grpc.aio.StreamStreamMultiCallable[bytes, bytes]
                link = channel.stream_stream(f"/{LINK_SERVICE}/Link")
                stream = link()
                await pipe.run(stream, reader, partial(_hang_up, stream))
                stream.cancel()
                if await stream.code() is not grpc.StatusCode.OK:
                    await _drain_completions(channel)
        self._dialed.discard(pipe)


async def _hang_up(stream: grpc.aio.StreamStreamCall[bytes, bytes]) -> None:
    """A stream that the peer ends leaves nothing behind. gRPC ends a cancelled one later, through
    one queue that all event loops share. If ours has closed by then, the next one gets an error.
    """
    await stream.done_writing()
    await stream.code()


async def _drain_completions(channel: grpc.aio.Channel) -> None:
    """For a stream that broke or was cancelled. A call that has already expired reaches no peer,
    and comes back through the shared queue, nearly always behind what is left of the stream.
    """
    # Lets the last read and write end first.
    await asyncio.sleep(0)
    expired: grpc.aio.UnaryUnaryMultiCallable[bytes, bytes]
    expired = channel.unary_unary(f"/{LINK_SERVICE}/Link")
    for _ in range(DRAINING_CALLS):
        await expired(b"", timeout=-1).code()


async def _raise(error: Exception) -> None:
    raise error


@asynccontextmanager
async def open_network(transport: Transport) -> AsyncIterator[GrpcNetwork]:
    with ungrouped_errors():
        async with anyio.create_task_group() as tasks:
            network = GrpcNetwork(tasks, transport)
            try:
                yield network
            finally:
                with anyio.CancelScope(shield=True):
                    await network.close()
