"""The command line of `logcat`. It follows getopt's rules, not those of a service's commands."""

import getopt
from dataclasses import dataclass, field

from systemserver.shell.logcat.entries import BUFFERS, DEFAULT_BUFFERS
from systemserver.shell.logcat.formats import PREFIXES, Format
from systemserver.shell.logcat.selection import Filters
from systemserver_binder.errors import IllegalArgumentError

USAGE = f"""\
Usage: logcat [OPTION]... [TAG[:PRIORITY]]...
  -b BUFFER  {", ".join(BUFFERS)} or all; by default {",".join(DEFAULT_BUFFERS)}
  -v FORMAT  {", ".join(PREFIXES)}; add uid for that column
  -c         clear the buffers and exit
  -d         print what is there and exit
  -s         print only the tags named; the same as *:S
  -T START   start at the last START lines, or at '[YYYY-]MM-DD HH:MM:SS.mmm' (UTC)
  -t START   the same as -d -T START
PRIORITY is one of V, D, I, W, E, F and S (silent). The tag * stands for all others.
"""

_BUFFER_GROUPS = {"all": BUFFERS, "default": DEFAULT_BUFFERS}


@dataclass
class Options:
    buffers: set[str] = field(default_factory=set)
    format: Format = field(default_factory=Format)
    filters: Filters = field(default_factory=Filters)
    # Not parsed yet, because a time without a year takes the device's.
    start: str | None = None
    follows: bool = True
    clears: bool = False
    wants_help: bool = False


def parse_options(words: list[str]) -> Options:
    options = Options()
    while words:
        # Not gnu_getopt, whose rules depend on the host's environment.
        try:
            pairs, words = getopt.getopt(words, "b:cdhst:T:v:", ["help"])
        except getopt.GetoptError as error:
            raise IllegalArgumentError(f"{error}; see logcat --help") from None
        for option, value in pairs:
            _apply(options, option, value)
        if words:
            options.filters.add(words.pop(0))
    options.buffers = options.buffers or set(DEFAULT_BUFFERS)
    return options


def _apply(options: Options, option: str, value: str) -> None:
    match option:
        case "-b":
            for name in value.split(","):
                options.buffers.update(_buffers_named(name))
        case "-v":
            for name in value.split(","):
                _apply_format(options.format, name)
        case "-c":
            options.clears = True
        case "-d":
            options.follows = False
        case "-s":
            options.filters.add("*:S")
        case "-T":
            options.start = value
        case "-t":
            options.start = value
            options.follows = False
        case "-h" | "--help":
            options.wants_help = True


def _buffers_named(name: str) -> tuple[str, ...]:
    if name in BUFFERS:
        return (name,)
    if name not in _BUFFER_GROUPS:
        raise IllegalArgumentError(f"Unknown buffer '{name}' listed for -b.")
    return _BUFFER_GROUPS[name]


def _apply_format(line_format: Format, name: str) -> None:
    if name == "uid":
        line_format.shows_uid = True
    elif name in PREFIXES:
        line_format.name = name
    else:
        raise IllegalArgumentError(f"Invalid parameter '{name}' to -v.")
