"""The device's shell, on this process's own stdin, stdout and stderr."""

import os
import sys
from typing import BinaryIO

import anyio

from systemserver.device.device import Device
from systemserver.shell import Shell, Streams
from systemserver.shell.streams import Sink
from systemserver_binder.identity import ROOT_UID, SHELL_UID

READ_BYTES = 64 * 1024


async def run_session(device: Device, line: str | None, is_unrooted: bool) -> int:
    shell = Shell(device.as_uid(SHELL_UID if is_unrooted else ROOT_UID))
    streams = Streams.of(_read_stdin, _writer(sys.stdout.buffer), _writer(sys.stderr.buffer))
    if line is not None:
        return await shell.run(line, streams)
    return await shell.run_input(streams, prompts=sys.stdin is not None and sys.stdin.isatty())


async def _read_stdin() -> bytes:
    """Only a command that wants input comes here, so none is taken from a script around us."""
    if sys.stdin is None:
        return b""
    try:
        await anyio.wait_readable(sys.stdin.fileno())
    except PermissionError:
        # A plain file, which is always ready and cannot be waited for.
        await anyio.lowlevel.checkpoint()
    return os.read(sys.stdin.fileno(), READ_BYTES)


def _writer(stream: BinaryIO) -> Sink:
    async def write(content: bytes) -> None:
        stream.write(content)
        stream.flush()

    return write
