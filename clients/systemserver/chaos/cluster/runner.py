"""The process that runs one batch on a worker's machine."""

import dataclasses
import os
import pickle
import sys
from collections.abc import Callable
from pathlib import Path

from msgspec.structs import replace

from systemserver.chaos.case import Case
from systemserver.chaos.cluster.parcel import Parcel, under_root
from systemserver.chaos.plan import NumberedCase
from systemserver.chaos.trial import Trial
from systemserver.configuration import ConfigError
from systemserver_binder.errors import IllegalArgumentError
from systemserver_binder.thrift import collecting_rarely
from systemserver_supervisor.real.nursery import keeping_warm
from systemserver_supervisor.real.zygote import die_with_parent


def main(order: Path, answer: Path) -> None:
    die_with_parent()
    work, parcel, cases = pickle.loads(order.read_bytes())
    root = str(order.with_name("root"))
    _enter_parcel(parcel, root)
    answer.write_bytes(pickle.dumps(_run(work, cases, root)))


def _enter_parcel(parcel: Parcel, root: str) -> None:
    parcel.unpack(root)
    os.chdir(root + parcel.working_directory)
    folders = [root + folder for folder in parcel.import_roots]
    # First, so that the user's module wins over one of its name that this machine has.
    sys.path[:0] = folders
    # For the services of a real device.
    inherited = filter(None, [os.environ.get("PYTHONPATH")])
    os.environ["PYTHONPATH"] = os.pathsep.join([*folders, *inherited])


def _run(
    work: Callable[[Case], object], cases: list[NumberedCase], root: str
) -> list[tuple[int, object]] | ConfigError:
    try:
        with collecting_rarely(), keeping_warm():
            return [
                (number, _with_client_paths(work(under_root(case, root)), case, root))
                for number, case in cases
            ]
    except (ConfigError, IllegalArgumentError) as error:
        return ConfigError(f"on a worker: {error}".replace(root, ""))


def _with_client_paths(result: object, case: Case, root: str) -> object:
    """So that a failure replays on the client's machine."""
    if not isinstance(result, Trial):
        return result
    if (failure := result.failure) is not None:
        report = tuple(line.replace(root, "") for line in failure.report)
        failure = replace(failure, case=case, report=report)
    return dataclasses.replace(result, case=case, failure=failure)


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
