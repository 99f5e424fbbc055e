"""adbd as a process: `python -m systemserver.adb DIRECTORY PORT`. A supervisor starts it."""

import os
import sys
import traceback

import anyio
from anyio.abc import SocketAttribute

from systemserver.adb.daemon import Daemon
from systemserver.device.booting import connect_as
from systemserver_supervisor.real.companions import READY
from systemserver_supervisor.real.directory import DeviceDirectory
from systemserver_supervisor.real.zygote import set_process_name

LOOPBACK = "127.0.0.1"


async def main(directory: str, port: int) -> None:
    try:
        listener = await anyio.create_tcp_listener(local_host=LOOPBACK, local_port=port)
    except OSError as error:
        print(
            f"adbd cannot listen on port {port}: {error.strerror}; give another, or 0 for any",
            flush=True,
        )
        return
    async with (
        listener,
        connect_as("client-adbd", DeviceDirectory(directory)) as device,
        anyio.create_task_group() as tasks,
    ):
        tasks.start_soon(listener.serve, Daemon(device, tasks).accept)
        print(f"{READY}{LOOPBACK}:{listener.extra(SocketAttribute.local_port)}", flush=True)
        await anyio.wait_readable(sys.stdin.fileno())
        # The supervisor is gone, so there is nothing to take leave of.
        os._exit(0)


if __name__ == "__main__":
    set_process_name("adbd")
    try:
        anyio.run(main, sys.argv[1], int(sys.argv[2]))
    except Exception:
        traceback.print_exc()
    finally:
        # gRPC can hold up the interpreter's own exit for seconds.
        os._exit(1)
