"""The holder's side of a lease. It blocks, and is kept up by a thread, whatever the loop does."""

import secrets
import time
from pathlib import Path
from typing import TypeVar

import grpc
import msgspec
from google.protobuf.message import Message

from systemserver_binder.binder import SUPERVISOR, Credentials
from systemserver_binder.errors import DeadObjectError, DeviceError
from systemserver_protos.cluster_pb2 import Admission, Extension, Farewell, Renewal
from systemserver_services.api import Config
from systemserver_supervisor.remote.trace_copies import chunks_beyond
from systemserver_supervisor.remote.transport import TcpTransport

ResponseT = TypeVar("ResponseT", bound=Message)

CLUSTER_SERVICE = "systemserver.v1.Cluster"
RETRY_PAUSE_S = 0.1
_REFUSALS = (grpc.StatusCode.PERMISSION_DENIED, grpc.StatusCode.FAILED_PRECONDITION)


class ClientBrief(msgspec.Struct, frozen=True):
    credentials: Credentials
    config: Config


def lease_clock() -> float:
    """Unlike the monotonic clock, it goes on while the host is suspended."""
    return time.clock_gettime(getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC))


def hold_s(lease_s: float) -> float:
    """How long the supervisor holds a request for which it has no news."""
    return min(lease_s / 8, 1.0)


class SupervisorLine:
    """Calls the `Cluster` service. A refusal is a `DeviceError`, and silence a dead object."""

    def __init__(self, transport: TcpTransport) -> None:
        self.lease_id = secrets.token_hex(16)
        self.timeout_s = transport.cluster.lease_s
        self._address = transport.cluster.addresses[SUPERVISOR]
        self._channel = transport.open_blocking_channel()

    def call(
        self,
        method: str,
        request: Message,
        response_type: type[ResponseT],
        timeout_s: float | None = None,
    ) -> ResponseT:
        stub: grpc.UnaryUnaryMultiCallable[bytes, bytes]
        try:
            stub = self._channel.unary_unary(f"/{CLUSTER_SERVICE}/{method}")
            response = stub(request.SerializeToString(), timeout=timeout_s or self.timeout_s)
        except grpc.RpcError as error:
            if error.code() in _REFUSALS:
                raise DeviceError(f"the supervisor refuses: {error.details()}") from None
            cause = (error.details() or "").rpartition("last error: ")[2]
            raise DeadObjectError(f"no supervisor answers at {self._address}: {cause}") from None
        except ValueError:
            raise DeviceError("the line to the supervisor has been closed") from None
        return response_type.FromString(response)

    def close(self) -> None:
        self._channel.close()


class Tenancy:
    def __init__(
        self, line: SupervisorLine, admission: Admission, asked_at: float, traces: Path
    ) -> None:
        self.power_on_ns = time.monotonic_ns() - admission.uptime_ns
        # It counts from the request, so it is over here before it is at the supervisor.
        self.expires_at = asked_at + admission.lease_s
        self._line = line
        self._admission = admission
        self._traces = traces
        self._held = dict(admission.held)
        self._gathering = 0

    @property
    def has_lapsed(self) -> bool:
        return lease_clock() >= self.expires_at

    def keep(self, *, outlives_lapses: bool = False) -> str:
        """Renews the lease for as long as that is possible. Returns why it no longer is."""
        lease_s = self._admission.lease_s
        while outlives_lapses or not self.has_lapsed:
            asked_at = lease_clock()
            timeout_s = lease_s if outlives_lapses else self.expires_at - asked_at
            try:
                extension, _ = self._renew(timeout_s)
            except DeadObjectError:
                time.sleep(RETRY_PAUSE_S)
                continue
            except DeviceError as error:
                return str(error)
            if extension.is_over:
                return "the supervisor has ended it"
            if outlives_lapses or not self.has_lapsed:
                self.expires_at = asked_at + lease_s
        return "its lease has lapsed"

    def give_up(self, farewell: Farewell) -> None:
        """Hands in the rest of the trace. Nothing may be traced from here on."""
        while self._renew(self._admission.lease_s / 4, farewell)[1]:
            pass

    def _renew(self, timeout_s: float, farewell: Farewell | None = None) -> tuple[Extension, bool]:
        gathering = self._gathering
        chunks, has_more = chunks_beyond(self._traces, self._held)
        renewal = Renewal(
            name=self._admission.name,
            run_id=self._admission.run_id,
            lease_id=self._line.lease_id,
            chunks=chunks,
            gathered=0 if has_more else gathering,
            has_more=has_more,
            farewell=None if has_more else farewell,
        )
        extension = self._line.call("Renew", renewal, Extension, timeout_s)
        self._held |= {chunk.file: chunk.offset + len(chunk.content) for chunk in chunks}
        self._gathering = extension.gathering
        return extension, has_more
