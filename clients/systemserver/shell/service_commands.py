"""The rules that the subcommands of every service share: help, exceptions and death."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from systemserver.shell.invocation import Command, Invocation
from systemserver.shell.values import NumberFormatError
from systemserver_binder import errors

# Android's commands return -1.
EXIT_ERROR = 255
# -EPIPE, which is Binder's DEAD_OBJECT.
EXIT_DEAD_SERVICE = 224

_JAVA_CLASSES: dict[type[Exception], str] = {
    NumberFormatError: "java.lang.NumberFormatException",
    errors.IllegalArgumentError: "java.lang.IllegalArgumentException",
    errors.IllegalStateError: "java.lang.IllegalStateException",
    errors.SecurityError: "java.lang.SecurityException",
    errors.UnsupportedOperationError: "java.lang.UnsupportedOperationException",
    errors.ServiceSpecificError: "android.os.ServiceSpecificException",
    errors.TransactionTooLargeError: "android.os.TransactionTooLargeException",
}


@dataclass(frozen=True)
class Subcommand:
    run: Command
    # One line for each form, without the subcommand's name.
    usage: str
    summary: str


@dataclass(frozen=True)
class ServiceCommands:
    """What `cmd SERVICE` offers."""

    service: str
    title: str
    subcommands: Mapping[str, Subcommand]
    help_exit_code: int = EXIT_ERROR

    async def run(self, call: Invocation) -> int:
        name = call.args.optional()
        if name is None or name in ("help", "-h"):
            await call.out.lines(self._help())
            return EXIT_ERROR if name is None else self.help_exit_code
        if name not in self.subcommands:
            await call.out.line(f"Unknown command: {name}")
            return EXIT_ERROR
        command = self.subcommands[name].run
        try:
            return await command(call)
        except errors.DeadObjectError:
            await call.out.line(f"cmd: Failure calling service {self.service}: Broken pipe (32)")
            return EXIT_DEAD_SERVICE
        except errors.SystemServerError as error:
            heading = f"Exception occurred while executing '{name}':"
            function = command.func if isinstance(command, partial) else command
            frame = f"\tat {function.__module__}.{function.__name__}(Unknown Source)"
            await call.err.lines(["", heading, java_text(error), frame])
            return EXIT_ERROR

    def _help(self) -> list[str]:
        lines = [f"{self.title} ({self.service}) commands:", "  help", "      Print this text."]
        for name, subcommand in self.subcommands.items():
            lines += [f"  {name} {form}".rstrip() for form in subcommand.usage.split("\n")]
            lines.append(f"      {subcommand.summary}")
        return lines


def java_text(error: errors.SystemServerError) -> str:
    """What `toString()` gives for the exception that Android would have thrown."""
    java_class = _JAVA_CLASSES.get(type(error), "java.lang.RuntimeException")
    code = f" (code {error.code})" if isinstance(error, errors.ServiceSpecificError) else ""
    return f"{java_class}: {error}{code}"
