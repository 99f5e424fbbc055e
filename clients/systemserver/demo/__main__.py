"""The demo's second client: a receiver in a process of its own, for as long as its stdin lasts."""

import os
import sys

import anyio

from systemserver.demo.tour import GREETING, sign
from systemserver.device.booting import connect


async def receive(directory: str) -> None:
    async with connect(directory) as device, device.activity.receive([GREETING], sign, priority=1):
        os.write(sys.stdout.fileno(), b"registered\n")
        await anyio.wait_readable(sys.stdin)


if __name__ == "__main__":
    anyio.run(receive, sys.argv[1])
