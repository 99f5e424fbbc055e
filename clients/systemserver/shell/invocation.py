"""What a command is given."""

from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass

from systemserver.device.device import Device
from systemserver.shell.arguments import Arguments
from systemserver.shell.values import parse_user
from systemserver_services.api import USER_CURRENT

Sink = Callable[[bytes], Awaitable[None]]


class Output:
    def __init__(self, sink: Sink) -> None:
        self._sink = sink

    async def write(self, text: str) -> None:
        if text:
            await self._sink(text.encode())

    async def line(self, text: str) -> None:
        await self.write(f"{text}\n")

    async def lines(self, texts: Iterable[str]) -> None:
        await self.write("".join(f"{text}\n" for text in texts))


@dataclass(frozen=True)
class Invocation:
    # The words that named the command have been read already.
    args: Arguments
    out: Output
    err: Output
    device: Device

    async def user(self, word: str) -> int:
        """What `--user` takes, with `current` looked up."""
        user_id = parse_user(word)
        return await self.device.activity.current_user() if user_id == USER_CURRENT else user_id


Command = Callable[[Invocation], Awaitable[int]]
