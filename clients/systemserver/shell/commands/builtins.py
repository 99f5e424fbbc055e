"""The commands that act on the shell itself."""

import posixpath
import shlex

from systemserver.shell.invocation import Invocation, ShellExitError
from systemserver.shell.syntax import NAME
from systemserver.shell.values import parse_int
from systemserver_binder.errors import IllegalArgumentError


async def true(call: Invocation) -> int:
    return 0


async def false(call: Invocation) -> int:
    return 1


async def exit_(call: Invocation) -> int:
    word = call.args.optional()
    raise ShellExitError(call.environment.status if word is None else parse_int(word) % 256)


async def export(call: Invocation) -> int:
    """No command starts another, so every variable is as good as exported."""
    words, variables = call.args.rest(), call.environment.variables
    if words in ([], ["-p"]):
        await call.out.lines(
            f"export {name}={shlex.quote(variables[name])}" for name in sorted(variables)
        )
        return 0
    for word in words:
        name, equals, value = word.partition("=")
        if not NAME.fullmatch(name):
            raise IllegalArgumentError(f"{name[:50]}: is not an identifier")
        if equals:
            call.environment.assign(name, value)
    return 0


async def unset(call: Invocation) -> int:
    for name in call.args.rest():
        call.environment.variables.pop(name, None)
    return 0


async def cd(call: Invocation) -> int:
    environment = call.environment
    word = call.args.optional() or environment.variables.get("HOME", "/")
    try:
        is_directory = (await call.device.files.stat(environment.path(word))).is_directory
    except OSError as error:
        await call.complain(word, error)
        return 2
    if not is_directory:
        await call.err.line(f"cd: {word}: Not a directory")
        return 2
    # As in any shell, a link keeps the name by which it was entered.
    environment.directory = "/" + posixpath.normpath(environment.path(word)).lstrip("/")
    environment.assign("PWD", environment.directory)
    return 0


async def pwd(call: Invocation) -> int:
    await call.out.line(call.environment.directory)
    return 0
