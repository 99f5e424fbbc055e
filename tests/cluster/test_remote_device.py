"""Clients, deaths and strangers, on one device with mutual TLS on loopback."""

import json
import os
import re
import signal
import subprocess
import urllib.request
from http.cookiejar import CookieJar

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

import systemserver
from adb.conftest import adb_server
from cluster.networks import Loopback
from cluster.rig import CORE, PATIENCE_S, SYSTEMSERVER, Rig, wait_until
from limits.rude import pestering
from support import free_port
from systemserver.scenarios.builtin import apps
from systemserver_protos.cluster_pb2 import JoinRequest

pytestmark = [
    pytest.mark.anyio,
    pytest.mark.slow,
    pytest.mark.xdist_group("cluster"),
]

HEALTH_PORTS = {"supervisor": free_port(), "user": free_port()}
GET_USERS = "/systemserver.v1.UserManager/GetUsers"


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    arguments = {name: ["--health-port", port] for name, port in HEALTH_PORTS.items()}
    arguments["supervisor"] += ["--adb", 0, "--web", 0]
    rig = Rig(tmp_path_factory.mktemp("cluster"), Loopback(), [*CORE, "settings"])
    arguments["supervisor"] += ["--set", f"adb_keys={rig.root}/.android/adbkey.pub"]
    with rig.running(**arguments):
        yield rig


@pytest.fixture
async def device(rig):
    async with systemserver.connect(rig.config) as device:
        yield device
        await device.audit()
        (await device.trace()).check()


def call(rig, name, method, certificates, role="client", request=b"", token=""):
    """Gives the status. It trusts the device, whether or not the device will trust it."""
    files = [certificates / f"{role}.{kind}" for kind in ("key", "pem")] if certificates else []
    trust = grpc.ssl_channel_credentials(
        *(f.read_bytes() for f in [rig.root / "certs/ca.pem", *files])
    )
    options = [("grpc.ssl_target_name_override", f"{name}.systemserver.internal")]
    with grpc.secure_channel(rig.addresses[name], trust, options) as channel:
        metadata = [("authorization", f"Bearer {token}")] if token else []
        try:
            channel.unary_unary(method)(request, timeout=PATIENCE_S, metadata=metadata)
        except grpc.RpcError as error:
            return error.code().name
    return "OK"


def token_in(directory):
    return re.search(r'"token":"(.*?)"', (directory / "run.json").read_text())[1]


async def test_observers_and_apps_work_across_hosts(device):
    seen = []

    class Observer(systemserver.UserSwitchObserver):
        async def on_user_switching(self, user_id):
            seen.append(user_id)

    ada = await device.users.create("Ada")
    async with device.activity.observe_switches(Observer()):
        await device.activity.switch_user(ada.id)
        await device.activity.switch_user(0)
    assert seen == [ada.id, 0]
    await device.users.remove(ada.id)
    await apps(device)
    assert any("@" in event["name"] for event in (await device.trace()).events("spawned"))


async def test_settings_keep_and_forget_users_in_their_own_directory(device, rig):
    ada = await device.users.create("Ada")
    line = f"settings put --user {ada.id} secure tone low; settings get --user {ada.id} secure tone"
    assert (await device.shell(line)).stdout == "low\n"
    folder = rig.directory_of("settings") / f"data/system/users/{ada.id}"
    assert folder.is_dir()
    await device.users.remove(ada.id)
    await device.wait_until_idle()
    assert not list(rig.root.glob(f"*/device/data/system/users/{ada.id}"))


async def test_a_death_is_noticed_however_it_comes(device, rig):
    ada = await device.users.create("Ada")
    await device.kill("user")
    await device.wait_until_idle()
    os.kill(rig.units["activity"].process.pid, signal.SIGKILL)
    wait_until(lambda: rig.supervisor_events("death", name="activity"))
    await device.faults.add("kill to=storage at=write nth=1")
    bo = await device.users.create("Bo")
    await device.activity.switch_user(ada.id)
    await device.reboot()
    assert {ada.id, bo.id} <= {user.id for user in await device.users.list()}
    deaths = {e["name"]: e["reason"] for e in rig.supervisor_events("death", expected=False)}
    assert deaths["user"] == "the supervisor has ended it"
    assert deaths["storage"] == "a fault rule"
    for user in (ada, bo):
        await device.users.remove(user.id)


async def test_pause_is_for_local_devices(device):
    for attempt in (device.pause("user"), device.faults.add("pause to=user")):
        with pytest.raises(systemserver.UnsupportedOperationError, match="only a local device"):
            await attempt


def test_adb_and_the_console_and_the_supervisors_own_directory(rig):
    said = wait_until(
        lambda: re.search(
            r"adb connect (.*):(.*)\n(http.*)", rig.units["supervisor"].log.read_text()
        )
    )
    opener = urllib.request.build_opener(
        urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(CookieJar())
    )
    with opener.open(said[3], timeout=PATIENCE_S) as page:
        assert b"systemserver" in page.read()
    with adb_server(rig.root) as adb:
        assert (
            "UserInfo{0:Owner" in adb.connect(f"{said[1]}:{said[2]}").shell("pm list users").stdout
        )
    command = [SYSTEMSERVER, "--dir", rig.directory_of("supervisor"), "ps"]
    assert rig.addresses["user"] in subprocess.check_output(command, text=True)
    assert "whatever started" in rig.cli("down", status=1)


@pytest.mark.parametrize("name", HEALTH_PORTS)
def test_the_health_port_serves_health_and_nothing_else(rig, name):
    with grpc.insecure_channel(f"127.0.0.1:{HEALTH_PORTS[name]}") as channel:
        for service in ("", "ready"):
            request = health_pb2.HealthCheckRequest(service=service)
            answer = health_pb2_grpc.HealthStub(channel).Check(request, timeout=PATIENCE_S)
            assert answer.status == answer.SERVING
        with pytest.raises(grpc.RpcError) as refusal:
            channel.unary_unary(GET_USERS)(b"", timeout=PATIENCE_S)
    assert refusal.value.code() == grpc.StatusCode.UNIMPLEMENTED


def test_only_the_clusters_own_certificates_and_tokens_are_let_in(rig, tmp_path):
    ours, token = rig.root / "certs", token_in(rig.directory_of("supervisor"))
    stranger = Rig(tmp_path, Loopback(), CORE)
    assert call(rig, "user", GET_USERS, ours, token=token) == "OK"
    assert call(rig, "user", GET_USERS, None, token=token) == "UNAVAILABLE"
    assert call(rig, "user", GET_USERS, stranger.root / "certs", token=token) == "UNAVAILABLE"
    forged = ("A" if token[0] != "A" else "B") + token[1:]
    assert call(rig, "user", GET_USERS, ours, token=forged) == "PERMISSION_DENIED"
    with grpc.insecure_channel(rig.addresses["user"]) as channel, pytest.raises(grpc.RpcError):
        channel.unary_unary(GET_USERS)(b"", timeout=PATIENCE_S)

    as_user = JoinRequest(name="user").SerializeToString()
    join = "/systemserver.v1.Cluster/Join"
    assert call(rig, "supervisor", join, ours, "window", as_user) == "PERMISSION_DENIED"
    stranger.config.write_text(rig.config.read_text())
    assert "are these its certificates?" in stranger.cli("ps", status=1)


async def test_noise_and_silent_connections_harm_nobody(device, rig):
    with pestering(rig.addresses["supervisor"], 100), pestering(rig.addresses["user"], 100):
        async with systemserver.connect(rig.config) as newcomer:
            assert await newcomer.users.list() == await device.users.list()


async def test_the_supervisor_bounds_what_it_gathers_and_a_visitor_follows(device, rig):
    traces = rig.directory_of("supervisor") / "trace"
    old, large = traces / "gone.1.0.jsonl", traces / "gone.2.0.jsonl"
    event = {"event": "log", "id": "gone.1:1", "process": "gone", "clock": 1, "time": 0}
    old.write_text(json.dumps(event | {"cause": None}) + "\n")
    assert (await device.trace()).events(process="gone")
    with large.open("wb") as sparse:
        sparse.truncate(2**30)
    for age, file in enumerate((old, large)):
        os.utime(file, (age, age))
    await device.kill("settings")
    await device.wait_until_idle()
    wait_until(lambda: not large.exists())
    assert not (await device.trace()).events(process="gone")


def test_a_service_cannot_join_without_its_port_or_its_data(rig, tmp_path):
    command = rig.serve_command("user", "--dir", tmp_path / "empty")
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S)
    assert "Address already in use" in done.stderr
    command += ["--set", f"cluster.addresses.user=127.0.0.1:{free_port()}"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S)
    assert done.returncode == 1
    assert "user has its data in another directory" in done.stderr


def test_a_new_supervisor_boots_the_same_users_and_refuses_old_tokens(rig):
    user_id = rig.cli("shell", "pm create-user Grace").split()[-1]
    supervisor, old_token = rig.units["supervisor"], token_in(rig.directory_of("supervisor"))
    boots = supervisor.log.read_text().count("Booted.")
    supervisor.process.kill()
    rig.wait_for_boot(boots + 1)
    assert f"{{{user_id}:Grace" in rig.cli("shell", f"pm list users; pm remove-user -w {user_id}")
    assert call(rig, "user", GET_USERS, rig.root / "certs", token=old_token) == "PERMISSION_DENIED"
    earlier = [SYSTEMSERVER, "--dir", rig.directory_of("supervisor") / "previous", "trace", "show"]
    assert "OnBootPhase" in subprocess.check_output(earlier, text=True)
