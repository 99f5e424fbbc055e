"""Getting a `Device` whose services are real processes."""

import os
import tempfile
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial
from pathlib import Path

import msgspec

from systemserver.configuration import ConfigSource, load_config
from systemserver.device.connection import Connection, open_client
from systemserver.device.device import Device
from systemserver.locations import default_directory
from systemserver.tracing.sources import TraceDirectory
from systemserver_binder.binder import Credentials
from systemserver_binder.real.files import TraceFiles
from systemserver_services.api import Config
from systemserver_supervisor.real import launcher
from systemserver_supervisor.real.directory import DeviceDirectory
from systemserver_supervisor.real.platform import Machine


@asynccontextmanager
async def boot(
    directory: str | os.PathLike[str] | None = None,
    *,
    profile: str = "phone",
    config: ConfigSource | Config = None,
    faults: Sequence[str] = (),
    seed: int = 0,
) -> AsyncIterator[Device]:
    """Boots a device that ends with the block, or with this process if that is killed.

    Without a `directory` it is a throwaway. `config` is a TOML file or a mapping of its keys.
    `faults` are rules that apply to the boot too. `seed` only becomes `device.seed`.
    """
    settings = config if isinstance(config, Config) else load_config(profile, config)
    if faults:
        # Imported here because it loads every service.
        from systemserver_supervisor.fault_rules import parse_rule

        for rule in faults:
            parse_rule(rule)
    async with AsyncExitStack() as stack:
        path = directory or stack.enter_context(tempfile.TemporaryDirectory(prefix="device-"))
        device_directory = DeviceDirectory(path)
        await stack.enter_async_context(
            launcher.run_owned(device_directory, settings, faults, is_throwaway=not directory)
        )
        yield await stack.enter_async_context(connect(path, seed=seed))


@asynccontextmanager
async def connect(
    directory: str | os.PathLike[str] | None = None, *, seed: int = 0
) -> AsyncIterator[Device]:
    """Joins the device that runs in a directory, by default the command line's."""
    device_directory = DeviceDirectory(directory or default_directory())
    running = device_directory.running()
    machine = Machine(device_directory, Path(running.runtime), running.power_on_ns)
    credentials = Credentials(running.token, running.public_key, running.supervisor_address)
    config = msgspec.convert(running.config, Config)
    name, trace = _claim_name(machine)
    traces = TraceDirectory(device_directory.trace)
    join = partial(connect, device_directory.path, seed=seed)
    async with (
        machine.platform(trace) as platform,
        open_client(platform, name, credentials, config, traces, join, seed) as client,
    ):
        yield Device(Connection(client))


def _claim_name(machine: Machine) -> tuple[str, TraceFiles]:
    """The first client is `client` and the next `client-2`. Making the trace file settles it."""
    taken = {name.partition(".")[0] for name in os.listdir(machine.directory.trace)}
    number = 0
    while True:
        number += 1
        name = "client" if number == 1 else f"client-{number}"
        if name not in taken:
            with suppress(FileExistsError):
                return name, machine.open_trace(name, 1)
