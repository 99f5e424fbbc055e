"""The commands that boot, inspect and end a device."""

import dataclasses
import json
import sys
from collections.abc import Awaitable, Callable
from typing import Annotated, BinaryIO

import typer

from systemserver.cli.connecting import on_device
from systemserver.cli.options import ConfigFile, Directory, Json, Profile, Settings, config_from
from systemserver.locations import default_directory

app = typer.Typer()

ServiceName = Annotated[str, typer.Argument(metavar="NAME", help="A name that `ps` lists.")]


@app.command()
def up(
    directory: Directory = None,
    detach: Annotated[
        bool, typer.Option("--detach", help="Return once it has booted, and leave it running.")
    ] = False,
    profile: Profile = "phone",
    config: ConfigFile = None,
    settings: Settings = None,
) -> None:
    """Boot a device. Without --detach it runs until Ctrl-C."""
    import anyio

    from systemserver_supervisor.real import launcher
    from systemserver_supervisor.real.directory import DeviceDirectory

    device_config = config_from(profile, config, settings)
    home = DeviceDirectory(directory or default_directory())

    async def run_in_foreground() -> None:
        async with launcher.run_owned(home, device_config) as supervisor:
            print(f"Booted in {home.path}. Ctrl-C shuts it down.", file=sys.stderr)
            await launcher.wait_for_end(supervisor, home)

    if detach:
        anyio.run(launcher.start_detached, home, device_config)
        print(f"Booted in {home.path}. `systemserver down` shuts it down.", file=sys.stderr)
    else:
        anyio.run(run_in_foreground)


@app.command()
def down(directory: Directory = None) -> None:
    """Shut the device down, and wait until every process is gone."""
    import anyio

    from systemserver_supervisor.real import launcher
    from systemserver_supervisor.real.directory import DeviceDirectory

    anyio.run(launcher.shut_down, DeviceDirectory(directory or default_directory()))


@app.command()
def ps(directory: Directory = None, as_json: Json = False) -> None:
    """List the device's processes, in boot order."""
    processes = on_device(directory, lambda device: device.processes())
    if as_json:
        print(json.dumps([dataclasses.asdict(process) for process in processes], indent=2))
        return
    row = "{:<14} {:>7} {:>7}  {:<10} {:>8}  {}".format
    print(row("NAME", "PID", "UID", "STATE", "RESTARTS", "ADDRESS"))
    for each in processes:
        print(row(each.name, each.pid or "-", each.uid, each.state, each.restarts, each.address))


@app.command(context_settings={"ignore_unknown_options": True, "allow_interspersed_args": False})
def shell(
    words: Annotated[list[str], typer.Argument(metavar="ARG...", help="Joined with spaces.")],
    directory: Directory = None,
) -> None:
    """Run pm, am, cmd, dumpsys, logcat and the rest, as root.

    As with `adb shell`, quote twice for a word with a space: pm create-user "'Ada L'".
    """
    from systemserver.shell import run
    from systemserver_binder.identity import ROOT_UID

    line, stdout, stderr = " ".join(words), _writer(sys.stdout.buffer), _writer(sys.stderr.buffer)
    status = on_device(directory, lambda device: run(device.as_uid(ROOT_UID), line, stdout, stderr))
    raise typer.Exit(status)


@app.command()
def wait(
    directory: Directory = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="S", min=0, help="Default: timeouts.idle, 120 s.")
    ] = None,
) -> None:
    """Wait until nothing is pending; else say what is."""
    on_device(directory, lambda device: device.wait_until_idle(timeout))


@app.command()
def kill(name: ServiceName, directory: Directory = None) -> None:
    """SIGKILL a service, and return once its death is recorded."""
    on_device(directory, lambda device: device.kill(name))


@app.command()
def pause(name: ServiceName, directory: Directory = None) -> None:
    """SIGSTOP a service."""
    on_device(directory, lambda device: device.pause(name))


@app.command()
def resume(name: ServiceName, directory: Directory = None) -> None:
    """SIGCONT a service."""
    on_device(directory, lambda device: device.resume(name))


def _writer(stream: BinaryIO) -> Callable[[bytes], Awaitable[None]]:
    async def write(content: bytes) -> None:
        stream.write(content)
        stream.flush()

    return write
