import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st

from systemserver.shell.words import ShellSyntaxError, split_words


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", []),
        ("  a \t b\n", ["a", "b"]),
        ("a'b c'\"d e\" ''", ["ab cd e", ""]),
        (r"a\ b \| '$x;' \$x", ["a b", "|", "$x;", "$x"]),
        (r'"\" \$x \\ \n | $"', ['" $x \\ \\n | $']),
        ("a\\\nb \\\n c", ["ab", "c"]),
        ("logcat *:S a#b # it's a comment", ["logcat", "*:S", "a#b"]),
    ],
)
def test_quoting(line, words):
    assert split_words(line) == words


@pytest.mark.parametrize(
    "line",
    ["a|b", "a;b", "a &", "a >b", "(a)", "a\nb", "$a", '"$(a)"', "`a`", "'a", '"a', "\\", "\udcff"],
)
def test_anything_but_a_simple_command_is_refused(line):
    with pytest.raises(ShellSyntaxError):
        split_words(line)


@given(st.lists(st.text()))
def test_quoted_words_come_back_unchanged(words):
    assert split_words(shlex.join(words)) == words
