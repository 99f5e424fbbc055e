"""`shell:`, `shell,v2:` and `exec:`."""

import struct

import anyio

from systemserver.adb.framing import PAYLOAD_BYTES_MAX, ProtocolError
from systemserver.adb.terminal import Terminal
from systemserver.adb.transport import Stream
from systemserver.shell import Shell, Streams
from systemserver.shell.running import EXIT_INTERRUPTED
from systemserver.shell.streams import Input, Sink, Source

STDIN, STDOUT, STDERR, EXIT, CLOSE_STDIN = range(5)
_PACKET_HEADER = struct.Struct("<BI")
# adb reads a packet into a buffer of a fixed size.
PACKET_BYTES = 32 * 1024


async def serve_shell(shell: Shell, options: list[str], command: str, stream: Stream) -> None:
    has_terminal = "pty" in options or not (command or "raw" in options)
    if "v2" not in options:
        await _run(shell, command, has_terminal, stream.read, stream.write, stream.write)
        return
    packets = _Packets(stream)
    stdout, stderr = packets.sink(STDOUT), packets.sink(STDERR)
    status = await _run(shell, command, has_terminal, packets.read_stdin, stdout, stderr)
    await packets.sink(EXIT)(bytes([status % 256]))


async def _run(
    shell: Shell, command: str, has_terminal: bool, stdin: Source, stdout: Sink, stderr: Sink
) -> int:
    async def run(streams: Streams) -> int:
        if command:
            return await shell.run(command, streams)
        return await shell.run_input(streams, prompts=has_terminal)

    if not has_terminal:
        return await run(Streams.of(stdin, stdout, stderr))
    status = EXIT_INTERRUPTED
    async with anyio.create_task_group() as tasks:
        terminal = Terminal(
            stdin, stdout, tasks.cancel_scope.cancel if command else shell.interrupt
        )
        tasks.start_soon(terminal.take_keys)
        status = await run(Streams.of(terminal.read, terminal.write, terminal.write))
        tasks.cancel_scope.cancel()
    return status


class _Packets:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._input = Input(stream.read)
        self._is_stdin_closed = False

    async def read_stdin(self) -> bytes:
        while not self._is_stdin_closed:
            kind, length = _PACKET_HEADER.unpack(
                await self._input.read_exactly(_PACKET_HEADER.size)
            )
            if length > PAYLOAD_BYTES_MAX:
                raise ProtocolError(f"a shell packet of {length} bytes is too large")
            content = await self._input.read_exactly(length)
            self._is_stdin_closed = kind == CLOSE_STDIN
            if kind == STDIN and content:
                return content
        return b""

    def sink(self, kind: int) -> Sink:
        async def send(content: bytes) -> None:
            pieces = (
                content[at : at + PACKET_BYTES] for at in range(0, len(content), PACKET_BYTES)
            )
            await self._stream.write(
                b"".join(_PACKET_HEADER.pack(kind, len(each)) + each for each in pieces)
            )

        return send
