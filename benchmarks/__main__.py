"""python -m benchmarks [GROUP ...] [--quick] [--json FILE]"""

import argparse
import dataclasses
import inspect
import json
import os
import platform
from pathlib import Path

import anyio

from benchmarks import growth, operations, simulated, startup
from benchmarks.figures import Effort

TARGETS = {
    "operations": operations.measure,
    "startup": startup.measure,
    "simulated": simulated.measure,
    "campaigns": simulated.measure_campaigns,
}
GROWTH = {
    "users": growth.more_users,
    "packages": growth.more_packages,
    "receivers": growth.more_receivers,
    "traces": growth.longer_traces,
    "endurance": growth.endurance,
    "devices": growth.side_by_side,
}
GROUPS = TARGETS | GROWTH | {"thousand": growth.a_thousand_users}


def figures_of(group, effort):
    async def collect():
        return [figure async for figure in group(effort)]

    return anyio.run(collect) if inspect.isasyncgenfunction(group) else list(group(effort))


def row(figure):
    target = figure.target + " (missed)" * figure.is_missed
    return f"| {figure.what} | {figure.value:.3g} {figure.unit} | {target} | {figure.detail} |"


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("groups", nargs="*", help=f"growth, or any of {', '.join(GROUPS)}")
    parser.add_argument("--quick", action="store_true", help="only see that they run")
    parser.add_argument("--json", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    asked = arguments.groups or TARGETS
    names = [name for each in asked for name in (GROWTH if each == "growth" else [each])]
    if unknown := [name for name in names if name not in GROUPS]:
        parser.error(f"there is no group {unknown[0]}")
    # Or every interpreter that is started would compile everything again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

    machine = f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
    print(f"{machine}\n\n| what | measured | target | |\n| --- | --- | --- | --- |", flush=True)
    figures = []
    for name in names:
        found = figures_of(GROUPS[name], Effort(arguments.quick))
        print("\n".join(map(row, found)), flush=True)
        figures += [dataclasses.asdict(each) | {"missed": each.is_missed} for each in found]
    if arguments.json:
        report = {"machine": machine, "quick": arguments.quick, "figures": figures}
        arguments.json.write_text(json.dumps(report, indent=2) + "\n", encoding="utf-8")


main()
