"""The handle on a running device."""

from collections.abc import AsyncGenerator, AsyncIterator, Iterable, Iterator
from contextlib import AbstractAsyncContextManager, aclosing
from dataclasses import dataclass

import anyio

from systemserver.device.activity import Activity
from systemserver.device.apps import Apps
from systemserver.device.audit import gather_facts
from systemserver.device.car import Car
from systemserver.device.connection import Connection
from systemserver.device.displays import Displays
from systemserver.device.faults import Faults
from systemserver.device.intents import Intents
from systemserver.device.locks import Locks
from systemserver.device.packages import Packages
from systemserver.device.restrictions import Restrictions
from systemserver.device.screen import Screen
from systemserver.device.storage import Storage
from systemserver.device.users import Users
from systemserver.tracing.events import Event
from systemserver.tracing.journeys import Journey, journeys_in
from systemserver.tracing.trace import Trace
from systemserver_binder.binder import SUPERVISOR
from systemserver_binder.errors import TimedOutError
from systemserver_binder.identity import ROOT_UID, SYSTEM_UID
from systemserver_binder.link import ProxyT
from systemserver_protos.system_service_rpc import SystemServiceProxy
from systemserver_services.api import Config
from systemserver_services.api.managers.app_storage import KeyStore
from systemserver_services.api.managers.clipboard import Clipboard
from systemserver_services.api.managers.content import ContentResolver
from systemserver_services.api.managers.device_policy import DevicePolicy
from systemserver_services.api.managers.file_client import Files
from systemserver_services.api.managers.jobs import Jobs
from systemserver_services.api.managers.launcher_apps import CrossProfileApps, LauncherApps
from systemserver_services.api.managers.notifications import Notifications
from systemserver_services.api.managers.settings import Settings
from systemserver_services.api.roster import process_serving

TRACE_POLL_S = 0.1
AUDIT_ATTEMPTS_MAX = 5


@dataclass(frozen=True)
class ProcessInfo:
    """One row of `systemserver ps`."""

    name: str
    # Zero while there is no process.
    pid: int
    uid: int
    # "starting", "running", "paused", "restarting", "stopped" or "failed".
    state: str
    restarts: int
    # A gRPC target, for the plain door.
    address: str


@dataclass(frozen=True)
class ShellResult:
    """What a command line printed, and its exit status."""

    stdout: str
    stderr: str
    exit_code: int


class Device:
    """A running device, called as the system uid. `boot`, `connect` and `simulate` make one.

    Where a user is what a call is about, it is the first argument, `user_id`. Where it only says
    whose packages, settings or jobs are meant, it is the option `user=`.
    """

    def __init__(self, connection: Connection) -> None:
        self.users = Users(connection)
        self.restrictions = Restrictions(connection)
        self.locks = Locks(connection)
        self.displays = Displays(connection)
        self.activity = Activity(connection)
        self.apps = Apps(connection, self.trace)
        self.content = ContentResolver(connection.peers)
        self.packages = Packages(connection)
        self.intents = Intents(connection)
        self.launcher = LauncherApps(connection.peers)
        self.cross_profile = CrossProfileApps(connection.peers)
        self.storage = Storage(connection)
        self.files = Files(connection.binder, connection.token)
        self.keystore = KeyStore(connection.binder, connection.token)
        self.settings = Settings(connection.binder, connection.token)
        self.notifications = Notifications(connection.binder, connection.token)
        self.policy = DevicePolicy(connection.binder, connection.token)
        self.clipboard = Clipboard(connection.binder, connection.token)
        self.jobs = Jobs(connection.binder, connection.token)
        self.car = Car(connection)
        self.screen = Screen(connection)
        self.faults = Faults(connection)
        self._connection = connection
        self._process = connection.client.process
        self._supervisor = connection.peers.supervisor

    @property
    def config(self) -> Config:
        """The configuration that it booted with. Its attributes are the config keys."""
        return self._connection.client.config

    @property
    def uid(self) -> int:
        """The uid under which this handle calls."""
        return self._connection.uid

    @property
    def seed(self) -> int:
        """The run's seed, for a scenario that makes random choices of its own."""
        return self._connection.client.seed

    @property
    def adb_serial(self) -> str | None:
        """What to give `adb connect` and `adb -s`, if the device was booted with an adb port."""
        return self._connection.client.addresses.get("adb")

    @property
    def web_url(self) -> str | None:
        """The console's address, with its token, if the device was booted with a web port."""
        return self._connection.client.addresses.get("web")

    def new_client(self) -> AbstractAsyncContextManager["Device"]:
        """For the length of a block, another connection, which counts as another process."""
        return self._connection.client.join()

    def disconnect(self) -> None:
        """Cuts this client's links without a word, which to the device is its death."""
        self._process.binder.close()

    def as_uid(self, uid: int) -> "Device":
        """The same device, called under another uid."""
        return Device(Connection(self._connection.client, uid))

    async def processes(self) -> list[ProcessInfo]:
        """The supervisor, the services in boot order, and then the apps."""
        found = await self._supervisor.list_processes()
        return [
            ProcessInfo(p.name, p.pid, p.uid, p.state, p.restarts, p.address)
            for p in found.processes
        ]

    async def kill(self, name: str) -> None:
        """SIGKILL. Returns once the death is recorded; the next call waits for the new process."""
        doomed = self._process.binder.link_to(name)
        await self._supervisor.kill(name=name)
        # Its end may not have reached us yet.
        if doomed is not None:
            doomed.close()

    async def pause(self, name: str) -> None:
        """SIGSTOP for one process. Calls to it wait until it is resumed."""
        await self._supervisor.pause(name=name)

    async def resume(self, name: str) -> None:
        """SIGCONT for a process that was paused."""
        await self._supervisor.resume(name=name)

    async def reboot(self) -> None:
        """Returns when the device has booted again. Observers and receivers come back with it."""
        await self._supervisor.reboot()
        await self.wait_until_idle(timeout_s=self.config.timeouts.boot)

    async def cut_power(self) -> None:
        """As `reboot`, but all die at once, and a simulated disk loses what was not synced."""
        await self._supervisor.cut_power()
        await self.wait_until_idle(timeout_s=self.config.timeouts.boot)

    async def audit(self) -> None:
        """Waits until the device is idle, and records what each service holds, for the checker."""
        for _ in range(AUDIT_ATTEMPTS_MAX):
            await self.wait_until_idle()
            facts = await gather_facts(self._connection)
            # Another client could change the device between two questions.
            if facts == await gather_facts(self._connection):
                self._process.tracer.emit("audit", **facts)
                return
        raise TimedOutError("the device keeps changing, so it cannot be audited")

    async def wait_until_idle(self, *, timeout_s: float | None = None) -> None:
        """Returns when every service is up and no workflow or broadcast is pending.

        Otherwise raises `TimedOutError`, which says what is.
        """
        budget_s = self.config.timeouts.idle if timeout_s is None else timeout_s
        deadline = anyio.current_time() + budget_s
        await self._connection.owner.supervisor.wait_until_idle(timeout_s=budget_s)
        # This process's observers and receivers may still be on their way back after a restart.
        with anyio.CancelScope(deadline=deadline + self.config.timeouts.report):
            await self._process.binder.settle()
            return
        raise TimedOutError(f"this client could not register again within {budget_s:g} s")

    async def wait_for_shutdown(self) -> None:
        """Returns when the device has been shut down. A reboot does not count."""
        await (await self._process.binder.connect(SUPERVISOR)).wait_closed()

    async def properties(self) -> dict[str, str]:
        """The system properties, as `getprop` lists them."""
        found = await self._supervisor.get_properties()
        return {each.name: each.value for each in found.properties}

    async def set_property(self, name: str, value: str) -> None:
        """An empty value removes it. One whose name begins with `persist.` outlives a reboot."""
        await self._supervisor.set_property(name=name, value=value)

    async def services(self) -> dict[str, str]:
        """The registry: each running service's interface, by Android's name for the service."""
        found = await self._supervisor.list_services()
        return {each.name: each.interface for each in found.services}

    async def dump(self, service: str, *args: str) -> str:
        """One service's part of `dumpsys`, by its process's name or Android's."""
        name = process_serving(self.config, service) or service
        return (await self.service(name, SystemServiceProxy).dump(args=args)).text

    def service(self, name: str, proxy_type: type[ProxyT]) -> ProxyT:
        """A typed client of a service, such as your own. It follows it through its restarts."""
        return self._process.binder.proxy(proxy_type, name, self._connection.token)

    async def shell(self, command: str, *, stdin: bytes = b"") -> ShellResult:
        """Runs a command line as `adb shell` would: as root, or as the uid of `as_uid`."""
        # The shell is itself a client of `Device`.
        from systemserver.shell import capture

        return await capture(
            self.as_uid(ROOT_UID) if self.uid == SYSTEM_UID else self, command, stdin
        )

    async def trace(self) -> Trace:
        """Everything that has happened so far, in every process."""
        return self._connection.client.traces.snapshot(await self._take_barrier())

    async def journeys(self) -> list[Journey]:
        """How each operation on a user has ended so far, and how long it took."""
        return journeys_in(await self.trace())

    async def follow_trace(self) -> AsyncIterator[Event]:
        """Every event from the start, and then each new one. Never ends."""
        async with aclosing(self.follow_trace_in_batches()) as batches:
            async for batch in batches:
                for event in batch:
                    yield event

    async def follow_trace_in_batches(self) -> AsyncGenerator[Iterator[Event], None]:
        """The first batch is the past, and each later one what is new. Read each to its end."""
        cursor = self._connection.client.traces.cursor()
        while True:
            yield cursor.read(await self._take_barrier())
            await anyio.sleep(TRACE_POLL_S)

    async def clear_log(self, buffers: Iterable[str]) -> None:
        """Hides the lines so far in those buffers from `logcat`. The trace keeps them."""
        # The barriers sort the mark after every earlier line, and before every later one.
        self._process.tracer.witness(await self._take_barrier())
        self._process.tracer.emit("logcat_cleared", buffers=sorted(buffers))
        await self._take_barrier()

    async def _take_barrier(self) -> int:
        supervisor = self._connection.owner.supervisor
        barrier = await supervisor.take_barrier(clock=self._process.tracer.lamport)
        await self._connection.client.traces.catch_up()
        return barrier.clock
