"""Getting a `Device` from a host that is not its supervisor's."""

import tempfile
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager, suppress
from functools import partial
from pathlib import Path

import anyio
import msgspec

from systemserver.configuration.cluster import load_cluster
from systemserver.device.connection import Connection, open_client
from systemserver.device.device import Device
from systemserver.tracing.sources import TraceDirectory
from systemserver_binder.errors import DeadObjectError, DeviceError, ungrouped_errors
from systemserver_protos.cluster_pb2 import (
    Admission,
    AdmitRequest,
    Farewell,
    TraceChunks,
    TraceRequest,
)
from systemserver_supervisor.real.directory import DeviceDirectory
from systemserver_supervisor.real.platform import Machine
from systemserver_supervisor.remote.cluster import CLIENT, package_version
from systemserver_supervisor.remote.tenancy import ClientBrief, SupervisorLine, Tenancy, lease_clock
from systemserver_supervisor.remote.trace_copies import sizes_in, store_chunks
from systemserver_supervisor.remote.transport import TcpTransport


class _FetchedTrace(TraceDirectory):
    """A copy of what the supervisor has gathered."""

    def __init__(self, path: Path, line: SupervisorLine, run_id: str) -> None:
        super().__init__(path)
        self._line = line
        self._run_id = run_id
        self._turn = anyio.Lock()

    async def catch_up(self) -> None:
        async with self._turn:
            await anyio.to_thread.run_sync(self._fetch)

    def _fetch(self) -> None:
        has_more = True
        while has_more:
            held = sizes_in(self._path)
            request = TraceRequest(run_id=self._run_id, held=held)
            batch = self._line.call("FetchTrace", request, TraceChunks)
            store_chunks(self._path, batch.chunks)
            for name in held.keys() & batch.gone:
                (self._path / name).unlink(missing_ok=True)
            has_more = batch.has_more


@asynccontextmanager
async def visit(config_file: Path, seed: int) -> AsyncIterator[Device]:
    transport = TcpTransport(load_cluster(config_file), CLIENT)
    with ExitStack() as stack:
        home = DeviceDirectory(stack.enter_context(tempfile.TemporaryDirectory(prefix="client-")))
        home.clear_trace()
        (copy := home.path / "fetched").mkdir()
        line = SupervisorLine(transport)
        stack.callback(line.close)
        request = AdmitRequest(version=package_version(), lease_id=line.lease_id)
        try:
            admission = await anyio.to_thread.run_sync(line.call, "Admit", request, Admission)
        except DeadObjectError as error:
            raise DeviceError(f"{error}; is it running, and are these its certificates?") from None
        tenancy = Tenancy(line, admission, lease_clock(), home.trace)
        transport.learn_addresses(admission.addresses)
        machine = Machine(home, home.path, tenancy.power_on_ns, transport)
        name, brief = admission.name, msgspec.json.decode(admission.brief, type=ClientBrief)
        traces = _FetchedTrace(copy, line, admission.run_id)
        join = partial(visit, config_file, seed)
        async with (
            _handing_in_trace(tenancy, line),
            machine.platform(machine.open_trace(name, 1)) as platform,
            open_client(
                platform, name, brief.credentials, brief.config, traces, join, seed
            ) as client,
        ):
            yield Device(Connection(client))


@asynccontextmanager
async def _handing_in_trace(tenancy: Tenancy, line: SupervisorLine) -> AsyncIterator[None]:
    def leave() -> None:
        # A device that has gone needs no trace.
        with suppress(DeviceError, DeadObjectError):
            tenancy.give_up(Farewell())
        line.close()

    # Not the loop's shared threads, of which a few dozen clients would leave none.
    run = partial(anyio.to_thread.run_sync, limiter=anyio.CapacityLimiter(2))
    with ungrouped_errors():
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(run, partial(tenancy.keep, outlives_lapses=True))
            try:
                yield
            finally:
                with anyio.CancelScope(shield=True):
                    await run(leave)
