"""From a command's options to what a campaign is run with."""

import sys
from pathlib import Path

from systemserver.chaos.build import build_id
from systemserver.chaos.case import Case
from systemserver.chaos.inputs import Inputs
from systemserver.chaos.plan import Engine
from systemserver.chaos.pool import Pool, default_jobs
from systemserver.chaos.progress import Progress
from systemserver.configuration import ConfigError, differences, load_config, parse_setting
from systemserver.scenarios.loading import load_scenario

# Real processes wait in real time. The faults' durations shrink along with these.
QUICK_TIMEOUTS = {
    "timeouts.user_switch": 0.3,
    "timeouts.silent_observer": 0.3,
    "timeouts.switch_dialog": 0.3,
    "timeouts.broadcast_foreground": 0.4,
    "timeouts.broadcast_background": 0.6,
    "timeouts.garage_first_check": 0.5,
    "timeouts.garage_check": 0.1,
    "timeouts.watchdog": 3.0,
    "timeouts.operation": 120.0,
}


def template_case(
    scenario: str, real: bool, profile: str, file: Path | None, settings: list[str] | None
) -> Case:
    """What all the cases share. A bad scenario or setting is refused here, before any run."""
    load_scenario(scenario)
    chosen = dict(map(parse_setting, settings or []))
    config = load_config(profile, QUICK_TIMEOUTS if real else None, file, chosen)
    return Case(scenario=scenario, seed=0, profile=profile, config=differences(config, profile))


def choose_engine(scheduler: str | None, jobs: int | None, real: bool, inputs: Inputs) -> Engine:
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


def open_progress(
    out: Path, command: str, template: Case, inputs: Inputs, **options: object
) -> Progress:
    """Where the cases run is no part of a campaign, so it can resume elsewhere."""
    code = {"build": build_id(), "files": inputs.digest()}
    return Progress(out, {"command": command, "case": template, **options, **code})
