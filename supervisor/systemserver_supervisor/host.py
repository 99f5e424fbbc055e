"""What the supervisor needs from a host: processes, and places for them to listen."""

from enum import Enum
from typing import Protocol

from msgspec import Struct

from systemserver_binder.binder import Credentials
from systemserver_services.api import Config


class Launch(Struct, frozen=True, tag=True):
    """All that a new service process is told."""

    name: str
    implementation: str
    # Counts this service's processes since the supervisor started.
    incarnation: int
    epoch: int
    boot_secret: bytes
    address: str
    credentials: Credentials
    config: Config


class AppLaunch(Struct, frozen=True, tag=True):
    """All that a new app process is told."""

    name: str
    incarnation: int
    package: str
    # Where its handlers may be. Empty for an app that is no more than a manifest.
    directory: str
    credentials: Credentials
    service_wait_s: float


class Signal(Enum):
    KILL = "SIGKILL"
    STOP = "SIGSTOP"
    CONTINUE = "SIGCONT"


class Exit(Struct, frozen=True):
    # SIGKILL, whoever sent it. That is never the process's own fault.
    was_killed: bool
    description: str
    # It met a `power-cut` rule, and the rest of the device must go with it.
    lost_power: bool = False


POWER_LOST = Exit(was_killed=True, description="power cut", lost_power=True)


class ServiceProcess(Protocol):
    # Zero while another host has yet to supply the process.
    pid: int

    def signal(self, signal: Signal) -> None:
        """Does nothing to a process that has ended."""

    async def wait(self) -> Exit: ...


class Host(Protocol):
    # All its processes are on one machine, where they can be paused.
    is_local: bool

    def address_of(self, name: str) -> str: ...

    async def spawn(self, launch: Launch | AppLaunch) -> ServiceProcess:
        """Starts a process that calls `run_process`."""

    async def flush_signals(self) -> None:
        """Returns once every signal so far has been sent."""

    def lose_unsynced_writes(self) -> None:
        """The disk's part in a power cut, on a host that can play it."""

    async def gather_traces(self) -> None:
        """Brings what every living process has traced so far to where clients read it."""
