"""`systemserver fault ...`"""

from typing import Annotated

import typer

from systemserver.cli.connecting import on_device
from systemserver.cli.options import Directory

app = typer.Typer(help="Add, list and clear fault rules on the running device.")


@app.command()
def add(
    words: Annotated[list[str], typer.Argument(metavar="RULE")], directory: Directory = None
) -> None:
    """Add a rule, such as: delay 4s to=systemui method=OnUserSwitching

    Actions: delay TIME, drop, fail [ERROR], hold, kill [NAME], pause [NAME] [TIME], power-cut,
    partition [TIME], heal, disk-full, io-error.

    Filters: from=, to=, method=, user=, nth=, times=, chance=, when=before|during|after,
    at=call|write|journal, path=.
    """
    fault = on_device(directory, lambda device: device.faults.add(" ".join(words)))
    if fault.id:
        print(f"{fault.id}: {fault.rule}")


@app.command("list")
def list_(directory: Directory = None) -> None:
    """List the rules, and how often each has fired."""
    faults = on_device(directory, lambda device: device.faults.list())
    print(f"{'ID':>3} {'FIRED':>6}  RULE")
    for fault in faults:
        print(f"{fault.id:>3} {fault.fired:>6}  {fault.rule}{'  (spent)' * fault.spent}")


@app.command()
def remove(
    rule_id: Annotated[int, typer.Argument(metavar="ID")], directory: Directory = None
) -> None:
    """Remove one rule, and let go of the calls that it holds."""
    on_device(directory, lambda device: device.faults.remove(rule_id))


@app.command()
def clear(directory: Directory = None) -> None:
    """Remove every rule."""
    on_device(directory, lambda device: device.faults.clear())
