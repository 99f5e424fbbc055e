"""Garbage on a device's sockets harms nobody else. All tests share one device."""

import http.client
import os
import queue
import resource
import subprocess
from contextlib import closing, contextmanager
from functools import partial
from urllib.parse import urlsplit

import grpc
import pytest
from anyio.from_thread import start_blocking_portal

import systemserver
from cluster.rig import SYSTEMSERVER
from limits.rude import dial, half_calls, pestering
from support import CORE_ONLY, WAIT_S, user_ids
from systemserver.adb.framing import VERSION, Message
from systemserver_protos.binder_pb2 import Call, Flush, Frame, Hello
from systemserver_protos.user_pb2 import UserList

pytestmark = pytest.mark.xdist_group("sockets")

OPEN_FILES = 512
GET_USERS = "/systemserver.v1.UserManager/GetUsers"


class Bystander:
    """A client that was there before the trouble."""

    def __init__(self, portal, device):
        self.call, self.device = portal.call, device
        self.addresses = {each.name: each.address for each in portal.call(device.processes)}

    def is_served(self):
        """It takes every service, and the disk."""
        ada = self.call(self.device.users.create, "Ada")
        self.call(self.device.users.remove, ada.id)
        restarts = sum(each.restarts for each in self.call(self.device.processes))
        return self.call(user_ids, self.device) == [0] and not restarts


@pytest.fixture(scope="module")
def bystander(tmp_path_factory):
    directory = tmp_path_factory.mktemp("sockets")
    command = [SYSTEMSERVER, "--dir", directory]
    settings = [f"--set={key}={value}" for key, value in CORE_ONLY.items()]
    subprocess.run(
        [*command, "up", "--detach", "--adb=0", "--web=0", *settings],
        check=True,
        env=os.environ | {"HOME": str(directory)},
        preexec_fn=partial(resource.setrlimit, resource.RLIMIT_NOFILE, (OPEN_FILES, OPEN_FILES)),
    )
    try:
        with (
            start_blocking_portal() as portal,
            portal.wrap_async_context_manager(systemserver.connect(directory)) as device,
        ):
            bystander = Bystander(portal, device)
            assert bystander.is_served()
            yield bystander
            portal.call(device.trace).check()
    finally:
        subprocess.run([*command, "down"], check=True)


@contextmanager
def strangers_link(address):
    """Gives a function that sends a frame, and the frames that come back."""
    outgoing = queue.SimpleQueue()
    with grpc.insecure_channel(address) as channel:
        link = channel.stream_stream(
            "/systemserver.v1.Binder/Link", Frame.SerializeToString, Frame.FromString
        )
        outgoing.put(Frame(hello=Hello()))
        try:
            incoming = link(iter(outgoing.get, None), WAIT_S)
            assert next(incoming).HasField("hello")
            yield outgoing.put, incoming
        finally:
            outgoing.put(None)


@pytest.mark.parametrize("name", ["supervisor", "user"])
def test_noise_and_more_connections_than_a_process_may_have_files(bystander, name):
    with pestering(bystander.addresses[name], silent_connections=OPEN_FILES + 50):
        assert bystander.is_served()


def test_noise_and_silent_connections_do_not_keep_a_host_from_adbd(bystander):
    address = bystander.device.adb_serial
    with pestering(address, silent_connections=100), dial(address) as host:
        host.sendall(Message(b"CNXN", VERSION, 4096, b"host::").encode(has_checksum=True))
        assert host.recv(4) == b"AUTH"


def test_noise_and_silent_connections_do_not_keep_a_browser_from_the_console(bystander):
    url = urlsplit(bystander.device.web_url)
    with (
        pestering(url.netloc, silent_connections=300),
        closing(http.client.HTTPConnection(url.netloc, timeout=WAIT_S)) as browser,
    ):
        browser.request("GET", f"/?{url.query}")
        assert browser.getresponse().status == 200


@pytest.mark.parametrize(
    "forged",
    [{"clock": 2**64 - 1}, {"event_id": "activity.1:999999"}, {"event_id": "x" * 2**20}],
    ids=["clock", "cause", "long cause"],
)
def test_a_stranger_cannot_set_the_clock_or_forge_a_cause(bystander, forged):
    with strangers_link(bystander.addresses["user"]) as (send, incoming):
        send(Frame(call=Call(id=1, method=GET_USERS, **forged)))
        reply = next(incoming).reply
    assert [user.id for user in UserList.FromString(reply.response).users] == [0]
    assert reply.clock < 2**60
    assert bystander.is_served()


def test_a_frame_above_4_mib_ends_its_link(bystander):
    with strangers_link(bystander.addresses["user"]) as (send, incoming):
        send(Frame(call=Call(id=1, method=GET_USERS, request=bytes(5 * 2**20))))
        with pytest.raises(grpc.RpcError) as refusal:
            next(incoming)
    assert refusal.value.code() == grpc.StatusCode.RESOURCE_EXHAUSTED
    assert bystander.is_served()


def test_a_request_is_inflated_only_up_to_the_limit(bystander):
    with (
        grpc.insecure_channel(bystander.addresses["user"]) as channel,
        pytest.raises(grpc.RpcError) as refusal,
    ):
        channel.unary_unary(GET_USERS)(bytes(2**23), WAIT_S, compression=grpc.Compression.Gzip)
    assert refusal.value.code() == grpc.StatusCode.RESOURCE_EXHAUSTED


def test_a_peer_that_floods_and_never_reads_and_calls_that_never_finish(bystander):
    address = bystander.addresses["user"]
    with (
        strangers_link(address) as (send, _),
        grpc.insecure_channel(address) as channel,
        half_calls(channel, GET_USERS, 40),
    ):
        for number in range(1, 500):
            send(Frame(call=Call(id=number, method=GET_USERS)))
            send(Frame(flush=Flush(id=number)))
        assert bystander.is_served()
