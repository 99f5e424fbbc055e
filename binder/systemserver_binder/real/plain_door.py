"""A process's methods as ordinary unary RPCs, with reflection, health and rich status details."""

from collections import defaultdict

import grpc
from google.protobuf import any_pb2
from google.rpc import status_pb2
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection
from grpc_status import rpc_status

from systemserver_binder.platform import Doors
from systemserver_protos import binder_pb2
from systemserver_protos.rpc import AnyMethod

STATUS_BY_KIND = {
    binder_pb2.ERROR_KIND_SECURITY: grpc.StatusCode.PERMISSION_DENIED,
    binder_pb2.ERROR_KIND_ILLEGAL_ARGUMENT: grpc.StatusCode.INVALID_ARGUMENT,
    binder_pb2.ERROR_KIND_ILLEGAL_STATE: grpc.StatusCode.FAILED_PRECONDITION,
    binder_pb2.ERROR_KIND_UNSUPPORTED_OPERATION: grpc.StatusCode.UNIMPLEMENTED,
    binder_pb2.ERROR_KIND_SERVICE_SPECIFIC: grpc.StatusCode.FAILED_PRECONDITION,
    binder_pb2.ERROR_KIND_DEAD_OBJECT: grpc.StatusCode.UNAVAILABLE,
    binder_pb2.ERROR_KIND_TRANSACTION_TOO_LARGE: grpc.StatusCode.RESOURCE_EXHAUSTED,
    binder_pb2.ERROR_KIND_DISK_FULL: grpc.StatusCode.RESOURCE_EXHAUSTED,
    binder_pb2.ERROR_KIND_OPERATION_CANCELLED: grpc.StatusCode.ABORTED,
    binder_pb2.ERROR_KIND_TIMED_OUT: grpc.StatusCode.DEADLINE_EXCEEDED,
    binder_pb2.ERROR_KIND_DEVICE: grpc.StatusCode.UNAVAILABLE,
}

_Context = grpc.aio.ServicerContext[bytes, bytes]


async def add_plain_door(server: grpc.aio.Server, doors: Doors, also_listed: list[str]) -> None:
    services: defaultdict[str, dict[str, grpc.RpcMethodHandler[bytes, bytes]]] = defaultdict(dict)
    for method in doors.plain_methods():
        services[method.service][method.name] = _handler(doors, method)
    server.add_generic_rpc_handlers(
        [grpc.method_handlers_generic_handler(name, methods) for name, methods in services.items()]
    )
    health_servicer = health.aio.HealthServicer()
    for name in services:
        await health_servicer.set(name, health_pb2.HealthCheckResponse.SERVING)
    health_pb2_grpc.add_HealthServicer_to_server(health_servicer, server)
    listed = [*services, *also_listed, health.SERVICE_NAME, reflection.SERVICE_NAME]
    reflection.enable_server_reflection(listed, server)


def _handler(doors: Doors, method: AnyMethod) -> "grpc.RpcMethodHandler[bytes, bytes]":
    async def handle(request: bytes, context: _Context) -> bytes:
        # The handler runs in the service's own task, so a caller that gives up cannot cancel it.
        reply = await doors.call_plain(method, request, _bearer_token(context))
        if reply.HasField("error"):
            await _abort(context, reply.error)
        return reply.response

    return grpc.unary_unary_rpc_method_handler(handle)


def _bearer_token(context: _Context) -> str:
    metadata = dict(context.invocation_metadata() or ())
    return str(metadata.get("authorization", "")).removeprefix("Bearer ")


async def _abort(context: _Context, error: binder_pb2.Error) -> None:
    code = STATUS_BY_KIND.get(error.kind, grpc.StatusCode.INTERNAL)
    detail = any_pb2.Any()
    detail.Pack(error)
    status = status_pb2.Status(code=code.value[0], message=error.message, details=[detail])
    await context.abort(code, error.message, rpc_status.to_status(status).trailing_metadata)
