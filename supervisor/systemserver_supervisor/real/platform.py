"""Puts together the platform of one operating-system process."""

import fcntl
import os
import random
import signal
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn

from systemserver_binder.platform import Platform
from systemserver_binder.real.clock import RealClock
from systemserver_binder.real.files import LocalFiles
from systemserver_binder.real.network import Transport, UnixSockets, open_network
from systemserver_binder.real.trace_files import TraceFiles
from systemserver_supervisor.real.directory import DeviceDirectory

POWER_CUT_STATUS = 86
CLIENT_COUNT_FILE = "clients"


@dataclass(frozen=True)
class Machine:
    """What one device's processes on one host share."""

    directory: DeviceDirectory
    runtime: Path
    power_on_ns: int
    transport: Transport = field(default_factory=UnixSockets)

    def open_trace(self, name: str, incarnation: int) -> TraceFiles:
        """Raises `FileExistsError` if another process has that name."""
        return TraceFiles(self.directory.trace, f"{name}.{incarnation}")

    def claim_client_name(self) -> tuple[str, TraceFiles]:
        """The first is `client` and the next `client-2`."""
        # The trace's files cannot tell which names are taken, because old ones are removed.
        descriptor = os.open(self.runtime / CLIENT_COUNT_FILE, os.O_RDWR | os.O_CREAT, 0o600)
        with open(descriptor, "r+b") as count:
            fcntl.flock(count, fcntl.LOCK_EX)
            number = int(count.read() or 0) + 1
            count.seek(0)
            count.write(b"%d" % number)
        name = "client" if number == 1 else f"client-{number}"
        return name, self.open_trace(name, 1)

    @asynccontextmanager
    async def platform(self, trace: TraceFiles) -> AsyncIterator[Platform]:
        with closing(trace):
            async with open_network(self.transport) as network:
                yield Platform(
                    pid=os.getpid(),
                    network=network,
                    clock=RealClock(self.power_on_ns),
                    random=random.SystemRandom(),
                    trace_sink=trace.write,
                    data=LocalFiles(self.directory.path),
                    scratch=LocalFiles(self.runtime),
                    die=_die,
                )


def _die(with_the_device: bool) -> NoReturn:
    if not with_the_device:
        os.kill(os.getpid(), signal.SIGKILL)
    os._exit(POWER_CUT_STATUS)
