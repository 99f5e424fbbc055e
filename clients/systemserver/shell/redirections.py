"""Pointing a command's streams at the device's files."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace

import anyio

from systemserver.shell.environment import Environment
from systemserver.shell.streams import Collector, Input, Output, Sink, Streams
from systemserver.shell.syntax import Redirection
from systemserver_services.api import paths
from systemserver_services.api.file_server import FILE_BYTES_MAX
from systemserver_services.api.managers.file_client import NULL_DEVICE, Files

# How long output may take to reach its file. Ctrl-C does not cut that short.
FLUSH_TIMEOUT_S = 30.0


class RedirectionError(Exception):
    """A file could not be opened, or written."""


async def redirect(
    redirection: Redirection, environment: Environment, streams: Streams, files: AsyncExitStack
) -> Streams:
    """Output reaches its file when `files` is closed."""
    word = environment.text_of(redirection.target)
    path = environment.path(word)
    if redirection.kind == "<":
        try:
            return replace(streams, stdin=Input.of(await environment.device.files.read(path)))
        except OSError as error:
            raise RedirectionError(f"can't open {word}: {error.strerror}") from None
    if redirection.kind == ">&":
        output = streams.out if word == "1" else streams.err
    elif paths.resolve(path) == NULL_DEVICE:
        output = Output(_discard)
    else:
        opening = _opened(environment.device.files, path, word, append=redirection.kind == ">>")
        output = Output(await files.enter_async_context(opening))
    return replace(streams, out=output) if redirection.stream == 1 else replace(streams, err=output)


async def _discard(chunk: bytes) -> None:
    await anyio.lowlevel.checkpoint()


@asynccontextmanager
async def _opened(files: Files, path: str, word: str, *, append: bool) -> AsyncIterator[Sink]:
    async def write(verb: str, content: bytes, append: bool) -> None:
        try:
            await files.write(path, content, append=append)
        except OSError as error:
            raise RedirectionError(f"can't {verb} {word}: {error.strerror}") from None

    await write("create", b"", append)
    collector = Collector(FILE_BYTES_MAX)
    try:
        yield collector
    finally:
        if collector.content:
            with anyio.move_on_after(FLUSH_TIMEOUT_S, shield=True) as flush:
                await write("write", bytes(collector.content), append=True)
            if flush.cancelled_caught:
                raise RedirectionError(f"can't write {word}: no answer in {FLUSH_TIMEOUT_S:g} s")
