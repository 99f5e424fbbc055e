"""What a command is given."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from systemserver.device.device import Device
from systemserver.shell.arguments import Arguments
from systemserver.shell.environment import Environment
from systemserver.shell.streams import Input, Output
from systemserver.shell.values import parse_user
from systemserver_services.api import USER_CURRENT


class ShellExitError(Exception):
    """Ends the shell, or its part of a pipeline."""

    def __init__(self, status: int) -> None:
        self.status = status


@dataclass(frozen=True)
class Invocation:
    name: str
    # The words that named the command have been read already.
    args: Arguments
    stdin: Input
    out: Output
    err: Output
    environment: Environment

    @property
    def device(self) -> Device:
        return self.environment.device

    async def user(self, word: str) -> int:
        """What `--user` takes, with `current` looked up."""
        user_id = parse_user(word)
        return await self.device.activity.current_user() if user_id == USER_CURRENT else user_id

    async def user_option(self) -> int:
        """For a command whose only option is `--user`, which is user 0 unless it is given."""
        return await self.user(self.args.known_options(valued=["--user"]).get("--user", "0"))

    async def open(self, word: str) -> Input:
        if word == "-":
            return self.stdin
        return Input.of(await self.device.files.read(self.environment.path(word)))

    async def complain(self, word: str, error: OSError) -> None:
        await self.err.line(f"{self.name}: {word}: {error.strerror}")


Command = Callable[[Invocation], Awaitable[int]]
