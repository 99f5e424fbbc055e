"""The supervisor of a device whose services are on other hosts. Apps run beside it."""

import os
import socket
import sys
import time
from dataclasses import dataclass

import anyio
import msgspec
from anyio.abc import TaskGroup

from systemserver_binder.binder import SUPERVISOR
from systemserver_binder.errors import ungrouped_errors
from systemserver_services.api import Config
from systemserver_supervisor.init import Init
from systemserver_supervisor.real.companions import describe_companions, start_companions
from systemserver_supervisor.real.directory import DeviceDirectory, make_runtime_directory
from systemserver_supervisor.real.host import ProcessHost
from systemserver_supervisor.real.launcher import Companions
from systemserver_supervisor.real.platform import Machine
from systemserver_supervisor.real.supervising import obey_signals, publish
from systemserver_supervisor.real.zygote import BACKEND_OPTIONS, fork_zygote, set_process_name
from systemserver_supervisor.remote.cluster import Cluster
from systemserver_supervisor.remote.health import Health
from systemserver_supervisor.remote.leases import RemoteHost
from systemserver_supervisor.remote.reception import Reception
from systemserver_supervisor.remote.tenancy import ClientBrief
from systemserver_supervisor.remote.transport import TcpTransport
from systemserver_supervisor.supervisor import Supervisor, open_supervisor

ABSENCE_REPORT_S = 10.0


@dataclass
class RemoteSupervisor:
    config: Config
    cluster: Cluster
    directory: DeviceDirectory
    companions: Companions
    health_port: int | None

    def run(self) -> None:
        """Returns after SIGTERM, once the services have ended."""
        self._transport = TcpTransport(self.cluster, SUPERVISOR)
        self._lock = self.directory.lock()
        self.directory.retract()
        _set_trace_aside(self.directory)
        runtime = make_runtime_directory()
        self._machine = Machine(self.directory, runtime, time.monotonic_ns(), self._transport)
        zygote_pid, zygote = fork_zygote(self._machine, [])
        set_process_name(SUPERVISOR)
        try:
            anyio.run(self._supervise, zygote.dup(), backend_options=BACKEND_OPTIONS)
        finally:
            zygote.shutdown(socket.SHUT_RDWR)
            os.waitpid(zygote_pid, 0)
            self.directory.retract()

    async def _supervise(self, zygote: socket.socket) -> None:
        machine = self._machine
        health = Health(self.cluster.addresses[SUPERVISOR], self.health_port)
        apps = await ProcessHost.open(machine.runtime, zygote)
        host = RemoteHost(self.cluster, apps)
        reception = Reception(self.cluster, machine, host)
        self._transport.handlers.append(reception.handlers())
        async with (
            machine.platform(machine.open_trace(SUPERVISOR, 1)) as platform,
            open_supervisor(platform, host, self.config) as supervisor,
        ):
            with ungrouped_errors():
                async with anyio.create_task_group() as tasks:
                    tasks.start_soon(apps.listen_to_zygote)
                    tasks.start_soon(obey_signals, supervisor)
                    tasks.start_soon(self._start_companions, supervisor, tasks)
                    tasks.start_soon(_follow_boots, supervisor.init, host, health)
                    self._publish(supervisor, {})
                    reception.open(
                        supervisor, ClientBrief(supervisor.client_credentials, self.config)
                    )
                    await supervisor.init.run()
                    tasks.cancel_scope.cancel()

    def _publish(self, supervisor: Supervisor, addresses: dict[str, str]) -> None:
        config, cluster = map(msgspec.to_builtins, (self.config, self.cluster))
        publish(self._machine, supervisor, config, addresses, cluster)

    async def _start_companions(self, supervisor: Supervisor, tasks: TaskGroup) -> None:
        addresses = await start_companions(tasks, self.companions, self._lock)
        self._publish(supervisor, addresses)
        print(describe_companions(addresses), end="", flush=True)


def _set_trace_aside(directory: DeviceDirectory) -> None:
    """Restarts are automatic here, and would erase a crash's evidence within seconds."""
    previous = DeviceDirectory(directory.path / "previous")
    if directory.trace.exists():
        previous.path.mkdir(mode=0o700, exist_ok=True)
        previous.clear_trace()
        directory.trace.replace(previous.trace)
    directory.clear_trace()


async def _follow_boots(init: Init, host: RemoteHost, health: Health) -> None:
    while True:
        while not init.has_booted:
            with anyio.move_on_after(ABSENCE_REPORT_S):
                await init.changed.wait_for(
                    lambda: init.has_booted or (init.has_failed and not init.has_ever_booted)
                )
            if not init.has_ever_booted:
                init.raise_if_failed()
            if not init.has_booted and (absent := host.absent()):
                print(f"Waiting for `systemserver serve` of: {', '.join(absent)}", file=sys.stderr)
        health.set_ready(True)
        print("Booted.", file=sys.stderr)
        await init.changed.wait_for(lambda: not init.has_booted)
        health.set_ready(False)
