"""`grep`. Its engine is RE2, so that no pattern can make it run for ever."""

import re
from collections import deque
from collections.abc import Iterator
from typing import Any

import anyio

from systemserver.shell.invocation import Invocation
from systemserver.shell.streams import Input
from systemserver.shell.tool_options import ToolOptions, read_options
from systemserver_binder.errors import IllegalArgumentError

EXIT_TROUBLE = 2
CONTEXT_LINES_MAX = 100_000
# Other commands get a turn after this many lines that print nothing.
LINES_PER_TURN = 1000
_LETTERS = "A:B:C:EFGHce:hilm:noqrsvwx"
_LONG_NAMES = {
    "count": "c",
    "extended-regexp": "E",
    "fixed-strings": "F",
    "ignore-case": "i",
    "invert-match": "v",
    # Output is always so, and -G changes nothing either.
    "line-buffered": "G",
    "max-count=": "m",
    "quiet": "q",
    "regexp=": "e",
}
_BRACKETS = r"\[\^?\]?(?:\[:[a-z]+:\]|[^\]]){0,256}+\]"
_ATOM = re.compile(rf"{_BRACKETS}|\\.|.", re.DOTALL)
# In a basic expression these are special with a backslash, and plain without.
_SWAPPED = "(){}|+?"


async def grep(call: Invocation) -> int:
    try:
        search = _Search(call, read_options(call.args.rest(), _LETTERS, _LONG_NAMES))
    except IllegalArgumentError as error:
        await call.err.line(f"grep: {error}")
        return EXIT_TROUBLE
    return await search.run()


class _Search:
    def __init__(self, call: Invocation, options: ToolOptions) -> None:
        if "e" not in options and not options.words:
            raise IllegalArgumentError("no REGEX")
        patterns = options.given.get("e") or [options.words.pop(0)]
        self._regex = _compile([each for text in patterns for each in text.split("\n")], options)
        self._call = call
        self._options = options
        self._words = options.words or ["." if "r" in options else "-"]
        is_many = len(self._words) > 1 or "r" in options
        self._shows_names = "H" in options or (is_many and "h" not in options)
        self._prints_lines = not any(letter in options for letter in "clq")
        around = 0 if "o" in options else options.count("C", 0)
        self._before = min(options.count("B", around), CONTEXT_LINES_MAX)
        self._after = options.count("A", around)
        self._matches_max = 1 if "q" in options or "l" in options else options.count("m", -1)

    async def run(self) -> int:
        call, has_matched, has_failed = self._call, False, False
        while self._words and not (has_matched and "q" in self._options):
            word = self._words.pop(0)
            try:
                source = await self._open(word)
            except OSError as error:
                has_failed = True
                if "s" not in self._options:
                    await call.complain(word, error)
                continue
            if source is not None:
                has_matched |= await self._search(
                    "(standard input)" if word == "-" else word, source
                )
        if has_failed and not (has_matched and "q" in self._options):
            return EXIT_TROUBLE
        return int(not has_matched)

    async def _open(self, word: str) -> Input | None:
        """A directory's entries are put next in line."""
        try:
            return await self._call.open(word)
        except IsADirectoryError:
            if "r" not in self._options:
                raise
        entries = await self._call.device.files.list(self._call.environment.path(word))
        self._words[:0] = [f"{word.rstrip('/')}/{entry.name}" for entry in entries]
        return None

    async def _search(self, name: str, source: Input) -> bool:
        options, out = self._options, self._call.out
        earlier = deque[tuple[int, bytes]](maxlen=self._before)
        count = number = last_printed = lines_after = 0
        while (count != self._matches_max or lines_after) and (raw := await source.read_line()):
            number, line = number + 1, raw.removesuffix(b"\n")
            if number % LINES_PER_TURN == 0:
                await anyio.lowlevel.checkpoint()
            if count != self._matches_max and self._is_match(line) != ("v" in options):
                count += 1
                if not self._prints_lines:
                    continue
                is_gap = last_printed and (earlier[0][0] if earlier else number) > last_printed + 1
                rows = [b"--\n"] if is_gap and (self._before or self._after) else []
                rows += [self._row(name, *each, "-") for each in earlier]
                rows += [self._row(name, number, part, ":") for part in self._shown_parts(line)]
                await out.send(b"".join(rows))
                earlier.clear()
                last_printed, lines_after = number, self._after
            elif lines_after:
                await out.send(self._row(name, number, line, "-"))
                last_printed, lines_after = number, lines_after - 1
            else:
                earlier.append((number, line))
        if "q" not in options and "l" in options:
            await out.lines([name] if count else [])
        elif "q" not in options and "c" in options:
            await out.line(f"{name}:{count}" if self._shows_names else str(count))
        return count > 0

    def _is_match(self, line: bytes) -> bool:
        return next(self._matches(line), None) is not None

    def _shown_parts(self, line: bytes) -> list[bytes]:
        return list(filter(None, self._matches(line))) if "o" in self._options else [line]

    def _matches(self, line: bytes) -> Iterator[bytes]:
        if "w" not in self._options:
            return (found[0] for found in self._regex.finditer(line))
        return self._words_in(line)

    def _words_in(self, line: bytes) -> Iterator[bytes]:
        position = 0
        while position <= len(line) and (found := self._regex.search(line, position)):
            yield found[1]
            position = max(found.end(1), position + 1)

    def _row(self, name: str, number: int, text: bytes, sign: str) -> bytes:
        labels = [name] if self._shows_names else []
        if "n" in self._options:
            labels.append(str(number))
        return "".join(label + sign for label in labels).encode() + text + b"\n"


def _compile(patterns: list[str], options: ToolOptions) -> Any:
    # Imported here, so that no other command pays for it.
    import re2

    if "F" in options:
        translated = [re2.escape(pattern) for pattern in patterns]
    else:
        translated = [_translate(pattern, is_basic="E" not in options) for pattern in patterns]
    expression = "|".join(f"(?:{each})" for each in translated)
    if "x" in options:
        expression = f"^({expression})$"
    elif "w" in options:
        expression = rf"(?:^|\W)({expression})(?:\W|$)"
    settings = re2.Options()
    settings.case_sensitive, settings.longest_match = "i" not in options, True
    settings.log_errors = False
    try:
        return re2.compile(expression.encode(), settings)
    except re2.error as error:
        reason = (
            error.args[0].decode(errors="replace") if isinstance(error.args[0], bytes) else error
        )
        raise IllegalArgumentError(f"bad REGEX {patterns[0][:100]!r}: {reason}") from None


def _translate(pattern: str, *, is_basic: bool) -> str:
    """From POSIX's syntax to RE2's."""
    atoms: list[str] = []
    raw = _ATOM.findall(pattern)
    for index, atom in enumerate(raw):
        is_first = not atoms or atoms[-1] in ("(", "|")
        is_last = raw[index + 1 : index + 2] in ([], ["\\)"], ["\\|"])
        if len(atom) > 2:
            atom = atom.replace("\\", "\\\\")
        elif atom in ("\\<", "\\>"):
            atom = "\\b"
        elif is_basic and atom[-1] in _SWAPPED:
            atom = atom[1:] if len(atom) == 2 else f"\\{atom}"
        elif atom == "*" and (is_first or atoms[-1] == "^"):
            atom = "\\*"
        elif is_basic and ((atom == "^" and not is_first) or (atom == "$" and not is_last)):
            atom = f"\\{atom}"
        atoms.append(atom)
    return "".join(atoms)
