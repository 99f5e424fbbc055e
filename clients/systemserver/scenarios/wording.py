"""How a run's errors are put to the person who started it."""

import traceback

from systemserver.scenarios.running import Run
from systemserver_binder.errors import describe


def describe_errors(run: Run) -> list[str]:
    lines = []
    if run.error is not None:
        lines.append(f"FAIL the scenario raised {describe_raised(run.error)}")
    if run.device_error is not None:
        lines.append(f"FAIL {run.device_error}")
    return lines


def describe_raised(error: BaseException) -> str:
    """The error, and the line of the scenario's own code that it came from."""
    if isinstance(error, BaseExceptionGroup):
        return describe_raised(error.exceptions[0])
    text = describe(error).removesuffix(": ")
    frame = own_frame(error)
    return f"{text}\n  at {frame.filename}:{frame.lineno}: {frame.line}" if frame else text


def own_frame(error: BaseException) -> traceback.FrameSummary | None:
    modules = [
        frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_tb(error.__traceback__)
    ]
    frames = zip(modules, traceback.extract_tb(error.__traceback__), strict=True)
    return next((frame for module, frame in reversed(list(frames)) if _is_scenario(module)), None)


def _is_scenario(module: str) -> bool:
    return module.startswith("scenario_") or module.endswith(
        (".builtin", ".mixed", ".expectations")
    )
