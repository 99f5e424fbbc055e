"""Android's `PatternMatcher`.

Its globs never give back what they have consumed, so `.*\\.pdf` does not match `a.b.pdf`. They are
translated to possessive regular expressions, which behave alike and take linear time.
"""

import functools
import re

from systemserver_binder.errors import IllegalArgumentError
from systemserver_protos import intent_pb2
from systemserver_protos.intent_pb2 import FilterPattern

_SIMPLE_TOKEN = re.compile(r"\.\*(?P<until>\\?.)?|(?P<atom>\\?.)(?P<star>\*)?", re.DOTALL)
_ADVANCED_TOKEN = re.compile(
    r"(?:\[(?P<negation>\^?+)(?P<members>(?:\\.|[^\\\]])++)\]|(?P<atom>\\.|[^\\\[*+{]))"
    r"(?P<repeat>[*+]|\{[0-9]{1,4}(?:,[0-9]{0,4})?\})?",
    re.DOTALL,
)
_SET_MEMBER = re.compile(r"(\\?.)(?:-(\\?.))?", re.DOTALL)


def pattern_matches(pattern: FilterPattern, text: str) -> bool:
    """A malformed pattern matches nothing."""
    try:
        return _compile(pattern.kind, pattern.pattern).fullmatch(text) is not None
    except IllegalArgumentError:
        return False


def check_pattern(pattern: FilterPattern) -> None:
    _compile(pattern.kind, pattern.pattern)


@functools.lru_cache(maxsize=1024)
def _compile(kind: int, pattern: str) -> re.Pattern[str]:
    match kind:
        case intent_pb2.PATTERN_KIND_LITERAL:
            expression = re.escape(pattern)
        case intent_pb2.PATTERN_KIND_PREFIX:
            expression = f"{re.escape(pattern)}.*+"
        case intent_pb2.PATTERN_KIND_SUFFIX:
            expression = f".*{re.escape(pattern)}"
        case intent_pb2.PATTERN_KIND_SIMPLE_GLOB:
            expression = "".join(map(_translate_simple, _SIMPLE_TOKEN.finditer(pattern)))
        case intent_pb2.PATTERN_KIND_ADVANCED_GLOB:
            expression = _translate_advanced(pattern)
        case _:
            raise IllegalArgumentError(f"the pattern {pattern!r} is of no known kind")
    try:
        return re.compile(expression, re.DOTALL)
    except re.error as error:
        raise IllegalArgumentError(f"the pattern {pattern!r} is malformed: {error.msg}") from None


def _translate_simple(token: re.Match[str]) -> str:
    if token["atom"]:
        return _atom(token["atom"]) + ("*+" if token["star"] else "")
    if token["until"]:
        end = _literal(token["until"])
        return f"[^{end}]*+{end}"
    return ".*+"


def _translate_advanced(pattern: str) -> str:
    parts = []
    position = 0
    while position < len(pattern):
        token = _ADVANCED_TOKEN.match(pattern, position)
        if token is None:
            raise IllegalArgumentError(
                f"the pattern {pattern!r} is malformed at character {position + 1}"
            )
        if token["atom"]:
            parts.append(_atom(token["atom"]))
        else:
            parts.append(f"[{token['negation']}{_set_members(token['members'])}]")
        if token["repeat"]:
            parts.append(f"{token['repeat']}+")
        position = token.end()
    return "".join(parts)


def _set_members(members: str) -> str:
    return "".join(
        f"{_literal(first)}-{_literal(last)}" if last else _literal(first)
        for first, last in _SET_MEMBER.findall(members)
    )


def _atom(token: str) -> str:
    return "." if token == "." else _literal(token)


def _literal(token: str) -> str:
    """A token is one character, perhaps after a backslash."""
    return re.escape(token[-1])
