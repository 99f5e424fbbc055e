"""The commands that boot, inspect and end a device."""

import dataclasses
import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from systemserver.cli.connecting import on_device
from systemserver.cli.options import (
    AdbPort,
    ConfigFile,
    Directory,
    Json,
    Settings,
    WebPort,
    config_from,
)
from systemserver.locations import default_directory
from systemserver_binder.thrift import import_structlog_without_rich

app = typer.Typer()

ServiceName = Annotated[str, typer.Argument(metavar="NAME", help="A name that `ps` lists.")]


@app.command()
def up(
    directory: Directory = None,
    detach: Annotated[
        bool, typer.Option("--detach", help="Return once it has booted, and leave it running.")
    ] = False,
    adb: AdbPort = None,
    web: WebPort = None,
    source: Annotated[
        Path | None,
        typer.Option(
            "--import", metavar="DIR", help="Boot a copy of a real device's /data/system/users."
        ),
    ] = None,
    profile: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="phone, tablet, headless or automotive. Default: the directory's last, or phone. "
            "--config and --set are not remembered.",
        ),
    ] = None,
    config: ConfigFile = None,
    settings: Settings = None,
) -> None:
    """Boot a device. Without --detach it runs until Ctrl-C.

    Then try: systemserver shell pm create-user Ada
    """
    from systemserver_supervisor.real.nursery import Nursery

    # It does its imports while we do ours. If we fail, it sees its socket close, and ends.
    nursery = Nursery()
    import_structlog_without_rich()
    import anyio

    from systemserver.companions import companions_for
    from systemserver_supervisor.real import launcher
    from systemserver_supervisor.real.companions import describe_companions
    from systemserver_supervisor.real.directory import DeviceDirectory

    home = DeviceDirectory(directory or default_directory())
    chosen_profile = profile or home.last_profile()
    device_config = config_from(chosen_profile, config, settings)
    companions = companions_for(home.path, adb=adb, web=web)
    if source is not None:
        from systemserver.importing.importer import import_users

        print("\n".join(import_users(source, home.path, device_config)), flush=True)

    def announce(how_to_end: str) -> None:
        home.remember_profile(chosen_profile)
        print(f"Booted in {home.path}. {how_to_end} shuts it down.", file=sys.stderr)
        print(describe_companions(home.running().addresses), end="", flush=True)

    async def run_in_foreground() -> None:
        async with launcher.run_owned(
            home, device_config, (), companions, nursery=nursery
        ) as supervisor:
            announce("Ctrl-C")
            await supervisor.wait_for_end()

    if detach:
        anyio.run(launcher.start_detached, home, device_config, companions, nursery)
        announce("`systemserver down`")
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
    width = max(len(process.name) for process in processes)
    row = f"{{:<{width}}}" + " {:>7} {:>7}  {:<10} {:>8}  {}"
    print(row.format("NAME", "PID", "UID", "STATE", "RESTARTS", "ADDRESS"))
    for each in processes:
        cells = (each.name, each.pid or "-", each.uid, each.state, each.restarts, each.address)
        print(row.format(*cells).rstrip())


@app.command(context_settings={"ignore_unknown_options": True, "allow_interspersed_args": False})
def shell(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[ARG...]", help="Joined with spaces. With none, commands are read from stdin."
        ),
    ] = None,
    directory: Directory = None,
    unroot: Annotated[bool, typer.Option("--unroot", help="Run as the shell's uid, 2000.")] = False,
) -> None:
    """Run pm, am, cmd, dumpsys, logcat and the rest, as root.

    As with `adb shell`, quote twice for a word with a space: pm create-user "'Ada L'".
    `pm help` and `am help` list their commands.
    """
    import_structlog_without_rich()
    from systemserver.cli.shell_session import run_session

    line = " ".join(words) if words else None
    raise typer.Exit(on_device(directory, lambda device: run_session(device, line, unroot)))


@app.command()
def wait(
    directory: Directory = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="S", min=0, help="Default: timeouts.idle, 120 s.")
    ] = None,
) -> None:
    """Wait until nothing is pending; else say what is."""
    on_device(directory, lambda device: device.wait_until_idle(timeout_s=timeout))


@app.command()
def kill(name: ServiceName, directory: Directory = None) -> None:
    """SIGKILL a service or an app. Returns once its death is recorded."""
    on_device(directory, lambda device: device.kill(name))


@app.command()
def pause(name: ServiceName, directory: Directory = None) -> None:
    """SIGSTOP a service or an app."""
    on_device(directory, lambda device: device.pause(name))


@app.command()
def resume(name: ServiceName, directory: Directory = None) -> None:
    """SIGCONT a service or an app."""
    on_device(directory, lambda device: device.resume(name))
