"""`systemserver chaos`, `sweep`, `orderings` and `replay`."""

import json
import signal
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from systemserver.cli.options import (
    ConfigFile,
    Json,
    Profile,
    ScenarioName,
    Settings,
    TraceOutput,
    in_a_directory,
)

if TYPE_CHECKING:
    from systemserver.chaos.campaign import Campaign
    from systemserver.chaos.case import Case
    from systemserver.chaos.trial import Trial

app = typer.Typer()

DEFAULT_OUT = Path("failures")
REAL_ATTEMPTS = 3

Real = Annotated[bool, typer.Option("--real", help="On real processes, not in simulation.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", min=1, help="Default: one for each core.")]
Out = Annotated[
    Path,
    typer.Option(metavar="DIR", file_okay=False, help="Gets one file for each distinct failure."),
]


@app.command()
def chaos(
    scenario: ScenarioName = "mixed",
    seeds: Annotated[int, typer.Option(metavar="N", min=1, help="How many runs.")] = 200,
    first_seed: Annotated[int, typer.Option(metavar="N")] = 0,
    jobs: Jobs = None,
    real: Real = False,
    out: Out = DEFAULT_OUT,
    as_json: Json = False,
    profile: Profile = "phone",
    config: ConfigFile = None,
    settings: Settings = None,
) -> None:
    """Run a scenario under seeded random faults, and shrink what fails."""
    from systemserver.chaos import reporting
    from systemserver.chaos.campaign import Campaign, chaos_cases

    template = _template(scenario, real, profile, config, settings)
    campaign, began = Campaign(out), time.monotonic()
    cases = chaos_cases(template, range(first_seed, first_seed + seeds))
    is_complete = _conduct(campaign, cases, seeds, real, jobs, lambda trial: None)
    seconds = time.monotonic() - began
    if as_json:
        print(
            json.dumps(reporting.as_json(campaign, seconds) | {"complete": is_complete}, indent=2)
        )
    else:
        print(*reporting.fault_table(campaign), *reporting.findings(campaign), "", sep="\n")
        print(reporting.tally(campaign, seconds))
    _exit(campaign, is_complete)


@app.command()
def sweep(
    scenario: ScenarioName,
    seed: Annotated[int, typer.Option(metavar="N", help="Also picks the workload of `mixed`.")] = 0,
    jobs: Jobs = None,
    real: Real = False,
    out: Out = DEFAULT_OUT,
    as_json: Json = False,
    profile: Profile = "phone",
    config: ConfigFile = None,
    settings: Settings = None,
) -> None:
    """Kill each service at each point of a scenario, one run each."""
    from msgspec.structs import replace

    from systemserver.chaos import reporting
    from systemserver.chaos.campaign import Campaign
    from systemserver.chaos.sweeping import Sweep

    template = replace(_template(scenario, real, profile, config, settings), seed=seed)
    campaign, began = Campaign(out), time.monotonic()
    plan = Sweep(template, real)
    if plan.baseline.failure is not None:
        print(
            "The scenario fails without any fault, so there is nothing to sweep.", file=sys.stderr
        )
        campaign.take(plan.baseline)
        plan.points, plan.crashes = [], []
    elif not plan.points:
        raise typer.BadParameter(f"{scenario} calls no service, so it has no point to sweep")
    is_complete = _conduct(campaign, plan.cases(), len(plan.crashes), real, jobs, plan.take)
    seconds = time.monotonic() - began
    if as_json:
        more = {"complete": is_complete, "missed": plan.missed, "points": plan.rows()}
        print(json.dumps(reporting.as_json(campaign, seconds) | more, indent=2, ensure_ascii=False))
    else:
        print(*plan.table(), *reporting.findings(campaign), "", sep="\n")
        print(f"{reporting.tally(campaign, seconds)}; {plan.missed} did not reach their point")
    _exit(campaign, is_complete)


@app.command()
def orderings(
    scenario: ScenarioName,
    seeds: Annotated[int, typer.Option(metavar="N", min=1, help="How many runs.")] = 100,
    first_seed: Annotated[int, typer.Option(metavar="N")] = 0,
    words: Annotated[
        list[str] | None,
        typer.Option("--match", metavar="TEXT", help="Only pairs that have it. May be repeated."),
    ] = None,
    faults: Annotated[
        list[str] | None,
        typer.Option("--fault", metavar="RULE", help="In every run. May be repeated."),
    ] = None,
    jobs: Jobs = None,
    as_json: Json = False,
    profile: Profile = "phone",
    config: ConfigFile = None,
    settings: Settings = None,
) -> None:
    """Simulate a scenario under many seeds, and say which events race."""
    from msgspec.structs import replace

    from systemserver.chaos.pool import default_jobs, run_all
    from systemserver.chaos.reporting import progress_bar
    from systemserver.orderings import reporting
    from systemserver.orderings.sighting import sight
    from systemserver.orderings.survey import Survey

    if scenario == "mixed":
        raise typer.BadParameter("`mixed` does other things for each seed, so no orders compare")
    template, survey = _template(scenario, False, profile, config, settings), Survey()
    cases = (
        replace(template, seed=seed, faults=tuple(faults or ()))
        for seed in range(first_seed, first_seed + seeds)
    )
    with progress_bar("running", seeds) as advance:
        for sighting in run_all(sight, cases, real=False, jobs=jobs or default_jobs()):
            survey.take(sighting)
            advance(len(survey.failures))
    if as_json:
        print(json.dumps(reporting.as_json(survey, words or ()), indent=2))
    else:
        print(*reporting.lines(survey, words or ()), sep="\n")
        print(f"{seeds} runs. To see one: systemserver run {scenario} --sim --seed N --trace FILE")
    if survey.failures:
        raise typer.Exit(1)


@app.command()
def replay(
    file: Annotated[Path, typer.Argument(metavar="FAILURE", help="From `chaos` or `sweep`.")],
    real: Real = False,
    trace: TraceOutput = None,
    pytest_file: Annotated[
        Path | None,
        typer.Option(
            "--pytest", metavar="FILE.py", help="Also write it as a test.", callback=in_a_directory
        ),
    ] = None,
) -> None:
    """Run a saved failure again. It exits with 1 if that still fails."""
    from systemserver.chaos.case import load_failure
    from systemserver.chaos.replaying import as_pytest
    from systemserver.chaos.trial import assess, run_case

    saved = load_failure(file)
    if pytest_file is not None:
        with pytest_file.open("x", encoding="utf-8") as test:
            test.write(as_pytest(saved, pytest_file))
    attempts = REAL_ATTEMPTS if real else 1
    for _ in range(attempts):
        run = run_case(saved.case, real)
        if (failure := assess(saved.case, run, real).failure) is not None:
            break
    if trace is not None:
        run.trace.save(trace)
    for rule in run.unfired_rules():
        print(f"The rule `{rule}` never fired.", file=sys.stderr)
    if failure is None:
        where = f"on processes, in {attempts} runs" if real else "in simulation"
        hint = " It was seen on processes, so try --real." if saved.real and not real else ""
        print(f"`{saved.rule}` did not reproduce {where}: the case passes.{hint}")
        return
    if failure.rule != saved.rule:
        print(f"`{saved.rule}` did not reproduce, but the case fails in another way.")
    print(*failure.report, sep="\n")
    raise typer.Exit(1)


def _template(
    scenario: str, real: bool, profile: str, file: Path | None, settings: list[str] | None
) -> "Case":
    from systemserver.chaos.campaign import QUICK_TIMEOUTS
    from systemserver.chaos.case import Case
    from systemserver.configuration import differences, load_config, parse_setting
    from systemserver.scenarios.loading import load_scenario

    load_scenario(scenario)
    chosen = dict(map(parse_setting, settings or []))
    config = load_config(profile, QUICK_TIMEOUTS if real else None, file, chosen)
    return Case(scenario=scenario, seed=0, profile=profile, config=differences(config, profile))


def _conduct(
    campaign: "Campaign",
    cases: Iterable["Case"],
    total: int,
    real: bool,
    jobs: int | None,
    on_trial: Callable[["Trial"], None],
) -> bool:
    """Returns whether it got to the end. After Ctrl-C, what was found is saved as it is."""
    from systemserver.chaos.pool import default_jobs
    from systemserver.chaos.reporting import progress_bar

    try:
        with progress_bar("running", total) as advance:

            def count(trial: "Trial") -> None:
                on_trial(trial)
                advance(campaign.outcomes["failed"])

            campaign.run(cases, real=real, jobs=jobs or default_jobs(), on_trial=count)
        for rule, finding in campaign.findings.items():
            print(f"Shrinking `{rule}`...", file=sys.stderr)
            campaign.shrink(finding)
            campaign.draw(finding)
    except KeyboardInterrupt:
        print("Interrupted. What was found so far is kept.", file=sys.stderr)
        return False
    return True


def _exit(campaign: "Campaign", is_complete: bool) -> None:
    if campaign.findings or not is_complete:
        raise typer.Exit(1 if campaign.findings else 128 + signal.SIGINT)
