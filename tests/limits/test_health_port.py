"""An orchestrator kills a process whose probe goes unanswered, and anybody can reach the port."""

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

from limits.rude import half_calls, pestering
from support import WAIT_S, free_port
from systemserver_supervisor.remote.health import Health


def test_a_probe_is_answered_amid_noise_and_calls_that_never_finish():
    port = free_port()
    address = f"127.0.0.1:{port}"
    health = Health(address, port)
    health.set_ready(True)
    with (
        pestering(address, silent_connections=100),
        grpc.insecure_channel(address) as rude,
        half_calls(rude, "/grpc.health.v1.Health/Check", 100),
    ):
        # On their own channel, so that it comes after them.
        request = health_pb2.HealthCheckRequest(service="ready")
        answer = health_pb2_grpc.HealthStub(rude).Check(request, timeout=WAIT_S)
    assert answer.status == answer.SERVING
