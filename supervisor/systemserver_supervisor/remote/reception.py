"""The supervisor's `Cluster` service: who may join, and what they are told."""

import os
import secrets
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, TypeVar

import anyio
import grpc
import msgspec
from google.protobuf.message import Message

from systemserver_binder.binder import CLIENT_NAME, SUPERVISOR
from systemserver_binder.disk import Disk
from systemserver_binder.errors import (
    IllegalArgumentError,
    IllegalStateError,
    SecurityError,
    SystemServerError,
)
from systemserver_binder.real.trace_files import trim
from systemserver_protos.cluster_pb2 import (
    Admission,
    AdmitRequest,
    Extension,
    JoinRequest,
    Renewal,
    TraceChunks,
    TraceRequest,
)
from systemserver_supervisor.host import Exit
from systemserver_supervisor.real.platform import Machine
from systemserver_supervisor.remote.cluster import CLIENT, Cluster, package_version
from systemserver_supervisor.remote.leases import Lease, RemoteHost
from systemserver_supervisor.remote.tenancy import CLUSTER_SERVICE, ClientBrief, hold_s
from systemserver_supervisor.remote.trace_copies import chunks_beyond, sizes_in, store_chunks
from systemserver_supervisor.supervisor import Supervisor

RequestT = TypeVar("RequestT", bound=Message)

# For each service, the id of the directory that holds its data.
MEMBERS_DIRECTORY = "members"
ID_CHARS_MAX = 100


class Reception:
    def __init__(self, cluster: Cluster, machine: Machine, host: RemoteHost) -> None:
        self._cluster = cluster
        self._machine = machine
        self._host = host
        self._traces = machine.directory.trace
        self._run_id = secrets.token_hex(16)
        self._version = package_version()
        self._is_open = anyio.Event()

    def open(self, supervisor: Supervisor, brief: ClientBrief) -> None:
        process = supervisor.process
        self._services = supervisor.init.children
        self._clock = process.platform.clock
        self._disk = Disk(process.platform.data, process.tracer, process.binder.faults)
        self._client_brief = brief
        self._is_open.set()

    def handlers(self) -> grpc.GenericRpcHandler:
        return grpc.method_handlers_generic_handler(
            CLUSTER_SERVICE,
            {
                "Join": self._handler(self._join, JoinRequest),
                "Admit": self._handler(self._admit, AdmitRequest),
                "Renew": self._handler(self._renew, Renewal),
                "FetchTrace": self._handler(self._fetch_trace, TraceRequest),
            },
        )

    async def _join(self, request: JoinRequest) -> Admission:
        name = request.name
        self._require_fit(request.version, request.lease_id, request.directory_id)
        if name not in self._services:
            raise IllegalArgumentError(f"this device has no service named {name[:100]!r}")
        self._require_same_directory(name, request.directory_id)
        with anyio.move_on_after(hold_s(self._cluster.lease_s)):
            return self._admission(name, await self._host.place(request))
        failure = self._services[name].failure
        return Admission(waiting_for=f"a reboot: {failure}" if failure else "its place to be free")

    async def _admit(self, request: AdmitRequest) -> Admission:
        self._require_fit(request.version, request.lease_id)
        name, trace = self._machine.claim_client_name()
        trace.close()
        self._host.lease_of_client(name, request.lease_id)
        return self._admission(name, self._client_brief)

    async def _renew(self, request: Renewal) -> Extension:
        self._require_this_run(request.run_id)
        host, name = self._host, request.name
        is_client = CLIENT_NAME.fullmatch(name)
        find = host.lease_of_client if is_client else host.lease_of_service
        lease = find(name, request.lease_id)
        self._take_trace(request, lease)
        lease.gathered = max(lease.gathered, request.gathered)
        if request.HasField("farewell"):
            farewell = request.farewell
            lease.end(Exit(farewell.was_killed, farewell.description, farewell.lost_power))
        lease.extend()
        try:
            with anyio.move_on_after(0 if request.has_more else hold_s(self._cluster.lease_s)):
                await host.changed.wait_for(
                    lambda: lease.is_revoked or host.gathering > request.gathered
                )
        except anyio.get_cancelled_exc_class():
            # Its connection has ended, so nobody should wait for its trace.
            if is_client:
                host.forget_client(name)
            raise
        return Extension(is_over=lease.is_revoked, gathering=host.gathering)

    async def _fetch_trace(self, request: TraceRequest) -> TraceChunks:
        self._require_this_run(request.run_id)
        chunks, has_more = chunks_beyond(self._traces, request.held)
        gone = sorted(request.held.keys() - set(os.listdir(self._traces)))
        return TraceChunks(chunks=chunks, has_more=has_more, gone=gone)

    def _take_trace(self, renewal: Renewal, lease: Lease) -> None:
        store_chunks(self._traces, renewal.chunks, renewal.name)
        if renewal.chunks:
            lease.trace_file = renewal.chunks[-1].file
        if lease.trace_file:
            # Its writer's lock is on another host. As one of the newest, it is spared as well.
            with suppress(FileNotFoundError):
                os.utime(self._traces / lease.trace_file)
        if any(chunk.offset == 0 for chunk in renewal.chunks):
            trim(self._traces)

    def _admission(self, name: str, brief: msgspec.Struct) -> Admission:
        return Admission(
            name=name,
            run_id=self._run_id,
            held=sizes_in(self._traces, name),
            lease_s=self._cluster.lease_s,
            addresses=self._cluster.addresses,
            brief=msgspec.json.encode(brief),
            uptime_ns=self._clock.uptime_ns(),
        )

    def _require_fit(self, version: str, *ids: str) -> None:
        if version != self._version:
            versions = f"version {version[:50]}, and the {SUPERVISOR} {self._version}"
            raise IllegalStateError(f"this is {versions}; install the same on every host")
        if not all(0 < len(each) <= ID_CHARS_MAX for each in ids):
            raise IllegalArgumentError(f"an id has 1 to {ID_CHARS_MAX} characters")

    def _require_this_run(self, run_id: str) -> None:
        if run_id != self._run_id:
            raise IllegalStateError("the supervisor has been restarted")

    def _require_same_directory(self, name: str, directory_id: str) -> None:
        """From an empty one, `user` would boot with no users, and the rest would delete theirs."""
        path = f"{MEMBERS_DIRECTORY}/{name}"
        known = self._disk.read(path)
        if known is None:
            self._disk.write(path, directory_id.encode())
        elif known != directory_id.encode():
            raise IllegalStateError(
                f"{name} has its data in another directory; give it that --dir, or if the data "
                f"is lost for good, delete {path} in the supervisor's directory"
            )

    def _handler(
        self, method: Callable[[RequestT], Awaitable[Message]], request_type: type[RequestT]
    ) -> "grpc.RpcMethodHandler[RequestT, bytes]":
        async def handle(request: RequestT, context: grpc.aio.ServicerContext[Any, Any]) -> bytes:
            await self._is_open.wait()
            try:
                if self._cluster.certificates:
                    _require_certificate_for(getattr(request, "name", CLIENT), context)
                return (await method(request)).SerializeToString()
            except SecurityError as error:
                await context.abort(grpc.StatusCode.PERMISSION_DENIED, str(error))
            except (SystemServerError, OSError) as error:
                await context.abort(grpc.StatusCode.FAILED_PRECONDITION, str(error))

        return grpc.unary_unary_rpc_method_handler(handle, request_type.FromString)


def _require_certificate_for(name: str, context: grpc.aio.ServicerContext[Any, Any]) -> None:
    role = CLIENT if CLIENT_NAME.fullmatch(name) else name
    if role.encode() not in context.auth_context().get("x509_common_name", ()):
        raise SecurityError(f"this needs the certificate of {role[:100]}")
