"""The shell's language: a small part of POSIX's. What it lacks is an error, never a guess."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

TEXT_CHARACTERS_MAX = 128 * 1024
PIPELINE_LENGTH_MAX = 64

_NAME = "[A-Za-z_][A-Za-z0-9_]*"
NAME = re.compile(_NAME)
_VARIABLE = rf"\$(?:(?P<name>{_NAME}|[?$#0-9])|\{{(?P<braced>{_NAME}|[?$#0-9])\}})"
_BETWEEN_WORDS = re.compile(r"(?:[ \t]|\\\n)*(?:#[^\n]*)?")
_OPERATOR = re.compile(r"&&|\|\||&>>?|[0-9]?(?:>>|>&|>\||<<|<&|<>|>|<)|;;|\|&|[;|&()\n]")
_UNQUOTED = re.compile(
    rf"\\\n|'(?P<single>[^']*)'|\\(?P<escaped>.)|{_VARIABLE}"
    r"""|(?P<plain>[^ \t\n'"\\|&;<>()$`]+|\$(?![({@*!'"-]))""",
    re.DOTALL,
)
_QUOTED = re.compile(
    rf"""\\\n|\\(?P<escaped>[$`"\\])|{_VARIABLE}|(?P<plain>[^"\\$`]+|\\(?=.)|\$(?![({{@*!-]))""",
    re.DOTALL,
)
_REDIRECTION = re.compile(r"(?P<stream>[012&]?)(?P<kind>>>|>&|>|<)")
_OTHER_EXPANSIONS = {
    "{a,b}": re.compile(r"\{[^{},]*+,[^{}]*+\}"),
    "~": re.compile(rf"\A(?:{_NAME}=)?~(?:/|\Z)"),
    "[[:class:]]": re.compile(r"\[[!^]?\[:"),
    "IFS=": re.compile(r"\AIFS="),
}
_RESERVED = (
    *("if", "then", "elif", "else", "fi", "case", "esac"),
    *("for", "while", "until", "select", "do", "done"),
    *("function", "time", "{", "}", "[[", "]]"),
)


class ShellSyntaxError(Exception):
    """Nothing of the text has been run."""


class UnfinishedError(ShellSyntaxError):
    """Another line could complete it."""


@dataclass(frozen=True)
class Piece:
    # A variable's name, or else the text itself.
    text: str
    is_quoted: bool
    is_variable: bool = False


Word = tuple[Piece, ...]


@dataclass(frozen=True)
class Redirection:
    stream: int
    # "<", ">", ">>", or ">&" for another stream.
    kind: str
    target: Word


@dataclass
class SimpleCommand:
    assignments: list[tuple[str, Word]] = field(default_factory=list)
    words: list[Word] = field(default_factory=list)
    redirections: list[Redirection] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.assignments or self.words or self.redirections)


@dataclass
class Pipeline:
    # What comes before it: ";", "&&" or "||".
    connector: str
    commands: list[SimpleCommand]
    is_negated: bool = False


def parse(text: str) -> list[Pipeline]:
    _require_plain_text(text)
    pipelines: list[Pipeline] = []
    current = Pipeline(";", [SimpleCommand()])
    tokens = _tokens(text)
    for token in tokens:
        command = current.commands[-1]
        if not isinstance(token, str):
            _add_word(current, token)
        elif found := _REDIRECTION.fullmatch(token):
            command.redirections += _redirections(found, next(tokens, "newline"))
        elif (
            token == "\n"
            and not command
            and not (current.is_negated and len(current.commands) == 1)
        ):
            continue
        elif token not in ("|", "&&", "||", ";", "\n"):
            raise _unsupported(token)
        elif not command:
            raise ShellSyntaxError(f"unexpected {token!r}")
        elif token == "|":
            current.commands.append(SimpleCommand())
            if len(current.commands) > PIPELINE_LENGTH_MAX:
                raise ShellSyntaxError(f"a pipeline has {PIPELINE_LENGTH_MAX} commands at most")
        else:
            pipelines.append(current)
            current = Pipeline(";" if token == "\n" else token, [SimpleCommand()])
    if current.commands[-1]:
        pipelines.append(current)
    elif current.connector != ";" or len(current.commands) > 1 or current.is_negated:
        raise UnfinishedError("a command is missing at the end")
    return pipelines


def split_assignment(word: Word) -> tuple[str, Word] | None:
    first = word[0]
    name, equals, value = first.text.partition("=")
    if first.is_quoted or first.is_variable or not equals or not NAME.fullmatch(name):
        return None
    return name, (Piece(value, is_quoted=True), *word[1:])


def _add_word(pipeline: Pipeline, word: Word) -> None:
    command = pipeline.commands[-1]
    is_bare = len(word) == 1 and not word[0].is_quoted and not word[0].is_variable
    keyword = word[0].text if is_bare and not command else ""
    if keyword == "!" and len(pipeline.commands) == 1:
        pipeline.is_negated = not pipeline.is_negated
    elif keyword in _RESERVED:
        raise _unsupported(keyword)
    elif not command.words and (assignment := split_assignment(word)):
        command.assignments.append(assignment)
    else:
        command.words.append(word)


def _require_no_other_expansion(word: Word) -> None:
    unquoted = "".join("x" if piece.is_quoted else piece.text for piece in word)
    for what, pattern in _OTHER_EXPANSIONS.items():
        if pattern.search(unquoted):
            raise _unsupported(what)


def _redirections(found: re.Match[str], target: str | Word) -> list[Redirection]:
    stream, kind = found["stream"], found["kind"]
    if isinstance(target, str):
        raise ShellSyntaxError(f"unexpected {target!r} after {found[0]!r}")
    if stream == "&":
        return [Redirection(1, kind, target), Redirection(2, ">&", (Piece("1", False),))]
    is_other_stream = target in ((Piece("1", False),), (Piece("2", False),))
    is_input = kind == "<"
    if (stream and (stream == "0") != is_input) or (kind == ">&" and not is_other_stream):
        raise _unsupported(found[0] + target[0].text)
    default_stream = 0 if is_input else 1
    return [Redirection(int(stream) if stream else default_stream, kind, target)]


def _tokens(text: str) -> Iterator[str | Word]:
    """Operators, and words."""
    position = 0
    while True:
        between = _BETWEEN_WORDS.match(text, position)
        assert between is not None
        position = between.end()
        if position == len(text):
            return
        if operator := _OPERATOR.match(text, position):
            position = operator.end()
            yield operator[0]
        else:
            word, position = _word(text, position)
            _require_no_other_expansion(word)
            yield word


def _word(text: str, position: int) -> tuple[Word, int]:
    pieces: list[Piece] = []
    is_quoted = False
    while position < len(text) and (is_quoted or text[position] not in " \t\n|&;<>()"):
        if text[position] == '"':
            pieces += [] if is_quoted else [Piece("", is_quoted=True)]
            is_quoted, position = not is_quoted, position + 1
            continue
        found = (_QUOTED if is_quoted else _UNQUOTED).match(text, position)
        if found is None:
            raise _unreadable(text[position : position + 2])
        position = found.end()
        if (kind := found.lastgroup) is not None:
            is_literal = is_quoted or kind in ("single", "escaped")
            pieces.append(Piece(found[kind], is_literal, is_variable=kind in ("name", "braced")))
    if is_quoted:
        raise UnfinishedError("no closing quote")
    return tuple(pieces), position


def _unreadable(start: str) -> ShellSyntaxError:
    if start[0] == "'":
        return UnfinishedError("no closing quote")
    if start == "\\":
        return UnfinishedError("nothing follows the backslash")
    return _unsupported("`" if start[0] == "`" else start)


def _unsupported(what: str) -> ShellSyntaxError:
    return ShellSyntaxError(f"{what[:50]!r} is not supported by this shell; quote it if it is text")


def _require_plain_text(text: str) -> None:
    if len(text) > TEXT_CHARACTERS_MAX:
        raise ShellSyntaxError(f"a command has {TEXT_CHARACTERS_MAX} characters at most")
    if "\0" in text or text.encode(errors="replace").decode() != text:
        raise ShellSyntaxError("the line is not valid UTF-8, or has a NUL in it")
