"""What runs where, whichever engine runs it."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

Document = dict[str, Any]

# As in the Dockerfile.
UID = 10001
VOLUME = "/var/lib/systemserver"
PROBE = "/opt/systemserver/probe.py"

CONFIG = PurePosixPath("/etc/systemserver/cluster.toml")
CERTIFICATES = "certs"
HEALTH_PORT = 7100
DNS_LABEL = r"[a-z]([-a-z0-9]*[a-z0-9])?"


class ConfigError(Exception):
    pass


@dataclass(frozen=True)
class Resources:
    cpus_reserved: float
    cpus_max: int
    memory_reserved_mib: int
    memory_max_mib: int


SERVICE_RESOURCES = Resources(0.1, 1, 128, 512)
# Apps' processes are the supervisor's children.
SUPERVISOR_RESOURCES = Resources(0.1, 2, 256, 2048)
# A worker is never idle, so it reserves its whole core.
DASK_RESOURCES = Resources(1, 1, 512, 2048)


@dataclass(frozen=True)
class Process:
    name: str
    host: str
    port: int

    @property
    def arguments(self) -> list[str]:
        return ["serve", self.name, "--config", str(CONFIG), "--health-port", str(HEALTH_PORT)]

    @property
    def certificates(self) -> list[str]:
        return ["ca.pem", f"{self.name}.pem", f"{self.name}.key"]

    @property
    def resources(self) -> Resources:
        return SUPERVISOR_RESOURCES if self.name == "supervisor" else SERVICE_RESOURCES


SCHEDULER_HOST = "scheduler"
SCHEDULER_PORT = 8786
SCHEDULER_ADDRESS = f"tcp://{SCHEDULER_HOST}:{SCHEDULER_PORT}"
WORKER_COUNT = 8

SCHEDULER_COMMAND = (
    f"dask scheduler --host 0.0.0.0 --port {SCHEDULER_PORT}"
    " --no-dashboard --dashboard-address 127.0.0.1:8787"
).split()
# A seed is pure Python, so a second thread would only wait for the first.
WORKER_COMMAND = (
    f"dask worker {SCHEDULER_ADDRESS} --nthreads 1 --local-directory /tmp"
    " --no-dashboard --dashboard-address 127.0.0.1:0"
).split()
# A campaign gives up on a scheduler in seconds, and one may take minutes to be placed.
AWAIT_SCHEDULER_COMMAND = [
    "python",
    "-c",
    f"import distributed; distributed.Client('{SCHEDULER_ADDRESS}', timeout=600).close()",
]
CAMPAIGN_ARGUMENTS = (
    f"chaos --scheduler {SCHEDULER_ADDRESS} --seeds 1000000 --out {VOLUME}/failures"
).split()


def processes(config: str) -> list[Process]:
    cluster = tomllib.loads(config).get("cluster", {})
    if cluster.get("certificates") != CERTIFICATES:
        raise ConfigError(f'set cluster.certificates to "{CERTIFICATES}", where they are mounted')
    if not cluster.get("addresses"):
        raise ConfigError("list the supervisor and each service under [cluster.addresses]")
    found = [_process(name, address) for name, address in cluster["addresses"].items()]
    hosts = [process.host for process in found]
    if shared := sorted({host for host in hosts if hosts.count(host) > 1}):
        raise ConfigError(f"several processes are on {shared[0]}; give each a host of its own")
    return found


def _process(name: str, address: object) -> Process:
    match = re.fullmatch(rf"(?P<host>{DNS_LABEL}):(?P<port>[0-9]+)", str(address))
    if not match:
        raise ConfigError(
            f"{name} is at {address!r}; write HOST:PORT, with only a-z, 0-9 and - in the host,"
            " which names its container"
        )
    if int(match["port"]) == HEALTH_PORT:
        raise ConfigError(f"{name} is on port {HEALTH_PORT}, which is for probes; choose another")
    return Process(name, match["host"], int(match["port"]))
