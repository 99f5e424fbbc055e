"""`systemserver chaos`, `sweep`, `orderings` and `replay`."""

import json
import signal
import sys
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
)

if TYPE_CHECKING:
    from systemserver.chaos.campaign import Campaign
    from systemserver.chaos.case import Case
    from systemserver.chaos.inputs import Inputs
    from systemserver.chaos.plan import Engine, Plan
    from systemserver.chaos.progress import Progress
    from systemserver.chaos.trial import Trial

app = typer.Typer()

DEFAULT_OUT = Path("failures")
REAL_ATTEMPTS = 3
INTERRUPTED = "Interrupted. What was found so far is kept, and the same command resumes."

Real = Annotated[bool, typer.Option("--real", help="On real processes, not in simulation.")]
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
    seeds: Annotated[int, typer.Option(metavar="N", min=1, help="How many runs.")] = 200,
    first_seed: Annotated[int, typer.Option(metavar="N")] = 0,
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
    from systemserver.chaos import reporting
    from systemserver.chaos.campaign import Campaign, chaos_case
    from systemserver.chaos.inputs import find_inputs
    from systemserver.chaos.plan import Plan, SeededCases
    from systemserver.chaos.trial import try_case
    from systemserver.configuration import load_config

    template = _template(scenario, real, profile, config, settings)
    inputs = find_inputs(template, send or (), out)
    engine = _engine(scheduler, jobs, real, inputs)
    progress = _progress(out, "chaos", template, inputs, real=real, seeds=(first_seed, seeds))
    campaign = Campaign(out)
    case_of = partial(chaos_case, template, load_config(profile, template.config))
    cases = SeededCases(range(first_seed, first_seed + seeds), case_of)
    plan = Plan(partial(try_case, real=real), cases, {"campaign": campaign}, campaign.failed)
    is_complete = _run_and_shrink(campaign, plan, engine, progress)
    seconds = progress.seconds
    if as_json:
        print(
            json.dumps(reporting.as_json(campaign, seconds) | {"complete": is_complete}, indent=2)
        )
    else:
        print(*reporting.fault_table(campaign), *reporting.findings(campaign), "", sep="\n")
        print(reporting.tally(campaign, seconds))
        if is_complete and not campaign.findings:
            more = f"--first-seed {first_seed + seeds}"
            print(f"No failure was found. To try more seeds: {more}", file=sys.stderr)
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

    from systemserver.chaos import reporting
    from systemserver.chaos.campaign import Campaign
    from systemserver.chaos.inputs import find_inputs
    from systemserver.chaos.plan import Plan
    from systemserver.chaos.sweeping import Sweep
    from systemserver.chaos.trial import try_case

    template = replace(_template(scenario, real, profile, config, settings), seed=seed)
    inputs = find_inputs(template, send or (), out)
    engine = _engine(scheduler, jobs, real, inputs)
    progress = _progress(out, "sweep", template, inputs, real=real)
    campaign, crashes = Campaign(out), Sweep(template, real)
    if crashes.baseline.failure is not None:
        print(
            "The scenario fails without any fault, so there is nothing to sweep.", file=sys.stderr
        )
        campaign.take(crashes.baseline)
        crashes.points, crashes.crashes = [], []
    elif not crashes.points:
        raise typer.BadParameter(f"{scenario} calls no service, so it has no point to sweep")
    work = partial(try_case, real=real)
    plan = Plan(work, crashes, {"campaign": campaign, "sweep": crashes}, campaign.failed)
    is_complete = _run_and_shrink(campaign, plan, engine, progress)
    seconds = progress.seconds
    if as_json:
        more = {"complete": is_complete, "missed": crashes.missed, "points": crashes.rows()}
        print(json.dumps(reporting.as_json(campaign, seconds) | more, indent=2, ensure_ascii=False))
    else:
        print(*crashes.table(), *reporting.findings(campaign), "", sep="\n")
        print(f"{reporting.tally(campaign, seconds)}; {crashes.missed} did not reach their point")
    _exit(campaign, progress, is_complete)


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

    from systemserver.chaos.conducting import conduct
    from systemserver.chaos.inputs import find_inputs
    from systemserver.chaos.plan import Plan, SeededCases
    from systemserver.orderings import reporting
    from systemserver.orderings.sighting import sight
    from systemserver.orderings.survey import Survey

    if scenario == "mixed":
        raise typer.BadParameter("`mixed` does other things for each seed, so no orders compare")
    template = _template(scenario, False, profile, config, settings)
    template, survey = replace(template, faults=tuple(faults or ())), Survey()
    inputs = find_inputs(template, send or (), out)
    engine = _engine(scheduler, jobs, False, inputs)
    progress = _progress(out, "orderings", template, inputs, seeds=(first_seed, seeds))
    cases = SeededCases(range(first_seed, first_seed + seeds), lambda n: replace(template, seed=n))
    try:
        conduct(Plan(sight, cases, {"survey": survey}, lambda: survey.failed), engine, progress)
    except KeyboardInterrupt:
        print(INTERRUPTED, file=sys.stderr)
        raise
    if as_json:
        print(json.dumps(reporting.as_json(survey, words or ()), indent=2))
    else:
        print(*reporting.lines(survey, words or ()), sep="\n")
        print(f"{seeds} runs. To see one: systemserver run {scenario} --sim --seed N --trace FILE")
    _discard_once_printed(progress)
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


def _engine(scheduler: str | None, jobs: int | None, real: bool, inputs: "Inputs") -> "Engine":
    from systemserver.chaos.pool import Pool, default_jobs
    from systemserver.configuration import ConfigError

    if scheduler is None:
        return Pool(jobs or default_jobs(), real)
    try:
        from systemserver.chaos.cluster.engine import Cluster
        from systemserver.chaos.cluster.parcel import pack
    except ImportError as error:
        raise ConfigError(
            f"--scheduler needs the `cluster` extra ({error}); pip install 'systemserver[cluster]'"
        ) from None
    if jobs is not None:
        print("Ignoring --jobs: a cluster runs one case on each worker's thread.", file=sys.stderr)
    return Cluster(scheduler, pack(inputs), real)


def _progress(
    out: Path, command: str, template: "Case", inputs: "Inputs", **options: object
) -> "Progress":
    """Where the cases run is no part of a campaign, so it can resume elsewhere."""
    from systemserver.chaos.build import build_id
    from systemserver.chaos.progress import Progress

    code = {"build": build_id(), "files": inputs.digest()}
    return Progress(out, {"command": command, "case": template, **options, **code})


def _run_and_shrink(
    campaign: "Campaign", plan: "Plan[Trial]", engine: "Engine", progress: "Progress"
) -> bool:
    """Returns whether it got to the end. After Ctrl-C, what was found is saved as it is."""
    from systemserver.chaos.conducting import conduct
    from systemserver.chaos.pool import Pool

    try:
        conduct(plan, engine, progress)
        for rule, finding in sorted(campaign.findings.items()):
            print(f"Shrinking `{rule}`...", file=sys.stderr)
            campaign.shrink(finding)
            if not campaign.draw(finding) and not isinstance(engine, Pool):
                hint = "If the scenario reads a file, the workers need it: --send PATH."
                print(f"`{rule}` did not happen again here. {hint}", file=sys.stderr)
    except KeyboardInterrupt:
        print(INTERRUPTED, file=sys.stderr)
        return False
    return True


def _discard_once_printed(progress: "Progress") -> None:
    sys.stdout.flush()
    progress.discard()


def _exit(campaign: "Campaign", progress: "Progress", is_complete: bool) -> None:
    if is_complete:
        _discard_once_printed(progress)
    if campaign.findings or not is_complete:
        raise typer.Exit(1 if campaign.findings else 128 + signal.SIGINT)
