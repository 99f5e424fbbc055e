"""Numbers and user ids, read as Java reads them."""

import re

from systemserver_binder.errors import IllegalArgumentError
from systemserver_services.api import USER_ALL, USER_CURRENT

INT = range(-(2**31), 2**31)
LONG = range(-(2**63), 2**63)

# The bounds keep a word far below the length at which Python refuses to convert it.
_DECIMAL = re.compile(r"[+-]?[0-9]{1,64}")
_OCTAL = re.compile(r"[+-]?0[0-7]{0,64}")
_HEXADECIMAL = re.compile(r"[+-]?0[xX][0-9a-fA-F]{1,64}")
_FLOAT = re.compile(r"[+-]?(NaN|Infinity|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?[fFdD]?)")
_NAMED_USERS = {"all": USER_ALL, "current": USER_CURRENT, "cur": USER_CURRENT}


class NumberFormatError(IllegalArgumentError):
    def __init__(self, word: str) -> None:
        super().__init__(f'For input string: "{word}"')


def parse_int(word: str, allowed: range = INT) -> int:
    """`Integer.parseInt`: decimal only."""
    if not _DECIMAL.fullmatch(word) or int(word) not in allowed:
        raise NumberFormatError(word)
    return int(word)


def decode_int(word: str, allowed: range = INT) -> int:
    """`Integer.decode`: decimal, hexadecimal or octal."""
    if _HEXADECIMAL.fullmatch(word):
        number = int(word, 16)
    elif _OCTAL.fullmatch(word):
        number = int(word, 8)
    else:
        return parse_int(word, allowed)
    if number not in allowed:
        raise NumberFormatError(word)
    return number


def parse_float(word: str) -> float:
    if not _FLOAT.fullmatch(word):
        raise NumberFormatError(word)
    return float(word.rstrip("fFdD"))


def parse_user(word: str) -> int:
    """What `--user` takes."""
    if word in _NAMED_USERS:
        return _NAMED_USERS[word]
    try:
        return parse_int(word)
    except NumberFormatError:
        raise IllegalArgumentError(f"Bad user number: {word}") from None


def parse_boolean(word: str) -> bool:
    """`Boolean.parseBoolean`: anything but "true" is false."""
    return word.lower() == "true"


def java_boolean(value: bool) -> str:
    return "true" if value else "false"
