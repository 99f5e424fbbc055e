"""`systemserver trace ...`"""

import sys
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from systemserver.cli.connecting import on_device
from systemserver.cli.options import Directory
from systemserver.locations import default_directory

if TYPE_CHECKING:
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
def export(
    file: TraceFile = None,
    directory: Directory = None,
    format_: Annotated[Format, typer.Option("--format")] = Format.JSONL,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="Default: stdout.")
    ] = None,
) -> None:
    """Write the trace as one file."""
    from systemserver.tracing.trace import write_events

    trace = open_trace(file, directory)
    if output is None:
        write_events(trace, sys.stdout.buffer)
    else:
        trace.save(output)


def open_trace(file: Path | None, directory: Path | None) -> "Trace":
    from systemserver.tracing.sources import TraceDirectory
    from systemserver.tracing.trace import Trace
    from systemserver_supervisor.real.directory import DeviceDirectory

    if file is not None:
        return Trace.load(file)
    home = DeviceDirectory(directory or default_directory())
    if home.trace.is_dir() and not home.is_locked():
        return TraceDirectory(home.trace).snapshot(None)
    return on_device(directory, lambda device: device.trace())
