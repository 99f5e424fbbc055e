"""What a pty does for an interactive shell: echo, editing a line, Ctrl-C and Ctrl-D."""

import re
from collections import deque
from collections.abc import Callable

from systemserver.shell.streams import Sink, Source
from systemserver.shell.syntax import TEXT_CHARACTERS_MAX
from systemserver_binder.conditions import Conditions

LINES_AHEAD_MAX = 1024
# A line that is cut here is still too long for the shell, which so never runs a part of one.
LINE_BYTES_MAX = 4 * TEXT_CHARACTERS_MAX
CTRL_C, CTRL_D, CTRL_U = b"\x03", b"\x04", b"\x15"
_ERASE = (b"\x7f", b"\b")
_RUB_OUT = b"\b \b"
# The sequence that an arrow sends, a line's end, a run of plain bytes, or one control character.
_KEY = re.compile(rb"\x1b[\[O][0-9;]*[A-Za-z~]|\r\n?|[^\x00-\x08\n-\x1f\x7f]+|.", re.DOTALL)


class Terminal:
    def __init__(self, keys: Source, screen: Sink, interrupt: Callable[[], None]) -> None:
        self._keys = keys
        self._screen = screen
        self._interrupt = interrupt
        self._line = bytearray()
        # An empty line is Ctrl-D.
        self._entered: deque[bytes] = deque()
        self._is_hung_up = False
        self._changed = Conditions()

    async def read(self) -> bytes:
        await self._changed.wait_for(lambda: self._entered or self._is_hung_up)
        line = self._entered.popleft() if self._entered else b""
        self._changed.notify()
        return line

    async def write(self, content: bytes) -> None:
        await self._screen(content.replace(b"\n", b"\r\n"))

    async def take_keys(self) -> None:
        while chunk := await self._keys():
            for key in _KEY.findall(chunk):
                await self._changed.wait_for(lambda: len(self._entered) < LINES_AHEAD_MAX)
                await self._take(key)
        if self._line:
            self._enter()
        self._is_hung_up = True
        self._changed.notify()

    async def _take(self, key: bytes) -> None:
        if key == CTRL_C:
            self._line.clear()
            self._entered.clear()
            await self.write(b"^C\n")
            self._interrupt()
        elif key[:1] in b"\r\n":
            self._line += b"\n"
            await self.write(b"\n")
            self._enter()
        elif key == CTRL_D:
            self._enter()
        elif key in _ERASE or key == CTRL_U:
            typed = self._line.decode(errors="replace")
            kept = "" if key == CTRL_U else typed[:-1]
            self._line[:] = kept.encode()
            await self.write(_RUB_OUT * (len(typed) - len(kept)))
        elif _is_text(key) and len(self._line) <= LINE_BYTES_MAX:
            self._line += key
            await self.write(key)

    def _enter(self) -> None:
        self._entered.append(bytes(self._line))
        self._line.clear()
        self._changed.notify()


def _is_text(key: bytes) -> bool:
    return key[0] >= ord(" ") or key.startswith(b"\t")
