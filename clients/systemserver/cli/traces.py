"""`systemserver trace ...`"""

import json
import sys
from collections.abc import Iterable
from contextlib import nullcontext
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from systemserver.cli.connecting import on_device
from systemserver.cli.options import Directory, Json, in_a_directory, require_another_file
from systemserver.locations import default_directory

if TYPE_CHECKING:
    from systemserver.device.device import Device
    from systemserver.tracing.events import Event
    from systemserver.tracing.trace import Trace

app = typer.Typer(help="Show, explain, check or export what happened in a run.")

TraceFile = Annotated[
    Path | None,
    typer.Argument(metavar="[FILE]", help="Default: the device's trace, or that of its last run."),
]


OperationName = Annotated[
    str | None,
    typer.Option(
        "--operation",
        metavar="OP",
        help="A number from `trace explain`; or a kind, for its slowest: switch, stop:10.",
    ),
]
Users = Annotated[
    list[int] | None,
    typer.Option("--user", metavar="ID", help="Only what is about this user. May be repeated."),
]
Processes = Annotated[
    list[str] | None,
    typer.Option("--process", metavar="NAME", help="Only what it took part in. May be repeated."),
]


class Format(Enum):
    JSONL = "jsonl"
    HTML = "html"
    PERFETTO = "perfetto"
    MERMAID = "mermaid"


@app.command()
def show(
    file: TraceFile = None,
    directory: Directory = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Also replies, log lines and other detail.")
    ] = False,
    operation: OperationName = None,
    users: Users = None,
    processes: Processes = None,
) -> None:
    """Print the calls and what they led to, one a line."""
    from systemserver.tracing.file_format import require_whole, requiring_fields
    from systemserver.tracing.graph import EventGraph
    from systemserver.tracing.operations import operations_in
    from systemserver.tracing.selection import find_operation, select
    from systemserver.tracing.text import lines

    events: Iterable[Event] = open_trace(file, directory)
    damage = ""
    with requiring_fields():
        if operation or users or processes:
            graph = EventGraph(events)
            chosen = find_operation(operations_in(graph), operation) if operation else None
            events, damage = select(graph, chosen, users or (), processes or ()), graph.damage
        for line in lines(events, everything=everything):
            print(line)
    require_whole(damage)


@app.command()
def explain(
    file: TraceFile = None,
    directory: Directory = None,
    operation: OperationName = None,
    path: Annotated[
        bool, typer.Option("--path", help="Also each event of the critical path.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Say who held an operation up. Without --operation: list them all, and take the slowest."""
    from systemserver.tracing.explaining import as_plain_data, operation_lines
    from systemserver.tracing.file_format import require_whole, requiring_fields
    from systemserver.tracing.graph import EventGraph
    from systemserver.tracing.operations import operations_in
    from systemserver.tracing.selection import find_operation, slowest
    from systemserver.tracing.text import lines

    with requiring_fields():
        graph = EventGraph(open_trace(file, directory))
        operations = operations_in(graph)
        chosen = find_operation(operations, operation) if operation else slowest(operations)
        if as_json:
            print(json.dumps(as_plain_data(chosen.explain()), indent=2))
        else:
            if not operation:
                print(*operation_lines(operations, chosen), "", sep="\n")
            print(chosen.explain())
            if path:
                print("", *lines(chosen.critical_path, everything=True), sep="\n")
    require_whole(graph.damage)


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
    format_: Annotated[
        Format | None,
        typer.Option("--format", help="Default: by -o's .html, .pftrace or .mmd; else jsonl."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="Default: stdout.", callback=in_a_directory
        ),
    ] = None,
    operation: OperationName = None,
    users: Users = None,
    processes: Processes = None,
) -> None:
    """Write the trace as one file. It can be for a browser, Perfetto or a bug report."""
    from systemserver.replacing import replacing
    from systemserver.tracing.exporting import write_view
    from systemserver.tracing.file_format import require_whole, requiring_fields, write_events
    from systemserver.tracing.trace import FORMATS_BY_SUFFIX

    format_ = format_ or Format(FORMATS_BY_SUFFIX.get(output.suffix if output else "", "jsonl"))
    if format_ is Format.JSONL and (operation or users or processes):
        raise typer.BadParameter("jsonl keeps the whole trace, so it takes no filter")
    if format_ in (Format.HTML, Format.PERFETTO) and output is None and sys.stdout.isatty():
        raise typer.BadParameter(f"{format_.value} is not for a terminal; give -o FILE")
    if format_ is not Format.JSONL:
        require_another_file(output, file)
    trace, damage = open_trace(file, directory), ""
    opening = replacing(output) if output else nullcontext(sys.stdout.buffer)
    with requiring_fields(), opening as target:
        if format_ is Format.JSONL:
            write_events(trace, target)
        else:
            damage = write_view(
                trace,
                format_.value,
                target,
                operation=operation,
                users=users or (),
                processes=processes or (),
            )
    require_whole(damage)


def open_trace(file: Path | None, directory: Path | None, *, audit: bool = False) -> "Trace":
    from systemserver.tracing.operations import OPERATION_KINDS
    from systemserver.tracing.sources import TraceDirectory
    from systemserver.tracing.trace import Trace
    from systemserver_binder.errors import DeviceError, SystemServerError
    from systemserver_supervisor.real.directory import DeviceDirectory

    if file is not None:
        if str(file).partition(":")[0] in OPERATION_KINDS and not file.exists():
            raise typer.BadParameter(f"there is no file {file}; try --operation {file}")
        return Trace.load(file)
    home = DeviceDirectory(directory or default_directory())
    if not home.path.is_file() and not home.trace.is_dir() and not home.is_locked():
        raise DeviceError(
            f"no device has run in {home.path}; start one with `systemserver up --detach`, "
            "or name a FILE from `systemserver run SCENARIO --trace FILE`"
        )
    if home.trace.is_dir() and not home.is_locked():
        return TraceDirectory(home.trace).snapshot(None)

    async def fetch(device: "Device") -> "Trace":
        if audit:
            try:
                await device.wait_until_idle(timeout_s=device.config.timeouts.report)
                await device.audit()
            except SystemServerError as error:
                print(f"No audit: {error}", file=sys.stderr)
        return await device.trace()

    return on_device(directory, fetch)
