"""The port for an orchestrator's probes. It has no TLS, and so serves nothing else."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import grpc
from grpc_health.v1 import health
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse

from systemserver_binder.errors import DeviceError
from systemserver_binder.real.network import server_options
from systemserver_supervisor.remote.cluster import listening_address

READY = "ready"
UNFINISHED_PROBES_MAX = 32


class Health:
    """The service "" is SERVING for as long as the process lives. Without a port it is mute."""

    def __init__(self, own_address: str, port: int | None) -> None:
        self._is_serving = {"": True, READY: False}
        self._unfinished: dict[grpc.ServicerContext, None] = {}
        self._turn = threading.Lock()
        if port is None:
            return
        # Served as a stream, so that the wait for the request is ours to end.
        check = grpc.stream_unary_rpc_method_handler(
            self._check, HealthCheckRequest.FromString, HealthCheckResponse.SerializeToString
        )
        self._server = grpc.server(
            ThreadPoolExecutor(UNFINISHED_PROBES_MAX + 1),
            [grpc.method_handlers_generic_handler(health.SERVICE_NAME, {"Check": check})],
            options=server_options(),
        )
        try:
            self._server.add_insecure_port(listening_address(own_address, port))
        except RuntimeError:
            raise DeviceError(f"cannot listen on health port {port}; is it in use?") from None
        self._server.start()

    def set_ready(self, is_ready: bool) -> None:
        self._is_serving[READY] = is_ready

    def _check(
        self, requests: Iterator[HealthCheckRequest], context: grpc.ServicerContext
    ) -> HealthCheckResponse:
        request = self._receive(requests, context)
        if request is None or request.service not in self._is_serving:
            context.abort(grpc.StatusCode.NOT_FOUND, f'ask for the service "" or "{READY}"')
        is_serving = self._is_serving[request.service]
        return HealthCheckResponse(status="SERVING" if is_serving else "NOT_SERVING")

    def _receive(
        self, requests: Iterator[HealthCheckRequest], context: grpc.ServicerContext
    ) -> HealthCheckRequest | None:
        """A probe whose request never comes holds a thread, so the oldest makes room."""
        with self._turn:
            if len(self._unfinished) >= UNFINISHED_PROBES_MAX:
                oldest = next(iter(self._unfinished))
                del self._unfinished[oldest]
                oldest.cancel()
            self._unfinished[context] = None
        try:
            return next(requests, None)
        finally:
            with self._turn:
                self._unfinished.pop(context, None)
