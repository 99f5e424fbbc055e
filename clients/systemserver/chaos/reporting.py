"""What a campaign prints."""

import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import msgspec
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from systemserver.chaos.campaign import Campaign, Finding
from systemserver.chaos.case import Case
from systemserver.scenarios.operation import Operation

REDRAW_EVERY_S = 0.1


@contextmanager
def progress_bar(title: str, total: int, done: int) -> Iterator[Callable[[int], None]]:
    """Yields a function to call after each run, with the number of failures so far."""
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    # Without a thread to redraw it, because the workers are forked while it shows.
    with Progress(
        *columns,
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
        disable=not sys.stderr.isatty(),
    ) as progress:
        task, drawn_at = progress.add_task(title, total=total, completed=done), 0.0

        def advance(failures: int) -> None:
            nonlocal drawn_at
            progress.update(task, advance=1, description=f"{title}, {failures} failed")
            if progress.get_time() - drawn_at > REDRAW_EVERY_S:
                drawn_at = progress.get_time()
                progress.refresh()

        yield advance


def fault_table(campaign: Campaign) -> Iterator[str]:
    kinds = sorted({kind for kind, _ in campaign.faults})
    targets = sorted({target for _, target in campaign.faults})
    yield f"{'faults fired':<13}" + ("".join(f"  {target:>5}" for target in targets) or "none")
    for kind in kinds:
        counts = (campaign.faults[kind, target] or "" for target in targets)
        yield (
            f"  {kind:<11}"
            + "".join(f"  {n:>{max(len(t), 5)}}" for n, t in zip(counts, targets, strict=True))
        ).rstrip()
    hits = (f"{name} {count}" for name, count in sorted(campaign.timeouts.items()))
    yield f"{'timeouts hit':<13}{', '.join(hits) or 'none'}"


def findings(campaign: Campaign) -> Iterator[str]:
    for _, finding in sorted(campaign.findings.items()):
        yield ""
        yield from finding.failure.report
        yield f"  seen in {finding.count} of the runs; this one has:"
        yield from (f"    {line}" for line in _ingredients(finding.failure.case))
        yield f"  replay: {replay_command(finding)}"
        if finding.page:
            yield f"  diagram: {finding.page}"


def tally(campaign: Campaign, seconds: float) -> str:
    outcomes = campaign.outcomes
    counts = ", ".join(f"{outcomes[each]} {each}" for each in ("passed", "interrupted", "failed"))
    return f"{outcomes.total()} runs in {seconds:.1f} s: {counts}"


def replay_command(finding: Finding) -> str:
    real = " --real" if finding.failure.real else ""
    return f"systemserver replay {shlex.quote(str(finding.path))}{real}"


def as_json(campaign: Campaign, seconds: float) -> dict[str, object]:
    faults: dict[str, dict[str, int]] = {}
    for (kind, target), count in sorted(campaign.faults.items()):
        faults.setdefault(kind, {})[target] = count
    return {
        "runs": campaign.outcomes.total(),
        "failures": campaign.outcomes["failed"],
        "passed": campaign.outcomes["passed"],
        "interrupted": campaign.outcomes["interrupted"],
        "seconds": round(seconds, 3),
        "faults": faults,
        "timeouts": dict(sorted(campaign.timeouts.items())),
        "findings": [
            {
                "rule": rule,
                "runs": each.count,
                "file": str(each.path),
                "diagram": each.page and str(each.page),
                "replay": replay_command(each),
            }
            for rule, each in sorted(campaign.findings.items())
        ],
    }


def _ingredients(case: Case) -> Iterator[str]:
    yield f"seed {case.seed} of {case.scenario}"
    yield from (_operation(operation) for operation in case.operations or ())
    yield from (f"fault: {rule}" for rule in case.faults)


def _operation(operation: Operation) -> str:
    fields = msgspec.to_builtins(operation)
    details = (f"{name}={value}" for name, value in fields.items() if name not in ("do", "client"))
    return " ".join([f"client {operation.client}: {operation.do}", *details])
