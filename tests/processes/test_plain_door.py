"""A client that knows nothing of this project but what gRPC reflection tells it."""

import grpc
import pytest
from google.protobuf import descriptor_pool, message_factory
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)
from grpc_status import rpc_status

import systemserver

pytestmark = pytest.mark.anyio


class ReflectingClient:
    def __init__(self, channel):
        self.channel = channel
        self.database = ProtoReflectionDescriptorDatabase(channel)
        self.pool = descriptor_pool.DescriptorPool(self.database)

    def call(self, service, method_name, metadata=(), **fields):
        method = self.pool.FindServiceByName(service).methods_by_name[method_name]
        request = message_factory.GetMessageClass(method.input_type)(**fields)
        reply = self.channel.unary_unary(f"/{service}/{method_name}")(
            request.SerializeToString(), timeout=30, metadata=metadata
        )
        return message_factory.GetMessageClass(method.output_type).FromString(reply)


@pytest.fixture
async def real_device():
    async with systemserver.boot() as device:
        yield device


async def address_of(device, name):
    return next(process.address for process in await device.processes() if process.name == name)


async def test_reflection_lists_the_methods_and_creates_a_user(real_device):
    with grpc.insecure_channel(await address_of(real_device, "user")) as channel:
        client = ReflectingClient(channel)
        assert "systemserver.v1.UserManager" in client.database.get_services()
        methods = client.pool.FindServiceByName("systemserver.v1.UserManager").methods_by_name
        assert {"CreateUser", "RemoveUser", "GetUsers"} <= set(methods)
        created = client.call("systemserver.v1.UserManager", "CreateUser", name="Ada")
        health = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest())
    assert (created.id, created.name) == (10, "Ada")
    assert health.status == health_pb2.HealthCheckResponse.SERVING
    assert [user.name for user in await real_device.users.list()] == ["Owner", "Ada"]
    (handled,) = (await real_device.trace()).events("handle", method="CreateUser")
    assert (handled["caller"], handled["uid"], handled["args"]["name"]) == ("grpc", 2000, "Ada")


async def test_refusals_carry_a_status_and_details_and_garbage_harms_nobody(real_device):
    users = "systemserver.v1.UserManager"
    with grpc.insecure_channel(await address_of(real_device, "user")) as channel:
        client = ReflectingClient(channel)
        with pytest.raises(grpc.RpcError) as refusal:
            client.call(users, "RemoveUser", user_id=0)
        error_type = client.pool.FindMessageTypeByName("systemserver.v1.Error")
        (detail,) = rpc_status.from_call(refusal.value).details
        assert message_factory.GetMessageClass(error_type).FromString(detail.value).code == -4

        for attempt, code in [
            (lambda: client.call(f"{users}Internal", "MakeInitialized"), "PERMISSION_DENIED"),
            (lambda: client.call(users, "GetUsers", [("authorization", "x")]), "PERMISSION_DENIED"),
            (lambda: client.call(users, "GetUserInfo", user_id=77), "INVALID_ARGUMENT"),
            (lambda: client.call(users, "CreateUser", name="x" * 2**21), "RESOURCE_EXHAUSTED"),
            (lambda: channel.unary_unary(f"/{users}/GetUsers")(b"\xff\xff"), "INVALID_ARGUMENT"),
        ]:
            with pytest.raises(grpc.RpcError) as failure:
                attempt()
            assert failure.value.code().name == code
        frames = channel.stream_stream("/systemserver.v1.Binder/Link")(iter([b"\xff\xff"]), 30)
        assert len(list(frames)) == 1, "its greeting, and then the end"
    assert [process.restarts for process in await real_device.processes()] == [0] * 11
