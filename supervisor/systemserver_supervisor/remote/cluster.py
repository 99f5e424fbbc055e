"""The `[cluster]` table: where each process listens, and how far it is trusted."""

import ipaddress
import re
from importlib import metadata
from typing import Annotated

from msgspec import Meta, Struct

from systemserver_binder.binder import SUPERVISOR

# The name on every client's certificate.
CLIENT = "client"

_ADDRESS = re.compile(r"(?P<host>[A-Za-z0-9_.-]{1,253}|\[[0-9A-Fa-f:.]+\]):(?P<port>[0-9]{1,5})")

ProcessName = Annotated[str, Meta(pattern=r"\A[a-z][a-z0-9_]{0,30}\Z")]


class Cluster(Struct, frozen=True, forbid_unknown_fields=True):
    # "HOST:PORT" for the supervisor and each service.
    addresses: dict[ProcessName, str]
    # The directory that `systemserver certs` fills. Without one, all hosts must be loopback.
    certificates: str = ""
    # How long a service may act without word from the supervisor.
    lease_s: Annotated[float, Meta(ge=1, le=3600)] = 10.0

    def __post_init__(self) -> None:
        if SUPERVISOR not in self.addresses:
            raise ValueError("cluster.addresses has no `supervisor`")
        owners: dict[str, str] = {}
        for name, address in self.addresses.items():
            parts = _ADDRESS.fullmatch(address)
            if parts is None or int(parts["port"]) not in range(1, 65536):
                raise ValueError(f"{name}'s address, {address[:300]!r}, is not HOST:PORT")
            if owners.setdefault(address, name) != name:
                raise ValueError(f"{owners[address]} and {name} both have the address {address}")
            if not (self.certificates or is_loopback(address)):
                raise ValueError(
                    f"{name}'s address, {address}, is not loopback, so it needs mutual TLS; "
                    "set cluster.certificates, and run `systemserver certs`"
                )


def is_loopback(address: str) -> bool:
    host = address.rpartition(":")[0].strip("[]")
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def listening_address(address: str, port: int | None = None) -> str:
    """Any host but loopback means every interface, since the name may be a proxy's."""
    host, _, own_port = address.rpartition(":")
    return f"{host if is_loopback(address) else '[::]'}:{port or own_port}"


def package_version() -> str:
    return metadata.version("systemserver")
