"""Every method says who may call it, and refuses the rest."""

import importlib
from pathlib import Path

import pytest
from google.protobuf.message_factory import GetMessageClass

import systemserver
import systemserver_protos
from support import APP_UID, settled_trace
from systemserver_protos.generate import PLAIN_GRPC_SERVICES
from systemserver_protos.rpc import Method, Proxy, Servicer, method_option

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


class AnyProxy(Proxy):
    async def call(self, method, **fields):
        return await self._remote.call(method, fields)


async def is_refused_by_a_service(app, names, method, **fields):
    """False if none of the processes offers the method. Any other answer fails the test."""
    for name in names:
        with pytest.raises(systemserver.SystemServerError) as caught:
            await app.service(name, AnyProxy).call(method, **fields)
        if f"has no {method.path}" not in str(caught.value):
            assert caught.type is systemserver.SecurityError, (method.name, caught.value)
            return True
    return False


@pytest.mark.systemserver(profile="automotive", config={"disabled_services": []})
async def test_every_guarded_method_refuses_an_app(sim_device):
    app, binder = sim_device.as_uid(APP_UID), sim_device._process.binder
    token = await app._connection.token()
    names = [process.name for process in await sim_device.processes()]
    guarded = [method for method in METHODS if method.permission != "NONE"]
    unserved = [
        method
        for method in guarded
        if method.oneway or not await is_refused_by_a_service(app, names, method)
    ]
    assert len(unserved) < len(guarded) / 4
    # A callback's interface, or a call without a reply. This process stands in for the callee.
    binder.serve(type("Standin", (Servicer,), {"INTERFACE_METHODS": tuple(unserved)})())
    for method in unserved:
        error = (await binder.call_plain(method, b"", token)).error
        assert f"Permission Denial: {method.name} from uid={APP_UID}" in error.message
    assert not (await settled_trace(sim_device)).events("handle", uid=APP_UID)


# What a request needs, beside the other user's id, to get as far as the check.
INTENT = {"action": "com.example.PING", "package": "android"}
FILTER = {"actions": ["com.example.PING"]}
FIELDS = {
    "RegisterReceiver": {"name": "mine", "actions": ["com.example.PING"]},
    "BroadcastIntent": {"intent": INTENT},
    "SetPreferredActivity": {"filter": FILTER},
    "AddCrossProfileFilter": {"filter": FILTER},
    "GetSettings": {"namespace": "secure"},
    "DeleteSetting": {"namespace": "secure", "key": "tone"},
    "PutSetting": {"scope": {"namespace": "secure", "key": "tone", "user_id": 10}},
    "RegisterSettingsObserver": {"name": "mine", "scope": {"namespace": "secure", "user_id": 10}},
    "PostNotification": {"name": {"user_id": 10}},
    "CallContentProvider": {"uri": "content://10@notes/1", "operation": "query"},
}


def fields_naming_user_10(method):
    has_user = "user_id" in method.request.DESCRIPTOR.fields_by_name
    return FIELDS.get(method.name, {}) | ({"user_id": 10} if has_user else {})


@pytest.mark.systemserver(config={"disabled_services": []})
async def test_every_open_method_that_names_a_user_refuses_another_users_app(sim_device):
    await sim_device.activity.start_user((await sim_device.users.create("Ada")).id)
    app = sim_device.as_uid(APP_UID)
    names = [process.name for process in await sim_device.processes()]
    for method in METHODS:
        if method.permission == "NONE" and (fields := fields_naming_user_10(method)):
            assert await is_refused_by_a_service(app, names, method, **fields), method.name
