"""The console as a process: `python -m systemserver.console DIRECTORY PORT`.

A supervisor starts it.
"""

import secrets
import socket

import anyio
import uvicorn

from systemserver.companion_process import (
    LOOPBACK,
    report_ready_and_wait,
    report_unusable_port,
    run,
)
from systemserver.console.connections import Connection
from systemserver.console.errands import Errands
from systemserver.console.monitor import Monitor
from systemserver.console.trace_window import CLIENT
from systemserver.console.web import make_app
from systemserver.device.booting import connect_as
from systemserver_supervisor.real.directory import DeviceDirectory

TOKEN_BYTES = 24
SHUTDOWN_TIMEOUT_S = 1


async def main(directory: DeviceDirectory, port: int) -> None:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        report_unusable_port("the console", port, error)
        return
    port, token = listener.getsockname()[1], secrets.token_urlsafe(TOKEN_BYTES)
    async with (
        connect_as(CLIENT, directory) as device,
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
            http=Connection,
            timeout_graceful_shutdown=SHUTDOWN_TIMEOUT_S,
        )
        tasks.start_soon(monitor.run)
        tasks.start_soon(uvicorn.Server(config).serve, [listener])
        await report_ready_and_wait(f"http://{LOOPBACK}:{port}/?token={token}")


if __name__ == "__main__":
    run("console", main)
