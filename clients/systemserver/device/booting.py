"""Getting a `Device` whose services are real processes."""

import os
import tempfile
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial
from pathlib import Path

import msgspec

from systemserver.companions import companions_for
from systemserver.configuration import ConfigSource, load_config
from systemserver.device.connection import Connection, open_client
from systemserver.device.device import Device
from systemserver.locations import default_directory
from systemserver.tracing.sources import TraceDirectory
from systemserver_binder.binder import SUPERVISOR, Credentials
from systemserver_binder.real.network import Transport, UnixSockets
from systemserver_services.api import Config
from systemserver_supervisor.real import launcher
from systemserver_supervisor.real.directory import DeviceDirectory, Running, socket_address
from systemserver_supervisor.real.platform import Machine


@asynccontextmanager
async def boot(
    directory: str | os.PathLike[str] | None = None,
    *,
    profile: str | None = None,
    config: ConfigSource | Config = None,
    faults: Sequence[str] = (),
    seed: int = 0,
    adb: int | None = None,
    web: int | None = None,
    import_from: str | os.PathLike[str] | None = None,
) -> AsyncIterator[Device]:
    """Boots a device that ends with the block, or with this process if that is killed.

    Without a `directory` it is a throwaway. `profile` is by default the directory's last, or phone.
    `config` is a TOML file or a mapping of its keys.
    `faults` are rules that apply to the boot too. `seed` only becomes `device.seed`.
    `adb` and `web` are ports, or 0 for any free one: see `device.adb_serial` and `device.web_url`.
    `import_from` is a copy of a real device's `/data/system/users`, for a directory that holds no
    device yet.
    """
    profile = profile or (DeviceDirectory(directory).last_profile() if directory else "phone")
    settings = config if isinstance(config, Config) else load_config(profile, config)
    faults = [faults] if isinstance(faults, str) else faults
    if faults:
        # Imported here because it loads every service.
        from systemserver_supervisor.fault_rules import parse_rule

        for rule in faults:
            parse_rule(rule, settings)
    async with AsyncExitStack() as stack:
        path = directory or stack.enter_context(tempfile.TemporaryDirectory(prefix="device-"))
        device_directory = DeviceDirectory(path)
        companions = companions_for(device_directory.path, adb=adb, web=web)
        if import_from is not None:
            from systemserver.importing.importer import import_users

            import_users(Path(import_from), device_directory.path, settings)
        await stack.enter_async_context(
            launcher.run_owned(
                device_directory, settings, faults, companions, is_throwaway=not directory
            )
        )
        if not isinstance(config, Config):
            device_directory.remember_profile(profile)
        yield await stack.enter_async_context(connect(path, seed=seed))


@asynccontextmanager
async def connect(
    directory: str | os.PathLike[str] | None = None, *, seed: int = 0
) -> AsyncIterator[Device]:
    """Joins the device that runs in a directory, by default the command line's.

    For a device on other hosts, give its config file.
    """
    path = Path(directory or default_directory()).absolute()
    if path.is_file():
        from systemserver.device.visiting import visit

        joining = visit(path, seed)
    else:
        joining = connect_as(None, DeviceDirectory(path), seed)
    async with joining as device:
        yield device


@asynccontextmanager
async def connect_as(
    name: str | None, device_directory: DeviceDirectory, seed: int = 0
) -> AsyncIterator[Device]:
    running = device_directory.running()
    transport, address = _way_to(running)
    machine = Machine(device_directory, Path(running.runtime), running.power_on_ns, transport)
    credentials = Credentials(running.token, running.public_key, address)
    config = msgspec.convert(running.config, Config)
    name, trace = (
        machine.claim_client_name() if name is None else (name, machine.open_trace(name, 1))
    )
    traces = TraceDirectory(device_directory.trace)
    join = partial(connect, device_directory.path, seed=seed)
    async with (
        machine.platform(trace) as platform,
        open_client(platform, name, credentials, config, traces, join, seed) as client,
    ):
        client.addresses.update(running.addresses)
        yield Device(Connection(client))


def _way_to(running: Running) -> tuple[Transport, str]:
    """With the supervisor's address. On a cluster, its host's clients use its certificate."""
    if running.cluster is None:
        return UnixSockets(), socket_address(Path(running.runtime), SUPERVISOR)
    from systemserver_supervisor.remote.cluster import Cluster
    from systemserver_supervisor.remote.transport import TcpTransport

    cluster = msgspec.convert(running.cluster, Cluster)
    return TcpTransport(cluster, SUPERVISOR), cluster.addresses[SUPERVISOR]
