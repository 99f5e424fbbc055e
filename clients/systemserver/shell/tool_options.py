"""Options as toybox's tools take them: they combine, and may follow the other words."""

import getopt
import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field

from systemserver_binder.errors import IllegalArgumentError


@dataclass
class ToolOptions:
    # The values of each option that was given, by its letter.
    given: dict[str, list[str]] = field(default_factory=dict)
    words: list[str] = field(default_factory=list)

    def __contains__(self, letter: str) -> bool:
        return letter in self.given

    def count(self, letter: str, default: int) -> int:
        if letter not in self.given:
            return default
        text = self.given[letter][-1]
        if not (text.isascii() and text.isdecimal() and len(text) < 19):
            raise IllegalArgumentError(f"-{letter} takes a count, not {text[:50]!r}")
        return int(text)


def read_options(
    words: list[str], letters: str, long_names: Mapping[str, str] | None = None
) -> ToolOptions:
    """`letters` is as for getopt. Each long name, with `=` if it takes a value, has a letter."""
    options, long_names = ToolOptions(), long_names or {}
    letter_of = {f"--{name.rstrip('=')}": letter for name, letter in long_names.items()}
    while words:
        # Not gnu_getopt, whose rules depend on the host's environment.
        try:
            pairs, rest = getopt.getopt(words, letters, list(long_names))
        except getopt.GetoptError as error:
            raise IllegalArgumentError(str(error)) from None
        for option, value in pairs:
            options.given.setdefault(letter_of.get(option, option[1:]), []).append(value)
        last_taken = words[len(words) - len(rest) - 1] if len(rest) < len(words) else None
        is_over = last_taken == "--" and not (pairs and pairs[-1][1] == "--")
        plain = rest if is_over else list(itertools.takewhile(_is_plain, rest))
        options.words += plain
        words = rest[len(plain) :]
    return options


def _is_plain(word: str) -> bool:
    return word == "-" or not word.startswith("-")
