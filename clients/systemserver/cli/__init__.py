"""The `systemserver` command.

Each command imports what it needs when it runs, so that none pays for the others.
"""

import atexit
import gc
import os
import re
import signal
import sys
from typing import Annotated

import typer

from systemserver.cli import campaigns, devices, extending, faults, runs, serving, traces
from systemserver.cli.options import Directory
from systemserver.locations import DIRECTORY_VARIABLE
from systemserver_binder.thrift import collecting_rarely

FAILED = 1
WRONG_CALL = 2

# click would wrap these lines, but for the \b.
WAYS_IN = """\b
Why was it slow?  run SCENARIO --trace FILE, then trace explain FILE
Find a race:      chaos SCENARIO, then replay FAILURE
Be an adb device: up --adb PORT, or pytest's adb_serial fixture
"""

# People type these without the word before them, and the nearest spelling would mislead.
GROUP_BY_STRAY_COMMAND = {
    **dict.fromkeys(["show", "explain", "check", "export"], "trace"),
    **dict.fromkeys(["am", "pm", "cmd", "dumpsys", "logcat"], "shell"),
}

app = typer.Typer(
    add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False, epilog=WAYS_IN
)


@app.callback(invoke_without_command=True)
def overview(
    context: typer.Context,
    directory: Directory = None,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """The multi-user half of Android's system_server, as real processes. Try `demo` first."""
    if directory is not None:
        os.environ[DIRECTORY_VARIABLE] = str(directory)
    if version:
        from importlib import metadata

        print(f"systemserver {metadata.version('systemserver')}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help(), file=sys.stderr)
        raise typer.Exit(WRONG_CALL)


@app.command()
def demo() -> None:
    """Boot a throwaway device and show what it does."""
    from systemserver.demo import main

    main()


app.add_typer(devices.app)
app.add_typer(runs.app)
app.add_typer(campaigns.app)
app.add_typer(extending.app)
app.add_typer(serving.app)
app.add_typer(faults.app, name="fault")
app.add_typer(traces.app, name="trace")


def main() -> None:
    try:
        with collecting_rarely():
            status = app(prog_name="systemserver", standalone_mode=False)
        sys.stdout.flush()
    except (KeyboardInterrupt, typer.Abort):
        status = 128 + signal.SIGINT
    except BrokenPipeError:
        # Whoever read our output has had enough. Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 128 + signal.SIGPIPE
    except Exception as error:
        status = _report(error)
    # Or the interpreter would look through every object for garbage, as it ends.
    atexit.register(gc.freeze)
    sys.exit(status)


def _explain_usage(complaint: str, command: str) -> str:
    unknown = re.match(r"No such command '(.*?)'", complaint)
    if unknown and command == "systemserver" and unknown[1] in GROUP_BY_STRAY_COMMAND:
        return f"{unknown[0]}; try `{command} {GROUP_BY_STRAY_COMMAND[unknown[1]]} {unknown[1]}`"
    if complaint.endswith("?"):
        return f"{complaint} See `{command} --help`"
    return f"{complaint.rstrip('.')}; see `{command} --help`"


def _report(error: Exception) -> int:
    """Prints an expected error as one line, and returns the exit status. A bug is raised again."""
    from systemserver.configuration import ConfigError
    from systemserver.tracing.file_format import DamagedTraceError, TraceFileError
    from systemserver_binder.errors import IllegalArgumentError, SystemServerError

    # typer does not export the class of its usage errors.
    if hasattr(error, "format_message"):
        context = getattr(error, "ctx", None)
        command = context.command_path if context else "systemserver"
        message, status = _explain_usage(error.format_message(), command), WRONG_CALL
    elif isinstance(error, SystemServerError):
        is_wrong_call = isinstance(error, ConfigError | IllegalArgumentError | TraceFileError)
        is_wrong_call &= not isinstance(error, DamagedTraceError)
        message, status = str(error), WRONG_CALL if is_wrong_call else FAILED
    elif isinstance(error, OSError) and error.filename:
        message, status = f"{error.filename}: {error.strerror}", FAILED
    else:
        raise error
    first, heading, traceback = message.partition("\nTraceback")
    print(f"systemserver: {' '.join(first.split())}{heading}{traceback}", file=sys.stderr)
    return status
