"""`test` and `[`."""

import operator
import stat
from collections.abc import Callable
from typing import Any

from systemserver.shell.invocation import Invocation
from systemserver.shell.values import LONG, parse_int
from systemserver_binder.errors import IllegalArgumentError
from systemserver_services.api.managers.file_client import FileInfo

EXIT_MISUSE = 2
WORDS_MAX = 200

_FILE_TESTS: dict[str, Callable[[FileInfo], object]] = {
    "-e": lambda info: True,
    "-r": lambda info: True,
    "-d": lambda info: info.is_directory,
    "-f": lambda info: stat.S_ISREG(info.mode),
    "-s": lambda info: info.size,
    "-x": lambda info: info.is_directory,
}
_TEXT_COMPARISONS = {"=": operator.eq, "==": operator.eq, "!=": operator.ne}
_NUMBER_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    f"-{name}": getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge")
}


async def test(call: Invocation) -> int:
    return await _answer(call, call.args.rest())


async def bracket(call: Invocation) -> int:
    words = call.args.rest()
    if words[-1:] != ["]"]:
        await call.err.line("[: missing ]")
        return EXIT_MISUSE
    return await _answer(call, words[:-1])


async def _answer(call: Invocation, words: list[str]) -> int:
    try:
        if len(words) > WORDS_MAX:
            raise IllegalArgumentError("too many arguments")
        return int(not await _holds(call, words))
    except IllegalArgumentError as error:
        await call.err.line(f"{call.name}: {error}")
        return EXIT_MISUSE


async def _holds(call: Invocation, words: list[str]) -> bool:
    match words:
        case []:
            return False
        case [text]:
            return bool(text)
        case [left, sign, right] if sign in _TEXT_COMPARISONS:
            return bool(_TEXT_COMPARISONS[sign](left, right))
        case [left, sign, right] if sign in _NUMBER_COMPARISONS:
            numbers = (parse_int(word.strip(), LONG) for word in (left, right))
            return bool(_NUMBER_COMPARISONS[sign](*numbers))
        case ["-n" | "-z" as kind, text]:
            return bool(text) == (kind == "-n")
        case [kind, path] if kind in _FILE_TESTS:
            return await _file_is(call, kind, path)
    for joiner, combine in (("-o", any), ("-a", all)):
        if joiner in words[1:-1]:
            at = words.index(joiner, 1)
            return combine([await _holds(call, words[:at]), await _holds(call, words[at + 1 :])])
    if words[0] == "!":
        return not await _holds(call, words[1:])
    raise IllegalArgumentError(f"{' '.join(words)[:100]}: unknown or unsupported operator")


async def _file_is(call: Invocation, kind: str, word: str) -> bool:
    try:
        return bool(_FILE_TESTS[kind](await call.device.files.stat(call.environment.path(word))))
    except OSError:
        return False
