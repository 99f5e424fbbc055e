"""Comparing what a page shows with what a command printed."""

import re

# These differ from one run or build to the next.
COUNTS = re.compile(r"(?<=pid )\d+|\d+(?= (events|rules))")
TIMES = re.compile(r"(\d+\.\d+) s\b")


def commands_in(transcript):
    """Each `$ ` line, with the output that is shown under it."""
    before, *entries = re.split(r"^\$ ", transcript, flags=re.MULTILINE)
    assert not before, "a console block begins with a command"
    return [tuple(entry.split("\n", 1)) for entry in entries]


def matches(shown, printed):
    """`...` is any lines if it is alone, and else any text in one. Times count to the second."""
    pattern = "".join(
        r"(?:.*\n)*" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in _steady_lines(shown)
    )
    return bool(re.fullmatch(pattern, "".join(f"{line}\n" for line in _steady_lines(printed))))


def _steady_lines(text):
    rounded = TIMES.sub(lambda time: f"{float(time[1]):.0f} s", COUNTS.sub("N", text))
    return [" ".join(line.split()) for line in rounded.splitlines()]
