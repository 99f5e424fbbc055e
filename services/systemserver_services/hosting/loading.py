"""Finding a service's class, and saying what went wrong in its code."""

import importlib
import posixpath
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from systemserver_binder.errors import (
    DeadObjectError,
    DeviceError,
    DiskError,
    InjectedFaultError,
    sole_error,
)
from systemserver_services.api.source_files import run_afresh
from systemserver_services.sdk import SystemService

# An error's message is cut at 1500 bytes on its way to the supervisor.
TRACEBACK_CHARACTERS_MAX = 1200
# These are no fault of the service's code, and another try may succeed.
PASSING_ERRORS = (DeadObjectError, DiskError, InjectedFaultError)
_ATTRIBUTES = ("ctx", "config", "users", "peers", "options")
_PLUMBING = (
    "<frozen importlib",
    "/importlib/",
    "/contextlib.py",
    "/systemserver_services/hosting/",
    "/systemserver_services/sdk/",
    "/api/repeating.py",
    "/api/source_files.py",
)


def load_system_service(name: str, implementation: str) -> type[SystemService]:
    source, _, class_name = implementation.rpartition(":")
    with blaming(f"{name} could not be imported"):
        if source.endswith(".py"):
            # As for a script, its neighbours can be imported.
            if (folder := posixpath.dirname(source)) not in sys.path:
                sys.path.append(folder)
            module = run_afresh(f"service_{name}", source)
        else:
            module = importlib.import_module(source)
    found = getattr(module, class_name, None)
    if not (isinstance(found, type) and issubclass(found, SystemService)):
        raise DeviceError(f"{source} has no class {class_name} that inherits SystemService")
    for method in found.METHODS.values():
        if method.handler_name in (*vars(SystemService), *_ATTRIBUTES):
            raise DeviceError(
                f"{name} cannot have an rpc named {method.name}: "
                f"its handler would replace SystemService.{method.handler_name}"
            )
    return found


@contextmanager
def blaming(what: str) -> Iterator[None]:
    """Turns an error in the block into a `DeviceError` that has the service's own traceback."""
    try:
        yield
    except PASSING_ERRORS:
        raise
    except (Exception, SystemExit) as error:
        raise DeviceError(f"{what}:\n{_own_traceback(sole_error(error))}") from error


def _own_traceback(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    own = [each for each in frames if not any(part in each.filename for part in _PLUMBING)]
    ending = "".join(traceback.format_exception_only(error))[:TRACEBACK_CHARACTERS_MAX].rstrip()
    if isinstance(error, ModuleNotFoundError) and str(error.name).endswith(("_pb2", "_rpc")):
        ending += "\n`systemserver protoc FILE.proto` generates it."
    lines = traceback.format_list(own)
    while lines and len("".join([*lines, ending])) > TRACEBACK_CHARACTERS_MAX:
        del lines[0]
    return "".join(["Traceback (most recent call last):\n", *lines, ending])
