"""Puts together the platform of one operating-system process."""

import os
import random
import signal
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn

from systemserver_binder.platform import Platform
from systemserver_binder.real.clock import RealClock
from systemserver_binder.real.files import LocalFiles, TraceFiles
from systemserver_binder.real.network import Transport, UnixSockets, open_network
from systemserver_supervisor.real.directory import DeviceDirectory

POWER_CUT_STATUS = 86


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
        """The first is `client` and the next `client-2`. Making the trace file settles it."""
        taken = {name.partition(".")[0] for name in os.listdir(self.directory.trace)}
        number = 0
        while True:
            number += 1
            name = "client" if number == 1 else f"client-{number}"
            if name not in taken:
                with suppress(FileExistsError):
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
