"""Running one command line."""

from systemserver.device.device import Device, ShellResult
from systemserver.shell.arguments import Arguments
from systemserver.shell.invocation import Invocation, Output, Sink
from systemserver.shell.programs import PROGRAMS
from systemserver.shell.words import ShellSyntaxError, split_words
from systemserver_binder.errors import SystemServerError

SHELL_NAME = "/system/bin/sh"
EXIT_NOT_FOUND = 127


async def run(device: Device, line: str, stdout: Sink, stderr: Sink) -> int:
    """Runs a line under the device's uid, writing output as it comes. Returns the exit code."""
    out, err = Output(stdout), Output(stderr)
    try:
        words = split_words(line)
    except ShellSyntaxError as error:
        await err.line(f"{SHELL_NAME}: syntax error: {error}")
        return 1
    if not words:
        return 0
    args = Arguments(words)
    name = args.required()
    if name not in PROGRAMS:
        await err.line(f"{SHELL_NAME}: {name}: inaccessible or not found")
        return EXIT_NOT_FOUND
    try:
        return await PROGRAMS[name](Invocation(args, out, err, device))
    except SystemServerError as error:
        await err.line(f"{name}: {error}")
        return 1


async def capture(device: Device, line: str) -> ShellResult:
    """Runs a line to its end, and returns what it wrote."""
    stdout, stderr = _Collector(), _Collector()
    exit_code = await run(device, line, stdout.write, stderr.write)
    return ShellResult(stdout.text(), stderr.text(), exit_code)


class _Collector:
    def __init__(self) -> None:
        self._content = bytearray()

    async def write(self, chunk: bytes) -> None:
        self._content += chunk

    def text(self) -> str:
        return self._content.decode(errors="replace")
