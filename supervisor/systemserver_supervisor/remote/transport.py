"""gRPC over TCP, with mutual TLS, and keepalives that turn a silent peer into a dead one."""

import os
import socket
from collections.abc import Mapping
from pathlib import Path

import grpc

from systemserver_binder.binder import SUPERVISOR
from systemserver_binder.errors import DeviceError
from systemserver_binder.real.network import CHANNEL_OPTIONS, server_options
from systemserver_supervisor.remote.certificates import host_name_of, load_keys
from systemserver_supervisor.remote.cluster import Cluster, listening_address

RETRY_MS = 500

Options = list[tuple[str, int | str]]


class TcpTransport:
    """It makes no gRPC object until it is used, so it can be forked."""

    def __init__(self, cluster: Cluster, role: str) -> None:
        self.cluster = cluster
        # What a server offers beside the binder.
        self.handlers: list[grpc.GenericRpcHandler] = []
        self._keys = load_keys(Path(cluster.certificates), role) if cluster.certificates else None
        self._names: dict[str, str] = {}
        self.learn_addresses(cluster.addresses)

    def learn_addresses(self, addresses: Mapping[str, str]) -> None:
        """The supervisor's. Where ours differ, as through a tunnel, we go by ours."""
        self._names = {address: name for name, address in addresses.items()}

    def open_channel(self, address: str) -> grpc.aio.Channel:
        name = self._names[address]
        target, options = self.cluster.addresses.get(name, address), self._channel_options(name)
        if self._keys is None:
            return grpc.aio.insecure_channel(f"dns:///{target}", options)
        credentials = grpc.ssl_channel_credentials(*self._keys)
        return grpc.aio.secure_channel(f"dns:///{target}", credentials, options)

    def open_blocking_channel(self) -> grpc.Channel:
        """To the supervisor."""
        target = f"dns:///{self.cluster.addresses[SUPERVISOR]}"
        options = self._channel_options(SUPERVISOR)
        if self._keys is None:
            return grpc.insecure_channel(target, options)
        return grpc.secure_channel(target, grpc.ssl_channel_credentials(*self._keys), options)

    def open_server(self, address: str) -> grpc.aio.Server:
        options = [*server_options(), *self._keepalives(), ("grpc.http2.max_ping_strikes", 0)]
        server = grpc.aio.server(handlers=self.handlers, options=options)
        own = listening_address(self.cluster.addresses[self._names[address]])
        try:
            if (keys := self._keys) is None:
                server.add_insecure_port(own)
            else:
                credentials = grpc.ssl_server_credentials(
                    [(keys.key, keys.certificate)], keys.authority, require_client_auth=True
                )
                server.add_secure_port(own, credentials)
        except RuntimeError:
            raise DeviceError(f"cannot listen on {own}; is the port in use?") from None
        return server

    def require_free_port(self, name: str) -> None:
        """Once a service has joined, a failure to listen would count as its crash."""
        host, _, port = listening_address(self.cluster.addresses[name]).rpartition(":")
        host = "" if host == "[::]" else host.strip("[]")
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            socket.create_server((host, int(port)), family=family).close()
        except OSError as error:
            reason = os.strerror(error.errno or 0)
            raise DeviceError(f"{name} cannot listen on port {port}: {reason}") from None

    def _channel_options(self, name: str) -> Options:
        return [
            *CHANNEL_OPTIONS,
            *self._keepalives(),
            ("grpc.ssl_target_name_override", host_name_of(name)),
            # Despite its name, this is how long one attempt to connect may take.
            ("grpc.min_reconnect_backoff_ms", self._lease_ms // 2),
            ("grpc.initial_reconnect_backoff_ms", RETRY_MS // 5),
            ("grpc.max_reconnect_backoff_ms", RETRY_MS),
            ("grpc.dns_min_time_between_resolutions_ms", RETRY_MS),
            ("grpc.service_config_disable_resolution", 1),
        ]

    def _keepalives(self) -> Options:
        """A link to a silent peer ends at about the time that the peer's lease does."""
        return [
            ("grpc.keepalive_time_ms", self._lease_ms // 4),
            ("grpc.keepalive_timeout_ms", self._lease_ms * 3 // 4),
            ("grpc.http2.ping_timeout_ms", self._lease_ms * 3 // 4),
            ("grpc.http2.max_pings_without_data", 0),
        ]

    @property
    def _lease_ms(self) -> int:
        return int(self.cluster.lease_s * 1000)
