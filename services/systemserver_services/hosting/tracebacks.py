"""Saying what went wrong in a service's own code, without our frames around it."""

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

# An error's message is cut at 1500 bytes on its way to the supervisor.
TRACEBACK_CHARACTERS_MAX = 1200
# These are no fault of the service's code, and another try may succeed.
TRANSIENT_ERRORS = (DeadObjectError, DiskError, InjectedFaultError)
_PLUMBING = (
    "<frozen importlib",
    "/importlib/",
    "/contextlib.py",
    "/systemserver_services/hosting/",
    "/systemserver_services/sdk/",
    "/api/repeating.py",
    "/api/source_files.py",
)


@contextmanager
def with_own_traceback(what: str) -> Iterator[None]:
    """Turns an error in the block into a `DeviceError` that has the service's own traceback."""
    try:
        yield
    except TRANSIENT_ERRORS:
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
