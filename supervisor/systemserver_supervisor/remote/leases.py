"""The supervisor's side of a lease, and the host that is made of them."""

import math
import sys

import anyio

from systemserver_binder.conditions import Conditions
from systemserver_binder.errors import IllegalStateError
from systemserver_protos.cluster_pb2 import JoinRequest
from systemserver_supervisor.host import (
    POWER_LOST,
    AppLaunch,
    Exit,
    Host,
    Launch,
    ServiceProcess,
    Signal,
)
from systemserver_supervisor.remote.cluster import Cluster

# The holder counts from its request, and we from our answer. This is for clocks that differ.
CLOCK_RATE_MARGIN = 1.1

KILLED = Exit(was_killed=True, description="killed")
LAPSED = Exit(was_killed=True, description="its lease lapsed")
SUCCEEDED = Exit(was_killed=True, description="its successor has joined")


class Lease:
    """A process on another host. A service's is vacant until one joins."""

    def __init__(self, lease_s: float, changed: Conditions) -> None:
        self.id = ""
        self.pid = 0
        self.expires_at = math.inf
        self.is_revoked = False
        self.exit: Exit | None = None
        # The latest gathering for which it has handed in its trace.
        self.gathered = 0
        # The name of the trace file that it is writing.
        self.trace_file = ""
        self._lease_s = lease_s
        self._changed = changed

    @property
    def is_vacant(self) -> bool:
        return not self.id and not self.is_revoked

    def is_held_by(self, applicant: JoinRequest) -> bool:
        return self.id == applicant.lease_id and not self.is_revoked

    def grant(self, lease_id: str, pid: int = 0) -> None:
        self.id, self.pid = lease_id, pid
        self.extend()

    def extend(self) -> None:
        if not self.is_revoked:
            self.expires_at = anyio.current_time() + self._lease_s * CLOCK_RATE_MARGIN
        self._changed.notify()

    def end(self, exit_: Exit) -> None:
        self.exit = self.exit or exit_
        self.is_revoked = True
        self._changed.notify()

    def signal(self, signal: Signal) -> None:
        """Its holder ends when it hears of this, or else when the lease lapses."""
        assert signal is Signal.KILL, signal
        self.is_revoked = True
        self._changed.notify()
        if not self.id:
            self.end(KILLED)

    async def wait(self) -> Exit:
        await self._changed.wait_for(lambda: self.id or self.exit)
        while self.exit is None:
            with anyio.CancelScope(deadline=self.expires_at):
                await self._changed.wait_for(lambda: self.exit)
            if anyio.current_time() >= self.expires_at:
                self.end(LAPSED)
        return self.exit


class RemoteHost:
    """To spawn a service is to let the next process that asks have its place."""

    is_local = False

    def __init__(self, cluster: Cluster, apps: Host) -> None:
        self.changed = Conditions()
        self.gathering = 0
        self._cluster = cluster
        self._apps = apps
        self._leases: dict[str, Lease] = {}
        self._launches: dict[str, Launch] = {}
        # The directory and the host's boot in which each service has its journals.
        self._homes: dict[str, tuple[str, str]] = {}
        # Journals of an earlier epoch are not needed.
        self._journal_epochs: dict[str, int] = {}

    def address_of(self, name: str) -> str:
        return self._cluster.addresses[name]

    async def spawn(self, launch: Launch | AppLaunch) -> ServiceProcess:
        if isinstance(launch, AppLaunch):
            return await self._apps.spawn(launch)
        self._launches[launch.name] = launch
        lease = self._leases[launch.name] = Lease(self._cluster.lease_s, self.changed)
        self.changed.notify()
        return lease

    def lose_unsynced_writes(self) -> None:
        """The other hosts' own power stays on."""

    async def flush_signals(self) -> None:
        """Only a pause needs it, and these processes cannot be paused."""

    async def gather_traces(self) -> None:
        """One that is cut off holds this up until its lease lapses."""
        self.gathering = gathering = self.gathering + 1
        self.changed.notify()
        for lease in [each for each in self._leases.values() if each.id]:
            await self._await_trace(lease, gathering)

    async def place(self, applicant: JoinRequest) -> Launch:
        """Waits until the applicant can be its service's process."""
        name, home = applicant.name, (applicant.directory_id, applicant.host_boot_id)
        while (lease := self._leases.get(name)) is None or not lease.is_held_by(applicant):
            is_at_home = self._homes.get(name, home) == home
            if lease is not None and lease.is_vacant:
                self._fill(lease, applicant, is_at_home)
                continue
            if lease is not None and is_at_home:
                lease.end(SUCCEEDED)
            await self.changed.wait_for(lambda: name in self.absent())
        lease.extend()
        return self._launches[name]

    def lease_of_service(self, name: str, lease_id: str) -> Lease:
        lease = self._leases.get(name)
        if lease is None or not lease.id or lease.id != lease_id:
            raise IllegalStateError(f"the lease of this {name} is over")
        return lease

    def lease_of_client(self, name: str, lease_id: str) -> Lease:
        """A client's guards nothing but its trace, so one that has lapsed begins again."""
        now = anyio.current_time()
        for other, lease in list(self._leases.items()):
            if other not in self._launches and (lease.exit or lease.expires_at < now):
                del self._leases[other]
        if name not in self._leases:
            self._leases[name] = Lease(self._cluster.lease_s, self.changed)
            self._leases[name].grant(lease_id)
        return self.lease_of_service(name, lease_id)

    def forget_client(self, name: str) -> None:
        if lease := self._leases.pop(name, None):
            lease.expires_at = -math.inf
            self.changed.notify()

    def absent(self) -> list[str]:
        return [name for name in self._launches if self._leases[name].is_vacant]

    def _fill(self, lease: Lease, applicant: JoinRequest, is_at_home: bool) -> None:
        name = applicant.name
        epoch = self._launches[name].epoch
        if is_at_home or self._journal_epochs.get(name) != epoch:
            self._homes[name] = (applicant.directory_id, applicant.host_boot_id)
            self._journal_epochs[name] = epoch
            lease.grant(applicant.lease_id, applicant.pid)
            print(f"{name} has joined.", file=sys.stderr)
        else:
            lease.end(POWER_LOST)
            print(f"{name} may have lost its journals, so the device reboots.", file=sys.stderr)

    async def _await_trace(self, lease: Lease, gathering: int) -> None:
        def is_settled() -> bool:
            has_ended = lease.exit is not None or lease.expires_at <= anyio.current_time()
            return has_ended or lease.gathered >= gathering

        while not is_settled():
            with anyio.CancelScope(deadline=lease.expires_at):
                await self.changed.wait_for(is_settled)
