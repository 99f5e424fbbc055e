"""The console as a process: `python -m systemserver.console DIRECTORY PORT`.

A supervisor starts it.
"""

import os
import secrets
import socket
import sys
import traceback

import anyio
import uvicorn

from systemserver.console.errands import Errands
from systemserver.console.monitor import Monitor
from systemserver.console.web import make_app
from systemserver.console.window import CLIENT
from systemserver.device.booting import connect_as
from systemserver_supervisor.real.companions import READY
from systemserver_supervisor.real.directory import DeviceDirectory
from systemserver_supervisor.real.zygote import set_process_name

LOOPBACK = "127.0.0.1"
TOKEN_BYTES = 24
CONNECTIONS_MAX = 256
SHUTDOWN_TIMEOUT_S = 1


async def main(directory: str, port: int) -> None:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        print(
            f"the console cannot listen on port {port}: {reason}; give another, or 0 for any",
            flush=True,
        )
        return
    port, token = listener.getsockname()[1], secrets.token_urlsafe(TOKEN_BYTES)
    async with (
        connect_as(CLIENT, DeviceDirectory(directory)) as device,
        anyio.create_task_group() as tasks,
    ):
        monitor = Monitor(device)
        errands = Errands(device, tasks, monitor.announce)
        config = uvicorn.Config(
            make_app(monitor, errands, port, token),
            lifespan="off",
            ws="none",
            log_config=None,
            # It would hold the token.
            access_log=False,
            proxy_headers=False,
            server_header=False,
            limit_concurrency=CONNECTIONS_MAX,
            timeout_graceful_shutdown=SHUTDOWN_TIMEOUT_S,
        )
        tasks.start_soon(monitor.run)
        tasks.start_soon(uvicorn.Server(config).serve, [listener])
        print(f"{READY}http://{LOOPBACK}:{port}/?token={token}", flush=True)
        await anyio.wait_readable(sys.stdin.fileno())
        # The supervisor is gone, so there is nothing to take leave of.
        os._exit(0)


if __name__ == "__main__":
    set_process_name("console")
    try:
        anyio.run(main, sys.argv[1], int(sys.argv[2]))
    except Exception:
        traceback.print_exc()
    finally:
        # gRPC can hold up the interpreter's own exit for seconds.
        os._exit(1)
