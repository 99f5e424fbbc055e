"""The supervisor as an operating-system process. `launcher` orders one from a nursery."""

import os
import shutil
import signal
import socket
import time
from contextlib import suppress

import anyio
import msgspec
from anyio.abc import TaskGroup

from systemserver_binder.binder import SUPERVISOR
from systemserver_binder.errors import SystemServerError, ungrouped_errors
from systemserver_services.api import Config
from systemserver_supervisor.real.companions import start_companions
from systemserver_supervisor.real.directory import DeviceDirectory, Running, make_runtime_directory
from systemserver_supervisor.real.host import ProcessHost
from systemserver_supervisor.real.launcher import BOOTED, ENDED, Order
from systemserver_supervisor.real.platform import Machine
from systemserver_supervisor.real.zygote import BACKEND_OPTIONS, fork_zygote, set_process_name
from systemserver_supervisor.supervisor import Supervisor, open_supervisor


class SupervisorProcess:
    def __init__(self, owner_pipe: int, answer_pipe: int, lock: int) -> None:
        """Only this process keeps the launcher's pipes, so that their ends are its own."""
        self._owner_pipe, self._answer_pipe, self._lock = owner_pipe, answer_pipe, lock
        for descriptor in (owner_pipe, answer_pipe, lock):
            os.set_inheritable(descriptor, False)
        self._answer(os.getpid())
        with open(owner_pipe, "rb", closefd=False) as orders:
            self._order = msgspec.json.decode(orders.readline(), type=Order)
        os.environb.clear()
        os.environb.update(self._order.environment)
        os.chdir(self._order.working_directory)
        self._config = msgspec.convert(self._order.config, Config)
        self._directory = DeviceDirectory(self._order.directory)
        self._machine = Machine(self._directory, make_runtime_directory(), time.monotonic_ns())
        self._is_orphan = False

    def run(self) -> None:
        zygote_pid, zygote = fork_zygote(self._machine, [self._owner_pipe, self._answer_pipe])
        set_process_name(SUPERVISOR)
        try:
            anyio.run(self._supervise, zygote.dup(), backend_options=BACKEND_OPTIONS)
        except SystemServerError as error:
            self._answer(str(error))
            raise
        finally:
            zygote.shutdown(socket.SHUT_RDWR)
            os.waitpid(zygote_pid, 0)
            self._directory.retract()
            if self._is_orphan and self._order.is_throwaway:
                shutil.rmtree(self._directory.path)
        os.close(self._lock)
        self._answer(ENDED)

    async def _supervise(self, zygote: socket.socket) -> None:
        machine = self._machine
        host = await ProcessHost.open(machine.runtime, zygote)
        async with (
            machine.platform(machine.open_trace(SUPERVISOR, 1)) as platform,
            open_supervisor(platform, host, self._config) as supervisor,
        ):
            with ungrouped_errors():
                async with anyio.create_task_group() as tasks:
                    tasks.start_soon(host.listen_to_zygote)
                    tasks.start_soon(self._report_boot, supervisor, tasks)
                    tasks.start_soon(obey_signals, supervisor)
                    if self._order.is_owned:
                        tasks.start_soon(self._follow_owner, supervisor)
                    for rule in self._order.faults:
                        supervisor.faults.add(rule)
                    self._publish(supervisor, {})
                    await supervisor.init.run()
                    tasks.cancel_scope.cancel()

    def _publish(self, supervisor: Supervisor, addresses: dict[str, str]) -> None:
        publish(self._machine, supervisor, self._order.config, addresses)

    async def _report_boot(self, supervisor: Supervisor, tasks: TaskGroup) -> None:
        try:
            addresses = await start_companions(tasks, self._order.companions, self._lock)
            if addresses:
                self._publish(supervisor, addresses)
            await supervisor.wait_for_boot()
            answer = BOOTED
        except SystemServerError as error:
            answer = str(error)
            supervisor.init.shut_down()
        self._answer(answer)

    def _answer(self, answer: str | int) -> None:
        with suppress(BrokenPipeError):
            os.write(self._answer_pipe, msgspec.json.encode(answer) + b"\n")

    async def _follow_owner(self, supervisor: Supervisor) -> None:
        await anyio.wait_readable(self._owner_pipe)
        self._is_orphan = True
        supervisor.init.shut_down()


def publish(
    machine: Machine,
    supervisor: Supervisor,
    config: dict[str, object],
    addresses: dict[str, str],
    cluster: dict[str, object] | None = None,
) -> None:
    """Lets this host's clients find the device."""
    credentials = supervisor.client_credentials
    machine.directory.publish(
        Running(
            os.getpid(),
            str(machine.runtime),
            machine.power_on_ns,
            credentials.token,
            credentials.public_key,
            config,
            addresses,
            cluster,
        )
    )


async def obey_signals(supervisor: Supervisor) -> None:
    with anyio.open_signal_receiver(signal.SIGTERM, signal.SIGINT) as signals:
        async for _ in signals:
            supervisor.init.shut_down()
