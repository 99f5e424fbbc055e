"""`echo`, `cat`, `head`, `tail` and `wc`."""

import re
from collections import deque
from collections.abc import Awaitable, Callable

from systemserver.shell.invocation import Invocation
from systemserver.shell.streams import Input
from systemserver.shell.tool_options import ToolOptions, read_options
from systemserver_binder.errors import IllegalArgumentError

TAIL_BYTES_MAX = 64 * 1024 * 1024
_ESCAPE = re.compile(
    rb"\\(?:0(?P<octal>[0-7]{0,3})|x(?P<hex>[0-9a-fA-F]{1,2})|(?P<letter>[abefnrtv\\]))"
)
# `\c` ends the output.
_BEFORE_THE_STOP = re.compile(rb"(?:[^\\]++|\\[^c]|\\\Z)*+")
_LETTERS = dict(zip(b"abefnrtv\\", b"\a\b\x1b\f\n\r\t\v\\", strict=True))


async def echo(call: Invocation) -> int:
    """Android's shell is mksh, whose `echo` reads escapes unless it is given -E."""
    words, letters = call.args.rest(), ""
    while words and re.fullmatch("-[neE]+", words[0]):
        letters += words.pop(0)
    text = " ".join(words).encode()
    if letters.rfind("E") <= letters.rfind("e"):
        shown = _BEFORE_THE_STOP.match(text)
        assert shown is not None
        if shown[0] != text:
            letters += "n"
        text = _ESCAPE.sub(_unescape, shown[0])
    await call.out.send(text if "n" in letters else text + b"\n")
    return 0


async def cat(call: Invocation) -> int:
    async def copy(source: Input, word: str) -> None:
        while chunk := await source.read():
            await call.out.send(chunk)

    return await _for_each_input(call, read_options(call.args.rest(), ""), copy)


async def head(call: Invocation) -> int:
    options = read_options(_with_counts_spelled_out(call.args.rest()), "c:n:q")

    async def copy_start(source: Input, word: str) -> None:
        is_in_bytes = "c" in options
        left = options.count("c", 0) if is_in_bytes else options.count("n", 10)
        while left and (chunk := await (source.read(left) if is_in_bytes else source.read_line())):
            await call.out.send(chunk)
            left -= len(chunk) if is_in_bytes else 1

    return await _for_each_input(call, options, copy_start, has_headings="q" not in options)


async def tail(call: Invocation) -> int:
    options = read_options(_with_counts_spelled_out(call.args.rest()), "n:q")
    count_text = options.given.get("n", ["10"])[-1]
    options.given["n"] = [count_text.lstrip("+-")]
    count = options.count("n", 10)

    async def copy_from(source: Input, word: str) -> None:
        for _ in range(count - 1):
            if not await source.read_line():
                return
        while chunk := await source.read():
            await call.out.send(chunk)

    async def copy_end(source: Input, word: str) -> None:
        kept, size = deque[bytes](), 0
        while line := await source.read_line():
            kept.append(line)
            size += len(line)
            if len(kept) > count:
                size -= len(kept.popleft())
            if size > TAIL_BYTES_MAX:
                raise IllegalArgumentError(f"those lines come to more than {TAIL_BYTES_MAX} bytes")
        await call.out.send(b"".join(kept))

    action = copy_from if count_text.startswith("+") else copy_end
    return await _for_each_input(call, options, action, has_headings="q" not in options)


async def wc(call: Invocation) -> int:
    options = read_options(call.args.rest(), "clw")
    letters = [letter for letter in "lwc" if letter in options] or list("lwc")
    totals = dict.fromkeys(letters, 0)

    async def count(source: Input, word: str) -> None:
        counts, is_in_word = dict.fromkeys("lwc", 0), False
        while chunk := await source.read():
            counts["l"] += chunk.count(b"\n")
            counts["w"] += len(chunk.split()) - (is_in_word and not chunk[:1].isspace())
            counts["c"] += len(chunk)
            is_in_word = not chunk[-1:].isspace()
        for letter in letters:
            totals[letter] += counts[letter]
        numbers = " ".join(str(counts[letter]) for letter in letters)
        await call.out.line(f"{numbers} {word}" if options.words else numbers)

    status = await _for_each_input(call, options, count)
    if len(options.words) > 1:
        await call.out.line(" ".join([*map(str, totals.values()), "total"]))
    return status


async def _for_each_input(
    call: Invocation,
    options: ToolOptions,
    action: Callable[[Input, str], Awaitable[None]],
    *,
    has_headings: bool = False,
) -> int:
    status, gap = 0, ""
    for word in options.words or ["-"]:
        try:
            source = await call.open(word)
        except OSError as error:
            await call.complain(word, error)
            status = 1
            continue
        if has_headings and len(options.words) > 1:
            await call.out.line(f"{gap}==> {word} <==")
            gap = "\n"
        await action(source, word)
    return status


def _with_counts_spelled_out(words: list[str]) -> list[str]:
    """`head -3` means `head -n3`."""
    is_short = words and re.fullmatch("-[0-9]+", words[0])
    return [f"-n{words[0][1:]}", *words[1:]] if is_short else words


def _unescape(found: re.Match[bytes]) -> bytes:
    if found["letter"]:
        return bytes([_LETTERS[found["letter"][0]]])
    return bytes([int(found["hex"], 16) if found["hex"] else int(found["octal"] or b"0", 8) % 256])
