"""How a run's errors are put to the person who started it."""

import traceback

from systemserver.scenarios.running import Run
from systemserver_binder.errors import describe

# A user's file, as `load_file` names it, and the built-in ones.
_SCENARIO_MODULES = ("scenario_", "systemserver.scenarios.builtin", "systemserver.scenarios.mixed")


def describe_errors(run: Run) -> list[str]:
    lines = []
    if run.error is not None:
        lines.append(f"FAIL the scenario raised {_describe_raised(run.error)}")
    if run.device_error is not None:
        lines.append(f"FAIL {run.device_error}")
    return lines


def _describe_raised(error: BaseException) -> str:
    """The error, and the line of the scenario's own code that it came from."""
    error = first_error(error)
    text = describe(error).removesuffix(": ")
    frame = own_frame(error)
    return f"{text}\n  at {frame.filename}:{frame.lineno}: {frame.line}" if frame else text


def first_error(error: BaseException) -> BaseException:
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    return error


def own_frame(error: BaseException) -> traceback.FrameSummary | None:
    """The innermost frame that is the scenario's, and not the device's."""
    own = [
        (frame, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").startswith(_SCENARIO_MODULES)
    ]
    return traceback.StackSummary.extract(iter(own))[-1] if own else None
