"""The cases of `chaos`: a workload and faults for each seed."""

from collections.abc import Sequence
from functools import partial

from msgspec.structs import replace

from systemserver.chaos.case import Case
from systemserver.chaos.plan import SeededCases
from systemserver.chaos.random_faults import make_faults
from systemserver.configuration import load_config
from systemserver.scenarios.mixed.workload import make_workload
from systemserver_services.api import Config


def chaos_cases(template: Case, seeds: Sequence[int]) -> SeededCases:
    config = load_config(template.profile, template.config)
    return SeededCases(seeds, partial(chaos_case, template, config))


def chaos_case(template: Case, config: Config, seed: int) -> Case:
    operations = tuple(make_workload(seed, config)) if template.scenario == "mixed" else None
    installs = any(operation.do == "install" for operation in operations or ())
    has_apps = installs or bool(config.apps) or template.scenario == "apps"
    faults = make_faults(seed, config, has_apps=has_apps)
    return replace(template, seed=seed, operations=operations, faults=faults)
