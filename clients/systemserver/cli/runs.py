"""`systemserver run`"""

import sys
from typing import Annotated

import typer

from systemserver.cli.options import (
    ConfigFile,
    Profile,
    ScenarioName,
    Settings,
    TraceOutput,
    config_from,
    require_another_file,
)

app = typer.Typer()


@app.command()
def run(
    scenario: ScenarioName,
    sim: Annotated[bool, typer.Option("--sim", help="In simulation, not on processes.")] = False,
    seed: Annotated[int, typer.Option(metavar="N", help="Also picks the workload of `mixed`.")] = 0,
    faults: Annotated[
        list[str] | None, typer.Option("--fault", metavar="RULE", help="May be repeated.")
    ] = None,
    trace: TraceOutput = None,
    profile: Profile = "phone",
    config: ConfigFile = None,
    settings: Settings = None,
) -> None:
    """Run one scenario on a fresh device, then the checker."""
    from systemserver.scenarios.loading import load_scenario, split_name
    from systemserver.scenarios.reporting import describe_errors
    from systemserver.scenarios.running import run_on_processes, run_simulated

    require_another_file(trace, split_name(scenario)[0])
    require_another_file(trace, config)
    device_config = config_from(profile, config, settings)
    run_on_host = run_simulated if sim else run_on_processes
    outcome = run_on_host(load_scenario(scenario), device_config, seed, faults or [])
    if trace is not None:
        outcome.trace.save(trace)
    verdict = outcome.verdict()
    for rule in outcome.unfired_rules():
        print(f"The rule `{rule}` never fired.", file=sys.stderr)
    failures = describe_errors(outcome)
    is_beside_the_point = failures and verdict.status == "passed"
    print(*failures, "The trace breaks no invariant." if is_beside_the_point else verdict, sep="\n")
    if failures or verdict.status != "passed":
        advice = f"`systemserver trace show {trace}`" if trace else "add --trace FILE"
        print(f"To see what happened: {advice}", file=sys.stderr)
        raise typer.Exit(1)
