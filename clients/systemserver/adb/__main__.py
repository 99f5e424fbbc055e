"""adbd as a process: `python -m systemserver.adb DIRECTORY PORT`. A supervisor starts it."""

import anyio
from anyio.abc import SocketAttribute

from systemserver.adb.daemon import Daemon
from systemserver.companion_process import (
    LOOPBACK,
    report_ready_and_wait,
    report_unusable_port,
    run,
)
from systemserver.device.booting import connect_as
from systemserver_supervisor.real.directory import DeviceDirectory


async def main(directory: DeviceDirectory, port: int) -> None:
    try:
        listener = await anyio.create_tcp_listener(local_host=LOOPBACK, local_port=port)
    except OSError as error:
        report_unusable_port("adbd", port, error)
        return
    async with (
        listener,
        connect_as("client-adbd", directory) as device,
        anyio.create_task_group() as tasks,
    ):
        tasks.start_soon(listener.serve, Daemon(device, tasks).accept)
        await report_ready_and_wait(f"{LOOPBACK}:{listener.extra(SocketAttribute.local_port)}")


if __name__ == "__main__":
    run("adbd", main)
