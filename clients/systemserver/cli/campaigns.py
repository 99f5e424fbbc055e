"""`systemserver chaos`, `sweep`, `orderings` and `replay`."""

import json
import shlex
import signal
import sys
from collections.abc import Iterator
from functools import partial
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
    require_another_file,
)

if TYPE_CHECKING:
    from systemserver.chaos.campaign import Campaign
    from systemserver.chaos.progress import Progress

app = typer.Typer()

DEFAULT_OUT = Path("failures")
REAL_ATTEMPTS = 3

Real = Annotated[bool, typer.Option("--real", help="On real processes, not in simulation.")]
Seeds = Annotated[int, typer.Option(metavar="N", min=1, help="How many runs.")]
FirstSeed = Annotated[int, typer.Option(metavar="N", help="The runs' seeds count up from it.")]
Jobs = Annotated[int | None, typer.Option(metavar="N", min=1, help="Default: one for each core.")]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers, and not here."),
]
Send = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="PATH",
        exists=True,
        help="A file or folder that the scenario reads, for the workers. May be repeated.",
    ),
]
Out = Annotated[
    Path,
    typer.Option(
        metavar="DIR",
        file_okay=False,
        help="Gets one file for each distinct failure, and the progress to resume from.",
    ),
]


@app.command()
def chaos(
    scenario: ScenarioName = "mixed",
    seeds: Seeds = 200,
    first_seed: FirstSeed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    send: Send = None,
    real: Real = False,
    out: Out = DEFAULT_OUT,
    as_json: Json = False,
    profile: Profile = "phone",
    config: ConfigFile = None,
    settings: Settings = None,
) -> None:
    """Run a scenario under seeded random faults.

    Each distinct failure is shrunk, and saved for `replay`. A run is "interrupted", which is no
    failure, if the scenario ended with the error that a fault is meant to cause, such as
    DeadObjectError.
    """
    from systemserver.chaos import preparing, reporting
    from systemserver.chaos.campaign import Campaign
    from systemserver.chaos.inputs import find_inputs
    from systemserver.chaos.plan import Plan
    from systemserver.chaos.random_cases import chaos_cases
    from systemserver.chaos.running import run_and_shrink
    from systemserver.chaos.trial import try_case

    template = preparing.template_case(scenario, real, profile, config, settings)
    inputs = find_inputs(template, send or (), out)
    engine = preparing.choose_engine(scheduler, jobs, real, inputs)
    progress = preparing.open_progress(
        out, "chaos", template, inputs, real=real, seeds=(first_seed, seeds)
    )
    campaign = Campaign(out)
    cases = chaos_cases(template, range(first_seed, first_seed + seeds))
    plan = Plan(partial(try_case, real=real), cases, {"campaign": campaign}, campaign.failed)
    is_complete = run_and_shrink(campaign, plan, engine, progress)
    seconds = progress.seconds
    if as_json:
        more = {"complete": is_complete}
        print(json.dumps(reporting.as_json(campaign, seconds) | more, indent=2))
    else:
        print(*reporting.fault_table(campaign), *reporting.interruptions(campaign), sep="\n")
        print(*reporting.findings(campaign), "", sep="\n")
        print(reporting.totals(campaign, seconds))
        if is_complete and not campaign.findings:
            option = f"--first-seed {first_seed + seeds}"
            print(f"No failure was found. To try more seeds: {option}", file=sys.stderr)
    _exit(campaign, progress, is_complete)


@app.command()
def sweep(
    scenario: ScenarioName,
    seed: Annotated[int, typer.Option(metavar="N", help="Also picks the workload of `mixed`.")] = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    send: Send = None,
    real: Real = False,
    out: Out = DEFAULT_OUT,
    as_json: Json = False,
    profile: Profile = "phone",
    config: ConfigFile = None,
    settings: Settings = None,
) -> None:
    """Kill each service at each point of a scenario, one run each."""
    from msgspec.structs import replace

    from systemserver.chaos import preparing, reporting
    from systemserver.chaos.campaign import Campaign
    from systemserver.chaos.inputs import find_inputs
    from systemserver.chaos.plan import Plan
    from systemserver.chaos.running import run_and_shrink
    from systemserver.chaos.sweeping import Sweep
    from systemserver.chaos.trial import try_case

    template = replace(
        preparing.template_case(scenario, real, profile, config, settings), seed=seed
    )
    inputs = find_inputs(template, send or (), out)
    engine = preparing.choose_engine(scheduler, jobs, real, inputs)
    progress = preparing.open_progress(out, "sweep", template, inputs, real=real)
    campaign, crashes = Campaign(out), Sweep(template, real)
    if crashes.baseline.failure is not None:
        print(
            "The scenario fails without any fault, so there is nothing to sweep.", file=sys.stderr
        )
        campaign.take(crashes.baseline)
    elif not crashes.points:
        raise typer.BadParameter(f"{scenario} calls no service, so it has no point to sweep")
    work = partial(try_case, real=real)
    plan = Plan(work, crashes, {"campaign": campaign, "sweep": crashes}, campaign.failed)
    is_complete = run_and_shrink(campaign, plan, engine, progress)
    seconds = progress.seconds
    if as_json:
        more = {"complete": is_complete, "missed": crashes.missed, "points": crashes.rows()}
        print(json.dumps(reporting.as_json(campaign, seconds) | more, indent=2, ensure_ascii=False))
    else:
        print(*crashes.table(), *reporting.findings(campaign), "", sep="\n")
        print(f"{reporting.totals(campaign, seconds)}; {crashes.missed} did not reach their point")
    _exit(campaign, progress, is_complete)


@app.command()
def orderings(
    scenario: ScenarioName,
    seeds: Seeds = 100,
    first_seed: FirstSeed = 0,
    words: Annotated[
        list[str] | None,
        typer.Option("--match", metavar="TEXT", help="Only pairs that have it. May be repeated."),
    ] = None,
    faults: Annotated[
        list[str] | None,
        typer.Option("--fault", metavar="RULE", help="In every run. May be repeated."),
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    send: Send = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", file_okay=False, help="Gets the progress to resume from.")
    ] = DEFAULT_OUT,
    as_json: Json = False,
    profile: Profile = "phone",
    config: ConfigFile = None,
    settings: Settings = None,
) -> None:
    """Say which events of a scenario race. It simulates many seeds."""
    from msgspec.structs import replace

    from systemserver.chaos import preparing
    from systemserver.chaos.inputs import find_inputs
    from systemserver.chaos.plan import Plan, SeededCases
    from systemserver.chaos.running import INTERRUPTED, run_plan
    from systemserver.orderings import reporting
    from systemserver.orderings.run_order import order_of_run
    from systemserver.orderings.survey import Survey

    if scenario == "mixed":
        raise typer.BadParameter("`mixed` does other things for each seed, so no orders compare")
    template = preparing.template_case(scenario, False, profile, config, settings)
    template = replace(template, faults=tuple(faults or ()))
    inputs = find_inputs(template, send or (), out)
    engine = preparing.choose_engine(scheduler, jobs, False, inputs)
    progress = preparing.open_progress(
        out, "orderings", template, inputs, seeds=(first_seed, seeds)
    )
    cases = SeededCases(range(first_seed, first_seed + seeds), lambda n: replace(template, seed=n))
    survey = Survey()
    plan = Plan(order_of_run, cases, {"survey": survey}, lambda: survey.failed)
    try:
        run_plan(plan, engine, progress)
    except KeyboardInterrupt:
        print(INTERRUPTED, file=sys.stderr)
        raise
    if as_json:
        print(json.dumps(reporting.as_json(survey, words or ()), indent=2))
    else:
        print(*reporting.lines(survey, words or ()), sep="\n")
        again = shlex.join([scenario, *_run_options(profile, config, settings, faults)])
        print(f"{seeds} runs. To see one: systemserver run {again} --sim --seed N --trace FILE")
    _discard_once_printed(progress)
    if survey.failures:
        raise typer.Exit(1)


@app.command()
def replay(
    file: Annotated[Path, typer.Argument(metavar="FAILURE", help="One, from `chaos` or `sweep`.")],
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
    from systemserver.scenarios.loading import split_name

    require_another_file(trace, file)
    saved = load_failure(file)
    require_another_file(trace, split_name(saved.case.scenario)[0])
    if pytest_file is not None:
        if pytest_file.exists():
            raise typer.BadParameter(f"{pytest_file} exists; delete it, or leave out --pytest")
        with pytest_file.open("x", encoding="utf-8") as test:
            test.write(as_pytest(saved, pytest_file))
    attempts = REAL_ATTEMPTS if real else 1
    for _ in range(attempts):
        run = run_case(saved.case, real)
        if trace is not None:
            run.trace.save(trace)
        trial = assess(saved.case, run, real)
        if (failure := trial.failure) is not None:
            break
    for rule in run.unfired_rules():
        print(f"The rule `{rule}` never fired.", file=sys.stderr)
    if failure is None:
        where = f"on processes, in {attempts} runs" if real else "in simulation"
        hint = " It was seen on processes, so try --real." if saved.real and not real else ""
        ending = f"is interrupted by {trial.interruption}" if trial.interruption else "passes"
        print(f"`{saved.rule}` did not reproduce {where}: the case {ending}.{hint}")
        return
    if failure.rule != saved.rule:
        print(f"`{saved.rule}` did not reproduce, but the case fails in another way.")
    print(*failure.report, sep="\n")
    raise typer.Exit(1)


def _run_options(
    profile: str, config: Path | None, settings: list[str] | None, faults: list[str] | None
) -> Iterator[str]:
    """Without them, a seed would give `run` another trace."""
    if profile != "phone":
        yield from ("--profile", profile)
    if config is not None:
        yield from ("--config", str(config))
    for setting in settings or ():
        yield from ("--set", setting)
    for rule in faults or ():
        yield from ("--fault", rule)


def _discard_once_printed(progress: "Progress") -> None:
    sys.stdout.flush()
    progress.discard()


def _exit(campaign: "Campaign", progress: "Progress", is_complete: bool) -> None:
    if is_complete:
        _discard_once_printed(progress)
    if campaign.findings or not is_complete:
        raise typer.Exit(1 if campaign.findings else 128 + signal.SIGINT)
