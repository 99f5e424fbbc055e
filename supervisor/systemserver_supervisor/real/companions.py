"""Programs that live as long as a device, such as adbd. To the device they are clients."""

import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress

import anyio
from anyio.abc import TaskGroup, TaskStatus
from anyio.streams.buffered import BufferedByteReceiveStream

from systemserver_binder.errors import DeviceError

READY = "ready "
START_TIMEOUT_S = 60.0
ANSWER_BYTES_MAX = 4096


async def start_companions(
    tasks: TaskGroup, companions: Mapping[str, Sequence[str]], lock: int
) -> dict[str, str]:
    """Returns their addresses."""
    return {
        name: await tasks.start(_run_companion, name, arguments, lock)
        for name, arguments in companions.items()
    }


def describe_companions(addresses: Mapping[str, str]) -> str:
    """A line for each, which says how to reach it."""
    prefixes = {"adb": "adb connect "}
    return "".join(f"{prefixes.get(name, '')}{address}\n" for name, address in addresses.items())


async def _run_companion(
    name: str, arguments: Sequence[str], lock: int, task_status: TaskStatus[str]
) -> None:
    """Gives its address once it listens. A companion prints `READY` and that, or else its error.

    It shares the device's lock, and must end when its stdin does, which is when we have.
    """
    command = [sys.executable, "-P", *arguments]
    process = await anyio.open_process(command, stderr=None, stdin=subprocess.PIPE, pass_fds=[lock])
    assert process.stdout is not None
    try:
        answer = f"{name} did not start"
        with (
            anyio.move_on_after(START_TIMEOUT_S),
            suppress(anyio.IncompleteRead, anyio.DelimiterNotFound),
        ):
            lines = BufferedByteReceiveStream(process.stdout)
            answer = (await lines.receive_until(b"\n", ANSWER_BYTES_MAX)).decode(errors="replace")
        if not answer.startswith(READY):
            raise DeviceError(answer)
        task_status.started(answer.removeprefix(READY))
        print(f"{name} ended with status {await process.wait()}", file=sys.stderr)
    finally:
        with suppress(ProcessLookupError):
            process.kill()
        with anyio.CancelScope(shield=True):
            await process.wait()
