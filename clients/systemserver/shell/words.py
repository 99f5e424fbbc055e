"""Splitting one simple command into words, by POSIX's quoting rules."""

import re

_PIECE = re.compile(
    r"""
      (?P<blank>[ \t]+)
    | (?P<continuation>\\\n)
    | '(?P<single_quoted>[^']*)'
    | "(?P<double_quoted>(?:[^"\\]|\\.)*)"
    | \\(?P<escaped>.)
    | (?P<plain>[^ \t\n'"\\|&;<>()]+)
    """,
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\.", re.DOTALL)
_DOUBLE_QUOTED_ESCAPES = {"\\\n": "", "\\$": "$", "\\`": "`", '\\"': '"', "\\\\": "\\"}
_EXPANSION = re.compile(r"`|\$[\w{(@*#?$!-]")


class ShellSyntaxError(Exception):
    """The line is not one simple command."""


def split_words(line: str) -> list[str]:
    """Refuses operators and expansions, which would otherwise pass for plain arguments."""
    _require_utf8(line)
    words: list[str] = []
    is_between_words = True
    position = 0
    while line[position:].strip(" \t\n"):
        if is_between_words and line[position] == "#":
            position += len(line[position:].partition("\n")[0])
            continue
        piece = _PIECE.match(line, position)
        if piece is None:
            raise _unexpected(line[position])
        position = piece.end()
        if piece.lastgroup == "blank":
            is_between_words = True
        elif piece.lastgroup != "continuation":
            if is_between_words:
                words.append("")
            words[-1] += _unquote(piece)
            is_between_words = False
    return words


def _unquote(piece: re.Match[str]) -> str:
    assert piece.lastgroup is not None
    text = piece[piece.lastgroup]
    if piece.lastgroup in ("single_quoted", "escaped"):
        return text
    if expansion := _EXPANSION.search(_ESCAPE.sub(" ", text)):
        raise ShellSyntaxError(
            f"'{expansion[0][0]}' expansions are not supported; single quotes make one literal"
        )
    return _ESCAPE.sub(lambda escape: _DOUBLE_QUOTED_ESCAPES.get(escape[0], escape[0]), text)


def _unexpected(character: str) -> ShellSyntaxError:
    if character in "'\"":
        return ShellSyntaxError("no closing quote")
    if character == "\\":
        return ShellSyntaxError("nothing follows the backslash")
    return ShellSyntaxError(
        f"unexpected {character!r}: a line is one simple command; quote it if it is an argument"
    )


def _require_utf8(line: str) -> None:
    try:
        line.encode()
    except UnicodeEncodeError:
        raise ShellSyntaxError("the line is not valid UTF-8") from None
