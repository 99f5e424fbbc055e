"""What a shell remembers from one command to the next, and how that turns words into arguments."""

import copy
import fnmatch
import glob
import re
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Self

from systemserver.device.device import Device
from systemserver.shell.syntax import Word
from systemserver_binder.errors import IllegalArgumentError
from systemserver_services.api import paths
from systemserver_services.api.file_server import PATH_BYTES_MAX

Reboot = Callable[[], Awaitable[None]]

CHARACTERS_MAX = 1024 * 1024
_BLANKS = re.compile(r"[ \t\n]+")
_WILDCARD = re.compile(r"[*?]|\[.+\]", re.DOTALL)
_INITIAL_VARIABLES = {
    "ANDROID_DATA": "/data",
    "ANDROID_ROOT": "/system",
    "EXTERNAL_STORAGE": "/sdcard",
    "HOME": "/",
    "PATH": "/system/bin",
    "PWD": "/",
    "SHELL": "/system/bin/sh",
    "TMPDIR": paths.SHELL_DIRECTORY,
}


class Environment:
    def __init__(self, device: Device, reboot: Reboot | None = None) -> None:
        self.device = device
        self.reboot = reboot or device.reboot
        self.variables = dict(_INITIAL_VARIABLES)
        self.directory = "/"
        self.status = 0

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.variables = dict(self.variables)
        return twin

    def assign(self, name: str, value: str) -> None:
        others = (len(k) + len(v) for k, v in self.variables.items() if k != name)
        _require_room(sum(others) + len(name) + len(value))
        self.variables[name] = value

    def path(self, word: str) -> str:
        return word if word.startswith("/") or not word else f"{self.directory}/{word}"

    def text_of(self, word: Word) -> str:
        """As one string, with no splitting and no wildcards."""
        texts = [self._value(piece.text) if piece.is_variable else piece.text for piece in word]
        _require_room(sum(map(len, texts)))
        return "".join(texts)

    async def arguments(self, words: list[Word]) -> list[str]:
        arguments: list[str] = []
        characters = 0
        for word in words:
            characters += len(self.text_of(word))
            _require_room(characters)
            for text, pattern in self._fields(word):
                matches = await self._matches(pattern) if pattern else []
                characters += sum(map(len, matches))
                arguments += matches or [text]
        return arguments

    def _value(self, name: str) -> str:
        special = {"?": str(self.status), "#": "0", "0": "/system/bin/sh", "$": "1"}
        return special.get(name) or self.variables.get(name, "")

    def _fields(self, word: Word) -> list[tuple[str, str | None]]:
        """Each with its pattern, if it has an unquoted wildcard."""
        fields: list[list[tuple[str, bool]]] = [[]]
        for piece in word:
            text = self._value(piece.text) if piece.is_variable else piece.text
            parts = _BLANKS.split(text) if piece.is_variable and not piece.is_quoted else [text]
            for index, part in enumerate(parts):
                if index:
                    fields.append([])
                if part or piece.is_quoted:
                    fields[-1].append((part, piece.is_quoted))
        return [_field(parts) for parts in fields if parts]

    async def _matches(self, pattern: str) -> list[str]:
        found = ["/" if pattern.startswith("/") else ""]
        for part in filter(None, pattern.split("/")):
            found = [f"{each}{name}/" for each in found for name in await self._names(each, part)]
            _require_room(sum(map(len, found)))
        if pattern.endswith("/"):
            return [each for each in found if await self._is_directory(each)]
        return [each[:-1] for each in found]

    async def _is_directory(self, name: str) -> bool:
        with suppress(OSError):
            return (await self.device.files.stat(self.path(name))).is_directory
        return False

    async def _names(self, directory: str, pattern: str) -> list[str]:
        files, path = self.device.files, self.path(directory or ".")
        # As in any shell, what cannot be listed matches nothing.
        with suppress(OSError):
            if not _WILDCARD.search(pattern):
                await files.stat(f"{path}/{pattern}")
                return [pattern]
            names = [entry.name for entry in await files.list(path)]
            shown = (name for name in names if pattern[0] == "." or name[0] != ".")
            return [name for name in shown if fnmatch.fnmatchcase(name, pattern)]
        return []


def _field(parts: list[tuple[str, bool]]) -> tuple[str, str | None]:
    text = "".join(part for part, _ in parts)
    unquoted = "".join("x" if is_quoted else part for part, is_quoted in parts)
    if len(text) > PATH_BYTES_MAX or not _WILDCARD.search(unquoted):
        return text, None
    return text, "".join(glob.escape(part) if is_quoted else part for part, is_quoted in parts)


def _require_room(characters: int) -> None:
    if characters > CHARACTERS_MAX:
        raise IllegalArgumentError("Argument list too long")
