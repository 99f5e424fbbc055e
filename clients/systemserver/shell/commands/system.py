"""The commands about the device as a whole: its properties, services and processes."""

import re

import anyio

from systemserver.device.device import ProcessInfo
from systemserver.shell.invocation import Invocation
from systemserver.shell.tool_options import read_options
from systemserver_binder.errors import IllegalArgumentError, SecurityError
from systemserver_binder.identity import (
    ROOT_UID,
    Identity,
)

EXIT_SERVICE_USAGE = 10
_DURATION = re.compile(r"([0-9]{1,9}(?:\.[0-9]*)?|\.[0-9]+)([smhd]?)")
_UNITS_S = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400}
# Each column of `ps`, with its width. A negative one is aligned to the left.
_COLUMNS = {"USER": -12, "PID": 7, "PPID": 7, "VSZ": 10, "RSS": 6, "WCHAN": -10, "ADDR": 10, "S": 1}
_OTHER_COLUMNS = {"NAME": 0, "UID": 7, "CMD": 0, "COMM": 0, "ARGS": 0}


async def getprop(call: Invocation) -> int:
    name, default = call.args.optional(), call.args.optional()
    if call.args.rest():
        await call.err.line("usage: getprop [NAME [DEFAULT]]")
        return 1
    properties = await call.device.properties()
    if name is None:
        await call.out.lines(f"[{key}]: [{value}]" for key, value in sorted(properties.items()))
    else:
        await call.out.line(properties.get(name) or default or "")
    return 0


async def setprop(call: Invocation) -> int:
    words = call.args.rest()
    if len(words) != 2:
        await call.err.line("usage: setprop NAME VALUE")
        return 1
    try:
        await call.device.set_property(*words)
    except (IllegalArgumentError, SecurityError) as refusal:
        await call.err.lines(
            [f"Failed to set property '{words[0]}' to '{words[1]}'.", str(refusal)]
        )
        return 1
    return 0


async def id_(call: Invocation) -> int:
    options, uid = read_options(call.args.rest(), "Ggnru"), call.device.uid
    if options.words:
        raise IllegalArgumentError(f"bad user '{options.words[0]}'")
    name = Identity(uid).name
    if any(letter in options for letter in "Ggu"):
        await call.out.line(name if "n" in options else str(uid))
    else:
        who, domain = f"{uid}({name})", "su" if uid == ROOT_UID else "shell"
        await call.out.line(f"uid={who} gid={who} groups={who} context=u:r:{domain}:s0")
    return 0


async def ps(call: Invocation) -> int:
    """Always every process. The sizes, which only the host knows, are 0."""
    options, widths = read_options(call.args.rest(), "Aefo:p:w"), _COLUMNS | _OTHER_COLUMNS
    asked = ",".join(options.given.get("o", [])).upper().split(",")
    columns = asked if "o" in options else [*_COLUMNS, "NAME"]
    if unknown := [column for column in columns if column not in widths]:
        raise IllegalArgumentError(f"bad -o field '{unknown[0]}'; there are {', '.join(widths)}")
    processes = [process for process in await call.device.processes() if process.pid]
    pids = ",".join([*options.given.get("p", []), *options.words]).split(",")
    rows = [
        _cells(each, processes[0].pid)
        for each in processes
        if pids == [""] or str(each.pid) in pids
    ]
    for row in ({column: column for column in widths}, *rows):
        cells = (_aligned(row.get(column, "0"), widths[column]) for column in columns)
        await call.out.line(" ".join(cells).rstrip())
    return int(not rows)


async def sleep(call: Invocation) -> int:
    durations = [_DURATION.fullmatch(word) for word in call.args.rest()]
    if not durations or None in durations:
        raise IllegalArgumentError("give a duration, such as 2, 0.5 or 1m")
    await anyio.sleep(sum(float(found[1]) * _UNITS_S[found[2]] for found in durations if found))
    return 0


async def service(call: Invocation) -> int:
    match call.args.rest():
        case ["list"]:
            services = await call.device.services()
            lines = [f"Found {len(services)} services:"]
            for index, (name, interface) in enumerate(services.items()):
                lines.append(f"{index}\t{name}: [{interface}]")
            await call.out.lines(lines)
        case ["check", name]:
            verdict = "found" if name in await call.device.services() else "not found"
            await call.out.line(f"Service {name}: {verdict}")
        case _:
            await call.err.lines(["Usage: service list", "       service check SERVICE"])
            return EXIT_SERVICE_USAGE
    return 0


async def reboot(call: Invocation) -> int:
    """Unless it is adbd's, this shell outlives the reboot, and waits for the boot to complete."""
    if call.args.rest():
        await call.err.line("reboot: this device has no other mode to boot into; give no arguments")
        return 1
    await call.environment.reboot()
    return 0


def _cells(process: ProcessInfo, supervisor_pid: int) -> dict[str, str]:
    return dict.fromkeys(("NAME", "CMD", "COMM", "ARGS"), process.name) | {
        "USER": Identity(process.uid).name,
        "UID": str(process.uid),
        "PID": str(process.pid),
        "PPID": str(0 if process.pid == supervisor_pid else supervisor_pid),
        "S": "T" if process.state == "paused" else "S",
    }


def _aligned(text: str, width: int) -> str:
    return text.ljust(-width) if width < 0 else text.rjust(width)
