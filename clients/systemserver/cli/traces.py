"""`systemserver trace ...`"""

import sys
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from systemserver.cli.connecting import on_device
from systemserver.cli.options import Directory, in_a_directory
from systemserver.locations import default_directory

if TYPE_CHECKING:
    from systemserver.device.device import Device
    from systemserver.tracing.trace import Trace

app = typer.Typer(help="Read a saved trace, or the device's.")

TraceFile = Annotated[
    Path | None,
    typer.Argument(metavar="[FILE]", help="Default: the device's trace, or that of its last run."),
]


class Format(Enum):
    JSONL = "jsonl"


@app.command()
def show(
    file: TraceFile = None,
    directory: Directory = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Also replies, log lines and other detail.")
    ] = False,
) -> None:
    """Print the calls and what they led to, one a line."""
    from systemserver.tracing.text import lines

    for line in lines(open_trace(file, directory), everything=everything):
        print(line)


@app.command()
def check(
    file: TraceFile = None,
    directory: Directory = None,
    rules: Annotated[
        Path | None, typer.Option(metavar="FILE.py", help="Also apply this file's Rule classes.")
    ] = None,
) -> None:
    """Hold the trace to the invariants. A running device that is idle is audited first."""
    from systemserver.checker.checking import judge
    from systemserver.configuration import ConfigError
    from systemserver.scenarios.loading import load_file, rules_in

    more_rules = rules_in(load_file(rules)) if rules else ()
    if rules and not more_rules:
        raise ConfigError(f"{rules} has no subclass of systemserver.Rule with a name")
    verdict = judge(open_trace(file, directory, audit=True), more_rules)
    print(verdict)
    if verdict.status != "passed":
        raise typer.Exit(1)


@app.command()
def export(
    file: TraceFile = None,
    directory: Directory = None,
    format_: Annotated[Format, typer.Option("--format")] = Format.JSONL,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="Default: stdout.", callback=in_a_directory
        ),
    ] = None,
) -> None:
    """Write the trace as one file."""
    from systemserver.tracing.trace import write_events

    trace = open_trace(file, directory)
    if output is None:
        write_events(trace, sys.stdout.buffer)
    else:
        trace.save(output)


def open_trace(file: Path | None, directory: Path | None, *, audit: bool = False) -> "Trace":
    from systemserver.tracing.sources import TraceDirectory
    from systemserver.tracing.trace import Trace
    from systemserver_binder.errors import SystemServerError
    from systemserver_supervisor.real.directory import DeviceDirectory

    if file is not None:
        return Trace.load(file)
    home = DeviceDirectory(directory or default_directory())
    if home.trace.is_dir() and not home.is_locked():
        return TraceDirectory(home.trace).snapshot(None)

    async def fetch(device: "Device") -> "Trace":
        if audit:
            try:
                await device.wait_until_idle(device.config.timeouts.report)
                await device.audit()
            except SystemServerError as error:
                print(f"No audit: {error}", file=sys.stderr)
        return await device.trace()

    return on_device(directory, fetch)
