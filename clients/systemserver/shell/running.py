"""Running command lines: lists, pipelines and redirections."""

import itertools
from contextlib import AsyncExitStack, ExitStack, suppress
from dataclasses import replace

import anyio

from systemserver.device.device import Device, ShellResult
from systemserver.shell.arguments import Arguments
from systemserver.shell.environment import Environment, Reboot
from systemserver.shell.invocation import Invocation, ShellExitError
from systemserver.shell.programs import PROGRAMS, program_name
from systemserver.shell.redirections import RedirectionError, redirect
from systemserver.shell.streams import Collector, Input, Output, Streams
from systemserver.shell.syntax import (
    Piece,
    Pipeline,
    ShellSyntaxError,
    SimpleCommand,
    UnfinishedError,
    Word,
    parse,
    split_assignment,
)
from systemserver_binder.errors import SystemServerError, ungrouped_errors
from systemserver_binder.identity import ROOT_UID
from systemserver_services.api.file_server import FILE_BYTES_MAX

SHELL_NAME = "/system/bin/sh"
EXIT_NOT_FOUND = 127
EXIT_INTERRUPTED = 130
EXIT_BROKEN_PIPE = 141
CHUNKS_IN_A_PIPE_MAX = 16


class _ReaderGoneError(Exception):
    """SIGPIPE."""


class Shell:
    """Its commands run under the device's uid. `reboot` replaces the device's own."""

    def __init__(self, device: Device, reboot: Reboot | None = None) -> None:
        self._environment = Environment(device, reboot)
        self._command_scope = anyio.CancelScope()

    async def run(self, text: str, streams: Streams) -> int:
        """As `sh -c`: writes output as it comes, and returns the exit code."""
        try:
            await self._run_list(parse(text), streams)
        except ShellSyntaxError as error:
            await streams.err.line(f"{SHELL_NAME}: syntax error: {error}")
            return 1
        except ShellExitError as exit_:
            return exit_.status
        return self._environment.status

    async def run_input(self, streams: Streams, *, prompts: bool) -> int:
        """Runs what comes on stdin. Without prompts it is a script, which a syntax error ends."""
        environment = self._environment
        while True:
            with anyio.CancelScope() as self._command_scope:
                try:
                    await self._run_list(await self._read_list(streams, prompts), streams)
                except ShellSyntaxError as error:
                    await streams.err.line(f"{SHELL_NAME}: syntax error: {error}")
                    environment.status = 1
                    if not prompts:
                        return 1
                except ShellExitError as exit_:
                    return exit_.status
            if self._command_scope.cancelled_caught:
                environment.status = EXIT_INTERRUPTED

    def interrupt(self) -> None:
        """Ctrl-C, for `run_input`."""
        self._command_scope.cancel()

    async def _read_list(self, streams: Streams, prompts: bool) -> list[Pipeline]:
        environment, text = self._environment, ""
        sign = "#" if environment.device.uid == ROOT_UID else "$"
        status = f"{environment.status}|" if environment.status else ""
        while True:
            if prompts:
                prompt = f"{status}generic:{environment.directory} {sign} "
                await streams.err.write("> " if text else prompt)
            try:
                line = (await streams.stdin.read_line()).decode(errors="surrogateescape")
            except OSError as error:
                raise ShellSyntaxError(error.strerror) from None
            if not line and not text:
                raise ShellExitError(environment.status)
            text += line
            if not line:
                return parse(text)
            with suppress(UnfinishedError):
                return parse(text.removesuffix("\n"))

    async def _run_list(self, pipelines: list[Pipeline], streams: Streams) -> None:
        environment = self._environment
        for pipeline in pipelines:
            if pipeline.connector == ("&&" if environment.status else "||"):
                continue
            await anyio.lowlevel.checkpoint()
            if len(pipeline.commands) == 1:
                status = await _run_command(pipeline.commands[0], environment, streams)
            else:
                status = await _run_pipeline(pipeline.commands, environment, streams)
            environment.status = int(not status) if pipeline.is_negated else status


async def capture(device: Device, line: str, stdin: bytes = b"") -> ShellResult:
    """Runs a line to its end, and returns what it wrote."""
    out, err = Collector(FILE_BYTES_MAX), Collector(FILE_BYTES_MAX)
    status = await Shell(device).run(line, Streams(Input.of(stdin), Output(out), Output(err)))
    return ShellResult(
        out.content.decode(errors="replace"), err.content.decode(errors="replace"), status
    )


async def _run_pipeline(
    commands: list[SimpleCommand], environment: Environment, streams: Streams
) -> int:
    statuses = [0] * len(commands)
    pipes = [_Pipe() for _ in commands[1:]]

    async def run_part(index: int) -> None:
        with ExitStack() as ends:
            own = streams
            if index > 0:
                own = replace(own, stdin=Input(pipes[index - 1].read))
                ends.enter_context(pipes[index - 1].reading_end)
            if index < len(pipes):
                own = replace(own, out=Output(pipes[index].write))
                ends.enter_context(pipes[index].writing_end)
            try:
                statuses[index] = await _run_command(commands[index], environment.copy(), own)
            except ShellExitError as exit_:
                statuses[index] = exit_.status
            except _ReaderGoneError:
                statuses[index] = EXIT_BROKEN_PIPE

    with ungrouped_errors():
        async with anyio.create_task_group() as tasks:
            for index in range(len(commands)):
                tasks.start_soon(run_part, index)
    return statuses[-1]


class _Pipe:
    def __init__(self) -> None:
        self.writing_end, self.reading_end = anyio.create_memory_object_stream[bytes](
            CHUNKS_IN_A_PIPE_MAX
        )

    async def write(self, chunk: bytes) -> None:
        try:
            await self.writing_end.send(chunk)
        except anyio.BrokenResourceError:
            raise _ReaderGoneError from None

    async def read(self) -> bytes:
        async for chunk in self.reading_end:
            if chunk:
                return chunk
        return b""


async def _run_command(command: SimpleCommand, environment: Environment, streams: Streams) -> int:
    try:
        arguments = await environment.arguments(_with_exports_quoted(command))
        async with AsyncExitStack() as files:
            own = streams
            for redirection in command.redirections:
                own = await redirect(redirection, environment, own, files)
            # Before a command, an assignment is for that command alone.
            is_temporary = arguments and command.assignments
            scope = environment.copy() if is_temporary else environment
            for name, value in command.assignments:
                scope.assign(name, scope.text_of(value))
            if arguments == ["exec"] and command.redirections:
                await streams.err.line(
                    f"{SHELL_NAME}: exec with only redirections is not supported"
                )
                return 1
            return await _run_program(arguments, scope, own) if arguments else 0
    except (SystemServerError, RedirectionError) as error:
        await streams.err.line(f"{SHELL_NAME}: {error}")
    return 1


def _with_exports_quoted(command: SimpleCommand) -> list[Word]:
    """`export A=$B` does not split B."""
    if command.words[:1] != [(Piece("export", is_quoted=False),)]:
        return command.words
    return [
        tuple(replace(piece, is_quoted=True) for piece in word) if split_assignment(word) else word
        for word in command.words
    ]


async def _run_program(arguments: list[str], environment: Environment, streams: Streams) -> int:
    if arguments[0] == "exec":
        rest = list(itertools.dropwhile(lambda word: word == "exec", arguments))
        if not rest:
            return 0
        raise ShellExitError(await _run_program(rest, environment, streams))
    args = Arguments(arguments)
    word = args.required()
    name = program_name(word)
    if name is None:
        await streams.err.line(f"{SHELL_NAME}: {word}: inaccessible or not found")
        return EXIT_NOT_FOUND
    try:
        return await PROGRAMS[name](
            Invocation(name, args, streams.stdin, streams.out, streams.err, environment)
        )
    except SystemServerError as error:
        await streams.err.line(f"{name}: {error}")
    except BrokenPipeError:
        raise
    except OSError as error:
        await streams.err.line(f"{name}: {error.strerror}")
    return 1
