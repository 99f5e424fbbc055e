"""An observer and a receiver that pass each callback on to a plain gRPC server."""

import json
from collections.abc import Callable

import anyio
import grpc
from google.protobuf.message import DecodeError

from systemserver_binder.errors import RemoteError
from systemserver_protos.foreign_pb2 import ForeignBroadcast, ForeignResult, ForeignUser
from systemserver_services.api import Broadcast, UserSwitchObserver

# Longer than any of the device's default timeouts, which are the ones that should expire.
CALL_TIMEOUT_S = 70.0
_OPTIONS = (
    ("grpc.enable_http_proxy", 0),
    ("grpc.use_local_subchannel_pool", 1),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 500),
)


class _Server:
    def __init__(self, address: str, *, on_error: Callable[[str], None] | None = None) -> None:
        """`address` is a gRPC target. Without `on_error`, a failed call raises `RemoteError`."""
        self._address = address
        self._on_error = on_error

    async def _call(self, method: str, request: bytes, *, is_optional: bool = False) -> bytes:
        """A server that is down is waited for, so the device sees it as one that is slow."""
        with grpc.insecure_channel(self._address, options=_OPTIONS) as channel:
            stub: grpc.UnaryUnaryMultiCallable[bytes, bytes]
            stub = channel.unary_unary(f"/systemserver.v1.{method}")
            try:
                return await anyio.to_thread.run_sync(
                    lambda: stub(request, timeout=CALL_TIMEOUT_S, wait_for_ready=True),
                    abandon_on_cancel=True,
                )
            except grpc.RpcError as error:
                if not (is_optional and error.code() is grpc.StatusCode.UNIMPLEMENTED):
                    self._fail(method, f"{error.code().name}: {error.details()}")
                return b""

    def _fail(self, method: str, reason: str) -> None:
        message = f"{method} at {self._address} failed with {reason}"
        if self._on_error is None:
            raise RemoteError(message)
        self._on_error(message)


class GrpcObserver(_Server, UserSwitchObserver):
    """For `observe_switches`. The server implements `ForeignObserver`."""

    async def on_before_user_switching(self, user_id: int) -> None:
        await self._tell("OnBeforeUserSwitching", user_id)

    async def on_user_switching(self, user_id: int) -> None:
        await self._tell("OnUserSwitching", user_id)

    async def on_user_switch_complete(self, user_id: int) -> None:
        await self._tell("OnUserSwitchComplete", user_id)

    async def on_locked_boot_complete(self, user_id: int) -> None:
        await self._tell("OnLockedBootComplete", user_id)

    async def _tell(self, method: str, user_id: int) -> None:
        request = ForeignUser(user_id=user_id).SerializeToString()
        await self._call(f"ForeignObserver/{method}", request, is_optional=True)


class GrpcReceiver(_Server):
    """For `receive`. The server implements `ForeignReceiver`."""

    async def __call__(self, broadcast: Broadcast) -> None:
        method, result = "ForeignReceiver/OnReceive", broadcast.result
        request = ForeignBroadcast(
            action=broadcast.action,
            user_id=broadcast.user_id,
            extras_json=json.dumps(broadcast.extras),
            data=broadcast.data,
            ordered=broadcast.ordered,
            result=ForeignResult(code=result.code, data=result.data),
            repeat=broadcast.repeat,
        )
        try:
            answer = ForeignResult.FromString(await self._call(method, request.SerializeToString()))
        except DecodeError:
            self._fail(method, "an answer that is no ForeignResult")
            return
        if answer.HasField("code"):
            result.code = answer.code
        if answer.HasField("data"):
            result.data = answer.data
        result.aborted |= answer.abort and broadcast.ordered
