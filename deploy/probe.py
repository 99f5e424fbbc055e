"""Exits with 0 if the process on this host is ready. Compose has no gRPC probe of its own."""

import argparse
import sys

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

TIMEOUT_S = 2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("port", type=int, help="the process's --health-port")
    address = f"127.0.0.1:{parser.parse_args().port}"
    request = health_pb2.HealthCheckRequest(service="ready")
    with grpc.insecure_channel(address, options=[("grpc.enable_http_proxy", 0)]) as channel:
        try:
            reply = health_pb2_grpc.HealthStub(channel).Check(request, timeout=TIMEOUT_S)
        except grpc.RpcError as error:
            sys.exit(f"{address} did not answer: {error.details()}")
    if reply.status != health_pb2.HealthCheckResponse.SERVING:
        sys.exit(f"{address} is alive, but not ready")


if __name__ == "__main__":
    main()
