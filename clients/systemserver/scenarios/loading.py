"""Finding a scenario by its name or its file."""

import importlib.util
import inspect
import sys
import traceback
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from systemserver.checker.policy_rules import ProvisionedProfilesRun
from systemserver.checker.rule import Rule
from systemserver.checker.vetting import vet
from systemserver.configuration import ConfigError
from systemserver.device.device import Device
from systemserver.scenarios import builtin
from systemserver.scenarios.mixed.player import mixed
from systemserver_binder.errors import describe
from systemserver_binder.hints import nearest

ScenarioFunction = Callable[[Device], Awaitable[object]]


@dataclass(frozen=True)
class Scenario:
    function: ScenarioFunction
    rules: tuple[type[Rule], ...] = ()
    # Its fault rules are in force from power-on, not from its first line.
    covers_boot: bool = False


BUILT_IN = {
    "boot": Scenario(builtin.boot, covers_boot=True),
    "create": Scenario(builtin.create),
    "switch": Scenario(builtin.switch),
    "stop": Scenario(builtin.stop),
    "remove": Scenario(builtin.remove),
    "guest": Scenario(builtin.guest),
    "work-profile": Scenario(builtin.work_profile),
    "provision": Scenario(builtin.provision, rules=(ProvisionedProfilesRun,)),
    "credential": Scenario(builtin.credential),
    "apps": Scenario(builtin.apps),
    "mixed": Scenario(mixed),
}


def load_scenario(name: str) -> Scenario:
    """A built-in's name, `FILE.py` or `FILE.py:FUNCTION`. The file's `Rule` classes come along."""
    if name in BUILT_IN:
        return BUILT_IN[name]
    path, function_name = split_name(name)
    if path.suffix != ".py":
        raise ConfigError(
            f"{name!r} is no .py file or built-in scenario; {nearest(name, BUILT_IN)}"
        )
    module = load_file(path)
    function = getattr(module, function_name, None)
    if not inspect.iscoroutinefunction(function):
        raise ConfigError(
            f"{path} has no `async def {function_name}(device)`; "
            f"write one, or name another function as {path}:NAME"
        )
    return Scenario(function, rules_in(module))


def split_name(name: str) -> tuple[Path, str]:
    file, _, function_name = name.rpartition(":")
    if file.endswith(".py"):
        return Path(file), function_name
    return Path(name), "scenario"


def rules_in(module: ModuleType) -> tuple[type[Rule], ...]:
    classes = (value for value in vars(module).values() if isinstance(value, type))
    rules = tuple(each for each in classes if issubclass(each, Rule) and hasattr(each, "name"))
    for rule in rules:
        vet(rule)
    return rules


def load_file(path: Path) -> ModuleType:
    """Runs the file afresh, so that one run's globals never reach the next."""
    if not path.is_file():
        raise ConfigError(f"there is no file {path}; give its path from {Path.cwd()}")
    spec = importlib.util.spec_from_file_location(f"scenario_{path.stem}", path.absolute())
    if spec is None or spec.loader is None:
        raise ConfigError(f"{path} is not a Python file")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    # As for a script, its neighbours can be imported.
    if (folder := str(path.absolute().parent)) not in sys.path:
        sys.path.append(folder)
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == spec.origin]
        where = f", line {frames[-1].lineno}" if frames else ""
        raise ConfigError(f"cannot load {path}{where}: {describe(error)}") from error
    return module
