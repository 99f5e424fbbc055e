"""One host's connection: the handshake, and the streams that share it."""

import itertools
import secrets
from collections.abc import Awaitable, Callable

import anyio
from anyio.abc import ByteStream, TaskGroup

from systemserver.adb.framing import PAYLOAD_BYTES_MAX, VERSION, Decoder, Message, ProtocolError
from systemserver.adb.keys import TOKEN_BYTES

AUTH_TOKEN, AUTH_SIGNATURE = 1, 2
SIGNATURES_MAX = 64
STREAMS_MAX = 512
SEND_TIMEOUT_S = 60.0
# Before it has proved who it is, a peer gets little room. The oldest adb sends no more than this.
SMALL_PAYLOAD_BYTES = 4096

Service = Callable[["Stream"], Awaitable[None]]


class Stream:
    """Each side may have one write unanswered, which bounds what either holds."""

    def __init__(self, transport: "Transport", own_id: int, host_id: int) -> None:
        self.scope = anyio.CancelScope()
        self.own_id = own_id
        self.host_id = host_id
        self._transport = transport
        self._unread: bytes | None = None
        self._arrived = anyio.Event()
        self._answered = anyio.Event()
        self._answered.set()
        self._writing = anyio.Lock()

    async def read(self) -> bytes:
        """A stream has no end but its close, which cancels whoever reads."""
        while True:
            await self._arrived.wait()
            chunk, self._unread, self._arrived = self._unread, None, anyio.Event()
            await self.send(b"OKAY")
            if chunk:
                return chunk

    async def write(self, content: bytes) -> None:
        size = self._transport.payload_bytes_max
        async with self._writing:
            for start in range(0, len(content), size):
                await self._answered.wait()
                self._answered = anyio.Event()
                # Ctrl-C must not fall between expecting an answer and asking for it.
                with anyio.move_on_after(SEND_TIMEOUT_S, shield=True):
                    await self.send(b"WRTE", content[start : start + size])

    async def flush(self) -> None:
        """Returns when the host has all that was written."""
        await self._answered.wait()

    async def send(self, command: bytes, payload: bytes = b"") -> None:
        await self._transport.send(Message(command, self.own_id, self.host_id, payload))

    def take(self, message: Message) -> None:
        if message.command == b"OKAY":
            self._answered.set()
        elif message.command == b"CLSE":
            self.scope.cancel()
        elif self._unread is not None:
            raise ProtocolError("a second write came before the first was answered")
        else:
            self._unread = message.payload
            self._arrived.set()


class Transport:
    def __init__(self, socket: ByteStream) -> None:
        self.payload_bytes_max = SMALL_PAYLOAD_BYTES
        self._socket = socket
        self._decoder = Decoder(SMALL_PAYLOAD_BYTES)
        self._version = 0
        self._streams: dict[int, Stream] = {}
        self._stream_ids = itertools.count(1)
        self._sending = anyio.Lock()

    async def send(self, message: Message) -> None:
        """A message is handed to the socket whole or not at all, wherever this is cancelled."""
        async with self._sending:
            await self._socket.send(message.encode(has_checksum=self._version < VERSION))

    async def authenticate(
        self, is_signed: Callable[[bytes, bytes], bool], on_unknown_key: Callable[[str], None]
    ) -> None:
        """Returns when the host has signed a token with a key that we trust."""
        token = hello = None
        for _ in range(SIGNATURES_MAX):
            message = await self._receive()
            if message.command == b"CNXN":
                hello = message
            elif message.command != b"AUTH" or token is None or hello is None:
                raise ProtocolError(f"{message.command.decode()} came before the handshake")
            elif message.arg0 != AUTH_SIGNATURE:
                # It offers its public key. A device would ask its user; here it stays unauthorized.
                _key, _, owner = message.payload.partition(b" ")
                on_unknown_key(owner[:100].strip(b"\0").decode(errors="replace"))
                continue
            elif is_signed(token, message.payload):
                self._version = min(hello.arg0, VERSION)
                self.payload_bytes_max = min(
                    max(hello.arg1, SMALL_PAYLOAD_BYTES), PAYLOAD_BYTES_MAX
                )
                self._decoder.payload_bytes_max = PAYLOAD_BYTES_MAX
                return
            token = secrets.token_bytes(TOKEN_BYTES)
            await self.send(Message(b"AUTH", AUTH_TOKEN, 0, token))
        raise ProtocolError(f"none of {SIGNATURES_MAX} attempts had a trusted key")

    async def serve(
        self, banner: str, find: Callable[[str], Service | None], tasks: TaskGroup
    ) -> None:
        """Never returns. The connection's end is an error, as anyio's streams have it."""
        await self.send(Message(b"CNXN", self._version, self.payload_bytes_max, banner.encode()))
        while True:
            message = await self._receive()
            if message.command == b"OPEN":
                await self._open(message, find, tasks)
            elif message.command in (b"CNXN", b"AUTH"):
                raise ProtocolError("the host began a second handshake")
            elif (stream := self._streams.get(message.arg1)) is not None:
                stream.take(message)

    async def _open(
        self, request: Message, find: Callable[[str], Service | None], tasks: TaskGroup
    ) -> None:
        service = find(request.payload.rstrip(b"\0").decode(errors="surrogateescape"))
        if service is None or not request.arg0 or len(self._streams) >= STREAMS_MAX:
            await self.send(Message(b"CLSE", 0, request.arg0))
            return
        stream = Stream(self, next(self._stream_ids), request.arg0)
        self._streams[stream.own_id] = stream
        tasks.start_soon(self._run, service, stream)

    async def _run(self, service: Service, stream: Stream) -> None:
        with stream.scope:
            await stream.send(b"OKAY")
            await service(stream)
            await stream.flush()
        del self._streams[stream.own_id]
        await stream.send(b"CLSE")

    async def _receive(self) -> Message:
        while (message := self._decoder.next_message()) is None:
            self._decoder.feed(await self._socket.receive())
        return message
