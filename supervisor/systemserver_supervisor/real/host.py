"""The supervisor's side of the zygote."""

import asyncio
import socket
from collections import deque
from pathlib import Path

import msgspec

from systemserver_binder.errors import DeviceError
from systemserver_supervisor.host import AppLaunch, Exit, Launch, Signal
from systemserver_supervisor.real.directory import socket_address
from systemserver_supervisor.real.zygote import (
    Echo,
    Exited,
    SendSignal,
    Spawn,
    Spawned,
    encode_line,
)


class ForkedProcess:
    def __init__(self, pid: int, control: asyncio.StreamWriter) -> None:
        self.pid = pid
        self.exit: asyncio.Future[Exit] = asyncio.get_running_loop().create_future()
        self._control = control

    def signal(self, signal: Signal) -> None:
        self._control.write(encode_line(SendSignal(self.pid, signal)))

    async def wait(self) -> Exit:
        return await asyncio.shield(self.exit)


class ProcessHost:
    is_local = True

    def __init__(
        self, runtime: Path, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        self._runtime = runtime
        self._reader = reader
        self._writer = writer
        self._spawning: deque[asyncio.Future[ForkedProcess]] = deque()
        self._echoes: deque[asyncio.Event] = deque()
        self._living: dict[int, ForkedProcess] = {}

    @classmethod
    async def open(cls, runtime: Path, zygote: socket.socket) -> "ProcessHost":
        return cls(runtime, *await asyncio.open_unix_connection(sock=zygote))

    def address_of(self, name: str) -> str:
        return socket_address(self._runtime, name)

    async def spawn(self, launch: Launch | AppLaunch) -> ForkedProcess:
        spawned: asyncio.Future[ForkedProcess] = asyncio.get_running_loop().create_future()
        self._spawning.append(spawned)
        self._writer.write(encode_line(Spawn(launch)))
        return await asyncio.shield(spawned)

    async def flush_signals(self) -> None:
        echoed = asyncio.Event()
        self._echoes.append(echoed)
        self._writer.write(encode_line(Echo()))
        await echoed.wait()

    def lose_unsynced_writes(self) -> None:
        """The machine's own power stays on, so its page cache keeps them."""

    async def gather_traces(self) -> None:
        """They are all in one directory."""

    async def listen_to_zygote(self) -> None:
        decoder = msgspec.json.Decoder(Spawned | Exited | Echo)
        async for line in self._reader:
            news = decoder.decode(line)
            if isinstance(news, Spawned):
                self._living[news.pid] = ForkedProcess(news.pid, self._writer)
                self._spawning.popleft().set_result(self._living[news.pid])
            elif isinstance(news, Echo):
                self._echoes.popleft().set()
            else:
                self._living.pop(news.pid).exit.set_result(news.exit)
        raise DeviceError("the zygote has died, so no service can be started")
