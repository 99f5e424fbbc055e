"""All that a service may touch."""

from typing import TypeVar

from systemserver_binder.disk import Disk
from systemserver_binder.journal import Journal
from systemserver_binder.process import Process
from systemserver_binder.trace import Log

StateT = TypeVar("StateT")


class Context:
    """A service's world. It looks the same on real processes and in simulation."""

    def __init__(self, process: Process, *, epoch: int, boot_secret: bytes, log_tag: str) -> None:
        self.name = process.tracer.process
        # Changes at a boot and at a framework restart, but not when one service restarts.
        self.epoch = epoch
        # This service's own. Only the supervisor's memory has it, so a reboot destroys it.
        self.boot_secret = boot_secret
        self.binder = process.binder
        self.work = process.work
        self.clock = process.platform.clock
        self.random = process.platform.random
        self.disk = Disk(process.platform.data, process.tracer, process.binder.faults)
        self.trace = process.tracer
        self.log = Log(process.tracer, log_tag)
        self._scratch = process.platform.scratch
        self._faults = process.binder.faults

    def journal(self, name: str, state_type: type[StateT]) -> Journal[StateT]:
        """Keeps a value across this service's restarts, until the epoch ends."""
        path = f"{self.name}.{name}"
        return Journal(
            self._scratch, self.trace, path, self.epoch, state_type, self._faults.at_write
        )
