"""The port for an orchestrator's probes. It has no TLS, and so serves nothing else."""

from concurrent.futures import ThreadPoolExecutor

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

from systemserver_binder.errors import DeviceError
from systemserver_binder.real.network import SERVER_OPTIONS
from systemserver_supervisor.remote.cluster import listening_address

READY = "ready"
PROBES_AT_ONCE_MAX = 64


class Health:
    """The service "" is SERVING for as long as the process lives. Without a port it is mute."""

    def __init__(self, own_address: str, port: int | None) -> None:
        self._servicer = health.HealthServicer()
        self.set_ready(False)
        if port is None:
            return
        self._server = grpc.server(
            ThreadPoolExecutor(2),
            options=SERVER_OPTIONS,
            maximum_concurrent_rpcs=PROBES_AT_ONCE_MAX,
        )
        health_pb2_grpc.add_HealthServicer_to_server(self._servicer, self._server)
        try:
            self._server.add_insecure_port(listening_address(own_address, port))
        except RuntimeError:
            raise DeviceError(f"cannot listen on health port {port}; is it in use?") from None
        self._server.start()

    def set_ready(self, is_ready: bool) -> None:
        states = health_pb2.HealthCheckResponse
        self._servicer.set(READY, states.SERVING if is_ready else states.NOT_SERVING)
