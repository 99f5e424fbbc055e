"""The options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from systemserver_services.api import Config


def in_a_directory(path: Path | None) -> Path | None:
    """Refuses an output file that cannot be written before the work, not after it."""
    if path is not None and (path.is_dir() or not path.parent.is_dir()):
        raise typer.BadParameter(f"{path} is not a file in a directory that exists")
    return path


def require_another_file(output: Path | None, source: Path | None) -> None:
    if output and source and output.exists() and source.exists() and output.samefile(source):
        raise typer.BadParameter(f"{output} is this command's input; write to another file")


TraceOutput = Annotated[
    Path | None,
    typer.Option("--trace", metavar="FILE", help="Save the trace.", callback=in_a_directory),
]
Directory = Annotated[
    Path | None,
    typer.Option(
        "--dir",
        metavar="DIR",
        help="The device's directory, or a cluster's config file. "
        "Default: $SYSTEMSERVER_DIR, or your state directory.",
    ),
]
Profile = Annotated[
    str, typer.Option(metavar="NAME", help="phone, tablet, headless or automotive.")
]
ConfigFile = Annotated[
    Path | None, typer.Option("--config", metavar="FILE.toml", help="Overrides the profile.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Overrides one key. May be repeated."),
]
ScenarioName = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO",
        help="FILE.py, which has `async def scenario(device)`; FILE.py:FUNCTION; "
        "or boot, create, switch, stop, remove, guest, "
        "work-profile, provision, credential, apps or mixed.",
    ),
]
AdbPort = Annotated[
    int | None,
    typer.Option(
        metavar="PORT",
        min=0,
        max=65535,
        help="Be an adb device on 127.0.0.1. 0 takes any free port.",
    ),
]
WebPort = Annotated[
    int | None,
    typer.Option(
        metavar="PORT",
        min=0,
        max=65535,
        help="Serve a live console on 127.0.0.1. 0 takes any free port.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def config_from(profile: str, file: Path | None, settings: list[str] | None) -> "Config":
    from systemserver.configuration import load_config, parse_setting

    return load_config(profile, file, dict(map(parse_setting, settings or [])))
