"""Every method says who may call it, and refuses the rest."""

import importlib
from pathlib import Path

import pytest
from google.protobuf.message_factory import GetMessageClass

import systemserver_protos
from systemserver_protos.generate import PLAIN_GRPC_SERVICES
from systemserver_protos.rpc import Method, method_option

pytestmark = pytest.mark.anyio

SERVICES = [
    service
    for proto in sorted(Path(systemserver_protos.__file__).parent.glob("*.proto"))
    for service in importlib.import_module(
        f"systemserver_protos.{proto.stem}_pb2"
    ).DESCRIPTOR.services_by_name.values()
]
METHODS = [
    Method(each, GetMessageClass(each.input_type), GetMessageClass(each.output_type))
    for service in SERVICES
    if service.full_name not in PLAIN_GRPC_SERVICES
    for each in service.methods
]


def test_every_method_declares_a_permission_unless_its_service_says_why_not():
    silent = {
        service.full_name
        for service in SERVICES
        if not all(method_option(method, "permission") for method in service.methods)
    }
    assert silent == set(PLAIN_GRPC_SERVICES)
    assert all(PLAIN_GRPC_SERVICES.values())
