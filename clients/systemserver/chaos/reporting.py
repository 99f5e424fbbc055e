"""What a campaign prints."""

import shlex
from collections.abc import Iterator

import msgspec

from systemserver.chaos.campaign import Campaign, Finding
from systemserver.chaos.case import Case
from systemserver.scenarios.mixed.operation import Operation

COUNT_WIDTH = 5


def fault_table(campaign: Campaign) -> Iterator[str]:
    kinds = sorted({kind for kind, _ in campaign.faults})
    targets = sorted({target for _, target in campaign.faults})
    widths = {target: max(len(target), COUNT_WIDTH) for target in targets}
    heading = "".join(f"  {target:>{width}}" for target, width in widths.items())
    yield f"{'faults fired':<13}{heading or 'none'}"
    for kind in kinds:
        counts = {target: campaign.faults[kind, target] or "" for target in targets}
        cells = "".join(f"  {counts[target]:>{width}}" for target, width in widths.items())
        yield f"  {kind:<11}{cells}".rstrip()
    hits = (f"{name} {count}" for name, count in sorted(campaign.timeouts.items()))
    yield f"{'timeouts hit':<13}{', '.join(hits) or 'none'}"


def interruptions(campaign: Campaign) -> Iterator[str]:
    if campaign.interruptions:
        yield ""
        yield "Interrupted runs never got past these lines. To test what follows, catch the error:"
    for place, count in sorted(campaign.interruptions.items()):
        yield f"  {count:>{COUNT_WIDTH}}  {place}"


def findings(campaign: Campaign) -> Iterator[str]:
    for _, finding in sorted(campaign.findings.items()):
        yield ""
        yield from finding.failure.report
        yield f"  seen in {finding.count} of the runs; this one has:"
        yield from (f"    {line}" for line in _ingredients(finding.failure.case))
        yield f"  replay: {replay_command(finding)}"
        if finding.page:
            yield f"  diagram: {finding.page}"


def totals(campaign: Campaign, seconds: float) -> str:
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
        "interruptions": dict(sorted(campaign.interruptions.items())),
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
