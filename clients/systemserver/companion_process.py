"""A companion's side of its contract with the supervisor. adbd and the console share it."""

import os
import sys
import traceback
from collections.abc import Awaitable, Callable
from typing import NoReturn

import anyio

from systemserver_supervisor.real.companions import READY
from systemserver_supervisor.real.directory import DeviceDirectory
from systemserver_supervisor.real.zygote import set_process_name

LOOPBACK = "127.0.0.1"


def run(name: str, main: Callable[[DeviceDirectory, int], Awaitable[None]]) -> NoReturn:
    """Gives `main` the directory and the port from the command line. It returns only to fail."""
    set_process_name(name)
    try:
        anyio.run(main, DeviceDirectory(sys.argv[1]), int(sys.argv[2]))
    except Exception:
        traceback.print_exc()
    finally:
        # gRPC can hold up the interpreter's own exit for seconds.
        os._exit(1)


def report_unusable_port(who: str, port: int, error: OSError) -> None:
    reason = os.strerror(error.errno or 0)
    print(f"{who} cannot listen on port {port}: {reason}; give another, or 0 for any", flush=True)


async def report_ready_and_wait(address: str) -> NoReturn:
    """Ends the process when the supervisor is gone, which leaves nobody to disconnect from."""
    print(f"{READY}{address}", flush=True)
    await anyio.wait_readable(sys.stdin.fileno())
    os._exit(0)
