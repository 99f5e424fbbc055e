"""A gRPC server that does nothing: what the baselines are measured on."""

import asyncio
import sys

import anyio  # noqa: F401
import grpc
import structlog  # noqa: F401
from google.protobuf.wrappers_pb2 import Int32Value


async def echo(request, context):
    return request


async def serve(address):
    server = grpc.aio.server()
    handler = grpc.unary_unary_rpc_method_handler(
        echo, Int32Value.FromString, Int32Value.SerializeToString
    )
    server.add_generic_rpc_handlers(
        [grpc.method_handlers_generic_handler("Bare", {"Echo": handler})]
    )
    server.add_insecure_port(address)
    await server.start()
    print("listening", flush=True)
    await server.wait_for_termination()


asyncio.run(serve(sys.argv[1]))
