"""Runs the command lines in deploy/, with a directory for each host, and loopback for the network.

test_promises.py shows that Compose's are the same as Kubernetes', so those are run once.
"""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from deploy.launches import (
    DEPLOY,
    Launch,
    compose_file,
    container_of,
    kubernetes_launches,
    systemd_launch,
    workloads,
)

pytestmark = pytest.mark.slow

BIN = Path(sys.executable).parent
WAIT_S = 90


class Hosts:
    def __init__(self, directory, cleanup):
        self.directory = directory
        self._cleanup = cleanup
        self._ports = {}

    def port(self, host, port):
        """It stays bound, though not listening, so that no other test is given it."""
        key = (host, int(port))
        if key not in self._ports:
            holder = self._cleanup.enter_context(socket.socket())
            holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            holder.bind(("127.0.0.1", 0))
            self._ports[key] = holder.getsockname()[1]
        return self._ports[key]

    def on_loopback(self, text):
        address = r"([a-z0-9.-]+):([1-9][0-9]*)"
        return re.sub(address, lambda match: f"127.0.0.1:{self.port(*match.groups())}", text)

    def path(self, host, path):
        return self.directory / host / path.removeprefix("/")

    def start(self, host, launch):
        for writable in ("/tmp", *launch.volumes):
            self.path(host, writable).mkdir(parents=True, exist_ok=True)
        for target, source in launch.files.items():
            self.path(host, target).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(self.directory / source, self.path(host, target))
        program, *arguments = launch.argv
        settings = {name: self._map(host, value) for name, value in launch.environment.items()}
        settings["TMPDIR"] = str(self.path(host, "/tmp"))
        with (self.directory / f"{host}.log").open("a") as log:
            process = subprocess.Popen(
                [BIN / Path(program).name, *(self._map(host, each) for each in arguments)],
                env=os.environ | settings,
                cwd=self.directory / host,
                stdout=log,
                stderr=log,
            )
        self._cleanup.callback(stop, process)
        return process

    def _map(self, host, argument):
        if argument == "0.0.0.0":
            return "127.0.0.1"
        if argument in ("7100", "8786"):
            return str(self.port(host, argument))
        if match := re.fullmatch(r"([a-z.]+=)?(/.*)", argument):
            return f"{match[1] or ''}{self.path(host, match[2])}"
        return self.on_loopback(argument)

    def client(self, *arguments):
        command = [BIN / "systemserver", *arguments]
        done = subprocess.run(
            command, cwd=self.directory, capture_output=True, text=True, timeout=WAIT_S
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout.strip()


def stop(process):
    process.terminate()
    try:
        return process.wait(WAIT_S)
    finally:
        process.kill()


@pytest.fixture
def hosts(tmp_path):
    with ExitStack() as cleanup:
        yield Hosts(tmp_path, cleanup)
    for log in sorted(tmp_path.glob("*.log")):
        print(f"--- {log.stem}\n{log.read_text()}")


def kubernetes_probe(hosts, host, kind):
    probe = container_of(workloads("device.yaml")[host])[kind]["grpc"]
    request = health_pb2.HealthCheckRequest(service=probe.get("service", ""))
    address = f"127.0.0.1:{hosts.port(host, probe['port'])}"
    with grpc.insecure_channel(address, [("grpc.max_reconnect_backoff_ms", 500)]) as channel:
        reply = health_pb2_grpc.HealthStub(channel).Check(request, WAIT_S, wait_for_ready=True)
    return reply.status == health_pb2.HealthCheckResponse.SERVING


def compose_probe(hosts, host):
    _, _, script, port = compose_file("compose.yaml")["services"][host]["healthcheck"]["test"]
    command = [sys.executable, DEPLOY / Path(script).name, str(hosts.port(host, port))]
    return subprocess.run(command, capture_output=True, text=True, timeout=WAIT_S)


def wait_until_ready(hosts, host):
    deadline = time.monotonic() + WAIT_S
    while not kubernetes_probe(hosts, host, "readinessProbe"):
        assert time.monotonic() < deadline, f"{host} did not become ready"
        time.sleep(0.2)


def test_a_device_boots_from_the_containers_command_lines_and_the_units(hosts):
    config = hosts.on_loopback((DEPLOY / "cluster.toml").read_text())
    (hosts.directory / "cluster.toml").write_text(config)
    hosts.client("certs", "--config", "cluster.toml")
    launches = kubernetes_launches("device.yaml")

    window = hosts.start("window", launches["window"])
    assert kubernetes_probe(hosts, "window", "startupProbe")
    assert not kubernetes_probe(hosts, "window", "readinessProbe")
    assert "not ready" in compose_probe(hosts, "window").stderr

    for host in launches.keys() - {"window"}:
        hosts.start(host, launches[host])
    for host in launches:
        wait_until_ready(hosts, host)
        assert kubernetes_probe(hosts, host, "livenessProbe")
    assert compose_probe(hosts, "supervisor").returncode == 0
    hosts.client("--dir", "cluster.toml", "shell", "pm create-user Ada && am switch-user -w 10")

    assert stop(window) == 0
    unit = systemd_launch("window")
    data = hosts.path("window", launches["window"].environment["SYSTEMSERVER_DIR"])
    data.rename(hosts.path("window", unit.volumes[0]))
    hosts.start("window", unit)

    # As `kubectl exec` would find it.
    device = hosts.path("supervisor", launches["supervisor"].environment["SYSTEMSERVER_DIR"])
    hosts.client("--dir", device, "wait")
    switch_back = "am get-current-user && am switch-user -w 0 && am get-current-user"
    assert hosts.client("--dir", device, "shell", switch_back).split() == ["10", "0"]
    hosts.client("--dir", device, "trace", "check")


def test_a_campaign_runs_on_the_dask_clusters_command_lines(hosts):
    launches = kubernetes_launches("campaign.yaml")
    campaign = launches["campaign"]
    campaign.argv[campaign.argv.index("--seeds") + 1] = "3"
    # Left to itself a worker listens on every interface, and it runs any code that it is sent.
    launches["worker"].argv += ["--host", "127.0.0.1"]
    (wait,) = workloads("campaign.yaml")["campaign"]["spec"]["template"]["spec"]["initContainers"]
    healthcheck = compose_file("compose.campaign.yaml")["services"]["scheduler"]["healthcheck"]
    assert healthcheck["test"] == ["CMD", *wait["command"]]

    waiting = hosts.start("init", Launch(wait["command"]))
    hosts.start("scheduler", launches["scheduler"])
    hosts.start("worker", launches["worker"])
    assert waiting.wait(WAIT_S) == 0
    assert hosts.start("campaign", campaign).wait(WAIT_S) == 0
    assert "3 runs" in (hosts.directory / "campaign.log").read_text()
