"""One service as a process of its own host. It lives for as long as its lease does."""

import dataclasses
import os
import secrets
import shutil
import signal
import sys
import threading
import time
import traceback
from collections.abc import Mapping
from pathlib import Path
from typing import NoReturn

import anyio
import msgspec

from systemserver_binder.errors import DeadObjectError, DeviceError, describe, sole_error
from systemserver_binder.real.files import LocalFiles
from systemserver_protos.cluster_pb2 import Admission, Farewell, JoinRequest
from systemserver_supervisor.host import Launch
from systemserver_supervisor.real.directory import DeviceDirectory
from systemserver_supervisor.real.platform import Machine
from systemserver_supervisor.real.zygote import BACKEND_OPTIONS, ERROR_BYTES_MAX, set_process_name
from systemserver_supervisor.remote.cluster import Cluster, package_version
from systemserver_supervisor.remote.health import Health
from systemserver_supervisor.remote.tenancy import (
    RETRY_PAUSE_S,
    SupervisorLine,
    Tenancy,
    lease_clock,
)
from systemserver_supervisor.remote.trace_copies import sizes_in
from systemserver_supervisor.remote.transport import TcpTransport
from systemserver_supervisor.service_main import run_process

# EX_TEMPFAIL: whatever started it should start it again.
RESTART_STATUS = 75
ID_FILE = "member-id"
RUN_FILE = "run-id"
HOST_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")


def serve_service(
    name: str, cluster: Cluster, directory: DeviceDirectory, health_port: int | None
) -> NoReturn:
    set_process_name(name)
    signal.signal(signal.SIGTERM, lambda number, frame: os._exit(0))
    transport = TcpTransport(cluster, name)
    directory.lock()
    transport.require_free_port(name)
    health = Health(cluster.addresses[name], health_port)
    line = SupervisorLine(transport)
    admission, asked_at = _join(line, name, directory)
    tenancy = Tenancy(line, admission, asked_at, directory.trace)
    transport.learn_addresses(admission.addresses)
    machine = Machine(directory, _prepare(directory, admission), tenancy.power_on_ns, transport)
    health.set_ready(True)
    print(f"{name} has joined the device.", file=sys.stderr)
    _Member(machine, tenancy, msgspec.json.decode(admission.brief, type=Launch)).run()


def _join(line: SupervisorLine, name: str, directory: DeviceDirectory) -> tuple[Admission, float]:
    """Waits for as long as it takes, and says each new reason once."""
    request = JoinRequest(
        name=name,
        version=package_version(),
        lease_id=line.lease_id,
        directory_id=_id_of(directory),
        host_boot_id=HOST_BOOT_ID.read_text() if HOST_BOOT_ID.exists() else "",
        pid=os.getpid(),
    )
    said = ""
    while True:
        asked_at = lease_clock()
        try:
            admission = line.call("Join", request, Admission)
            if not admission.waiting_for:
                return admission, asked_at
            reason = f"{name} is waiting for {admission.waiting_for}"
        except DeadObjectError as error:
            reason = f"{name} is waiting: {error}"
        if reason != said:
            print(said := reason, file=sys.stderr)
        time.sleep(RETRY_PAUSE_S)


def _id_of(directory: DeviceDirectory) -> str:
    files = LocalFiles(directory.path)
    if ID_FILE not in files.list_directory(""):
        files.write_durably(ID_FILE, secrets.token_hex(16).encode())
    return files.read(ID_FILE).decode(errors="replace")


def _prepare(directory: DeviceDirectory, admission: Admission) -> Path:
    """Clears what belongs to an earlier supervisor, or has reached this one. Gives the scratch."""
    scratch, run = directory.path / "journals", directory.path / RUN_FILE
    if not run.exists() or run.read_bytes() != admission.run_id.encode():
        directory.clear_trace()
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir(mode=0o700)
        run.write_text(admission.run_id)
    for file, size in sizes_in(directory.trace).items():
        if admission.held.get(file, 0) >= size:
            (directory.trace / file).unlink()
    return scratch


class _Member:
    """A process traces each call, answer and write before it makes it. So the trace is the fence:
    once the lease is over, the next event ends the process, even one that was frozen meanwhile."""

    def __init__(self, machine: Machine, tenancy: Tenancy, launch: Launch) -> None:
        self._machine = machine
        self._tenancy = tenancy
        self._launch = launch
        self._trace = machine.open_trace(launch.name, launch.incarnation)
        self._fence = threading.RLock()
        self._is_ending = False

    def run(self) -> NoReturn:
        threading.Thread(target=self._keep_lease, daemon=True).start()
        signal.signal(signal.SIGTERM, self._obey)
        signal.signal(signal.SIGINT, self._obey)
        try:
            anyio.run(self._serve, backend_options=BACKEND_OPTIONS)
        except (DeviceError, DeadObjectError) as error:
            self._end(str(error))
        except BaseException as error:
            self._crash(error)

    async def _serve(self) -> NoReturn:
        async with self._machine.platform(self._trace) as platform:
            fenced = dataclasses.replace(platform, trace_sink=self._write, die=self._die)
            await run_process(fenced, self._launch)
            self._end("its link to the supervisor has ended")

    def _keep_lease(self) -> None:
        try:
            self._end(self._tenancy.keep())
        except Exception as error:
            self._crash(error)

    def _write(self, event: Mapping[str, object]) -> None:
        with self._fence:
            if self._tenancy.has_lapsed:
                self._end("its lease has lapsed")
            self._trace.write(event)

    def _obey(self, request: int, frame: object) -> None:
        if self._is_ending:
            return
        self._take_leave("it was asked to")
        if request == signal.SIGINT:
            # Only a death by the signal stops a shell's loop.
            signal.signal(request, signal.SIG_DFL)
            signal.raise_signal(request)
        os._exit(0)

    def _die(self, with_the_device: bool) -> NoReturn:
        self._end("a fault rule", lost_power=with_the_device)

    def _crash(self, error: BaseException) -> NoReturn:
        traceback.print_exception(error)
        self._end(describe(sole_error(error))[:ERROR_BYTES_MAX], is_crash=True)

    def _end(self, why: str, *, is_crash: bool = False, lost_power: bool = False) -> NoReturn:
        try:
            self._take_leave(why, is_crash=is_crash, lost_power=lost_power)
        finally:
            os._exit(1 if is_crash else RESTART_STATUS)

    def _take_leave(self, why: str, *, is_crash: bool = False, lost_power: bool = False) -> None:
        """Closes the fence for good."""
        self._is_ending = True
        self._fence.acquire()
        os.write(sys.stderr.fileno(), f"{self._launch.name} ends: {why}\n".encode(errors="replace"))
        if self._tenancy.has_lapsed:
            return
        try:
            farewell = Farewell(description=why, was_killed=not is_crash, lost_power=lost_power)
            self._tenancy.give_up(farewell)
        except (DeviceError, DeadObjectError) as error:
            print(f"The end of its trace stays here, since {error}", file=sys.stderr)
