"""`ls`, `mkdir`, `rm` and `touch`."""

import errno
import math
import os
import stat
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime

from systemserver.shell.invocation import Invocation
from systemserver.shell.tool_options import ToolOptions, read_options
from systemserver_binder.errors import IllegalArgumentError
from systemserver_services.api.managers.file_client import FileInfo

BLOCK_KILOBYTES = 4
_DOTS = (".", "..")


async def ls(call: Invocation) -> int:
    options = read_options(call.args.rest(), "1AadlR")
    words, status = options.words or ["."], 0
    found: list[FileInfo] = []
    for word in sorted(words):
        try:
            info = await call.device.files.stat(call.environment.path(word))
            found.append(replace(info, name=word))
        except OSError as error:
            await call.complain(word, error)
            status = 1
    to_list = [info.name for info in found if info.is_directory and "d" not in options]
    plain = [info for info in found if info.name not in to_list]
    await call.out.lines(_row(info, options) for info in plain)
    has_headings, gap = len(words) > 1 or "R" in options, "\n" if plain else ""
    while to_list:
        word = to_list.pop(0)
        try:
            entries = await _entries(call, word, options)
        except OSError as error:
            await call.complain(word, error)
            status = 1
            continue
        heading = [f"{gap}{word}:"] if has_headings else []
        total = [f"total {_kilobytes_used(entries)}"] if "l" in options else []
        gap = "\n"
        await call.out.lines([*heading, *total, *(_row(info, options) for info in entries)])
        if "R" in options:
            inner = (each.name for each in entries if each.is_directory)
            to_list[:0] = [f"{word.rstrip('/')}/{name}" for name in inner if name not in _DOTS]
    return status


async def mkdir(call: Invocation) -> int:
    options = read_options(call.args.rest(), "p", {"parents": "p"})
    return await _for_each(
        call, options, lambda path: call.device.files.mkdir(path, parents="p" in options)
    )


async def touch(call: Invocation) -> int:
    async def create(path: str) -> None:
        with suppress(IsADirectoryError):
            await call.device.files.write(path, b"", append=True)

    return await _for_each(call, read_options(call.args.rest(), ""), create)


async def rm(call: Invocation) -> int:
    options, files = read_options(call.args.rest(), "fRr"), call.device.files

    async def remove(path: str) -> None:
        if path.rstrip("/").rpartition("/")[2] in _DOTS:
            raise OSError(errno.EINVAL, os.strerror(errno.EINVAL))
        try:
            if (await files.stat(path)).is_directory and "r" not in options and "R" not in options:
                raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
            await files.remove(path)
        except FileNotFoundError:
            if "f" not in options:
                raise

    return 0 if "f" in options and not options.words else await _for_each(call, options, remove)


async def _for_each(
    call: Invocation, options: ToolOptions, action: Callable[[str], Awaitable[None]]
) -> int:
    if not options.words:
        raise IllegalArgumentError("Needs 1 argument")
    status = 0
    for word in options.words:
        try:
            await action(call.environment.path(word))
        except OSError as error:
            await call.complain(word, error)
            status = 1
    return status


async def _entries(call: Invocation, word: str, options: ToolOptions) -> list[FileInfo]:
    files, path = call.device.files, call.environment.path(word)
    entries = await files.list(path)
    if "a" in options:
        itself = await files.stat(path)
        return [replace(itself, name="."), replace(itself, name=".."), *entries]
    return [each for each in entries if "A" in options or not each.name.startswith(".")]


def _kilobytes_used(entries: list[FileInfo]) -> int:
    return sum(math.ceil(each.size / 1024 / BLOCK_KILOBYTES) for each in entries) * BLOCK_KILOBYTES


def _row(info: FileInfo, options: ToolOptions) -> str:
    if "l" not in options:
        return info.name
    modified = datetime.fromtimestamp(info.modified_s, UTC)
    rights = f"{stat.filemode(info.mode)} 1 {info.owner:<6} {info.owner:<6}"
    return f"{rights} {info.size:>8} {modified:%Y-%m-%d %H:%M} {info.name}"
