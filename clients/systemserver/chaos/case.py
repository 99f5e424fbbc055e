"""One run as data, and the file in which a failing one is kept."""

import json
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import msgspec

from systemserver.configuration import ConfigError
from systemserver.replacing import replacing
from systemserver.scenarios.loading import BUILT_IN, split_name
from systemserver.scenarios.mixed.operation import Operation
from systemserver.scenarios.mixed.workload import OPERATION_KINDS
from systemserver_binder.hints import nearest

FORMAT = "systemserver-failure"
VERSION = 1
FILE_BYTES_MAX = 8 * 1024 * 1024


class Case(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    # A built-in's name, or FILE.py:FUNCTION.
    scenario: str
    seed: int
    profile: str = "phone"
    # The keys that differ from the profile's.
    config: dict[str, Any] = {}
    # For `mixed`, in place of those that the seed would pick.
    operations: tuple[Operation, ...] | None = None
    # As rules, so that they still mean something when the code has changed.
    faults: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for operation in self.operations or ():
            if operation.do not in OPERATION_KINDS:
                hint = nearest(operation.do, OPERATION_KINDS)
                raise ValueError(f"a workload has no operation {operation.do!r}; {hint}")


class Failure(msgspec.Struct, frozen=True, kw_only=True):
    # A checker rule's name, or where the scenario failed. Failures are grouped by it.
    rule: str
    report: tuple[str, ...]
    # Whether it was seen on real processes, and not in simulation.
    real: bool = False
    case: Case

    def save(self, directory: Path) -> Path:
        directory.mkdir(parents=True, exist_ok=True)
        path = self._place_in(directory)
        case = _with_scenario_path(self.case, lambda file: os.path.relpath(file, directory))
        content = msgspec.to_builtins(msgspec.structs.replace(self, case=case))
        text = _readable({"format": FORMAT, "version": VERSION, **content})
        with replacing(path) as file:
            file.write(f"{text}\n".encode())
        return path

    def _place_in(self, directory: Path) -> Path:
        """It replaces only the same failure of the same scenario and config."""
        stem = re.sub(r"[^\w.]+", "-", self.rule, flags=re.ASCII).strip("-.")[:100] or "failure"
        path, number = directory / f"{stem}.json", 1
        while path.exists() and not self._may_replace(path):
            number += 1
            path = directory / f"{stem}.{number}.json"
        return path

    def _may_replace(self, path: Path) -> bool:
        try:
            return load_failure(path)._kind() == self._kind()
        except ConfigError:
            # It is a newer version's, or none of ours.
            return False

    def _kind(self) -> object:
        case = _with_scenario_path(self.case, os.path.abspath)
        config = json.dumps(msgspec.to_builtins(case.config), sort_keys=True)
        return self.rule, case.scenario, case.profile, config


def load_failure(path: str | os.PathLike[str]) -> Failure:
    """A scenario's file is found from where the failure's own is, so the two can move together."""
    file = Path(path)
    if file.is_dir():
        held = ", ".join(sorted(each.name for each in file.glob("*.json"))[:10]) or "none"
        raise ConfigError(f"{file} is a directory; name one of its failure files: {held}")
    try:
        with file.open("rb") as opened:
            text = opened.read(FILE_BYTES_MAX + 1)
        if len(text) > FILE_BYTES_MAX:
            raise ConfigError(
                f"{file} is no failure file: it is larger than {FILE_BYTES_MAX} bytes"
            )
        content = json.loads(text)
    except OSError as error:
        raise ConfigError(
            f"cannot read the failure file {file}: {error.strerror}; "
            "`chaos` and `sweep` write one in failures/ for each failure that they find"
        ) from None
    except (ValueError, RecursionError) as error:
        raise ConfigError(
            f"{file} is not valid JSON: {error}; `replay` takes a file from failures/, "
            "and `trace show` takes a trace"
        ) from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise ConfigError(f"{file} is not a failure file; `chaos` and `sweep` write those")
    if not isinstance(version := content.get("version"), int) or version < 1:
        raise ConfigError(f"{file} is damaged: its `version` is {json.dumps(version)}")
    if version > VERSION:
        raise ConfigError(f"{file} has version {version}; upgrade systemserver")
    try:
        failure = msgspec.convert(content, Failure)
    except msgspec.ValidationError as error:
        raise ConfigError(f"{file} is damaged: {error}") from None
    case = _with_scenario_path(failure.case, lambda each: os.path.normpath(file.parent / each))
    return msgspec.structs.replace(failure, case=case)


def case_from(fields: Mapping[str, object]) -> Case:
    try:
        return msgspec.convert(fields, Case)
    except msgspec.ValidationError as error:
        raise ConfigError(f"not a case to replay: {error}") from None


def _with_scenario_path(case: Case, move: Callable[[Path], str]) -> Case:
    if case.scenario in BUILT_IN:
        return case
    file, function = split_name(case.scenario)
    return msgspec.structs.replace(case, scenario=f"{move(file)}:{function}")


def _readable(value: object, indent: str = "") -> str:
    """JSON with one line for each operation, fault and line of the report."""
    inner = f"{indent}  "
    if isinstance(value, dict) and value:
        lines = [
            f"{inner}{json.dumps(key)}: {_readable(item, inner)}" for key, item in value.items()
        ]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and value:
        lines = [inner + json.dumps(item, ensure_ascii=False) for item in value]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)
