"""`settings`, which is `cmd settings`."""

import functools
from collections.abc import Awaitable, Callable
from dataclasses import replace
from typing import get_args

from systemserver.shell.arguments import Arguments
from systemserver.shell.invocation import Command, Invocation
from systemserver.shell.service_commands import EXIT_ERROR, ServiceCommands, Subcommand
from systemserver_binder.errors import IllegalArgumentError
from systemserver_services.api.managers.settings import Namespace

_NAMESPACES: tuple[Namespace, ...] = get_args(Namespace)


def _command(
    action: Callable[[Invocation, Namespace, int, list[str]], Awaitable[None]],
    least: int,
    most: int,
) -> Command:
    """`least` and `most` count the words after the namespace."""

    @functools.wraps(action)
    async def run(call: Invocation) -> int:
        user, words = "current", call.args.rest()
        while words[:1] == ["--user"] and len(words) > 1:
            _, user, *words = words
        if not words:
            return await _refuse(call, "Bad arguments")
        namespace = next((each for each in _NAMESPACES if each == words[0].lower()), None)
        if namespace is None:
            return await _refuse(call, f"Invalid namespace '{words[0]}'")
        if not least <= (count := len(words) - 1) <= most:
            return await _refuse(call, "Too many arguments" if count > most else "Bad arguments")
        user_id = await call.user(user)
        try:
            await call.device.users.get(user_id)
        except IllegalArgumentError:
            return await _refuse(call, f"Invalid user: {user_id}")
        await action(call, namespace, user_id, words[1:])
        return 0

    return run


async def _refuse(call: Invocation, reason: str) -> int:
    await call.err.line(reason)
    return EXIT_ERROR


async def get(call: Invocation, namespace: Namespace, user_id: int, words: list[str]) -> None:
    value = await call.device.settings.get(namespace, words[0], user=user_id)
    await call.out.line("null" if value is None else value)


async def put(call: Invocation, namespace: Namespace, user_id: int, words: list[str]) -> None:
    await call.device.settings.put(namespace, words[0], words[1], user=user_id)


async def delete(call: Invocation, namespace: Namespace, user_id: int, words: list[str]) -> None:
    was_there = await call.device.settings.delete(namespace, words[0], user=user_id)
    await call.out.line(f"Deleted {int(was_there)} rows")


async def list_(call: Invocation, namespace: Namespace, user_id: int, words: list[str]) -> None:
    found = await call.device.settings.list(namespace, user=user_id)
    await call.out.lines(sorted(f"{key}={value}" for key, value in found.items()))


class _SettingsCommands(ServiceCommands):
    async def run(self, call: Invocation) -> int:
        """Unlike other services' commands, it takes `--user` before the verb too."""
        words = call.args.rest()
        if words[:1] == ["--user"]:
            if len(words) < 3:
                return await _refuse(call, "Bad arguments")
            option, user, verb, *rest = words
            words = [verb, option, user, *rest]
        if words and words[0].lower() not in (*self.subcommands, "help", "-h"):
            return await _refuse(call, f"Invalid command: {words[0]}")
        words[:1] = [verb.lower() for verb in words[:1]]
        return await super().run(replace(call, args=Arguments(words)))


_TABLE = "[--user USER] system|secure|global"

COMMANDS = _SettingsCommands(
    "settings",
    "Settings provider",
    {
        "get": Subcommand(_command(get, 1, 1), f"{_TABLE} KEY", "Print a value, or null."),
        "put": Subcommand(_command(put, 2, 2), f"{_TABLE} KEY VALUE", "Change a value."),
        "delete": Subcommand(_command(delete, 1, 1), f"{_TABLE} KEY", "Delete a setting."),
        "list": Subcommand(_command(list_, 0, 0), _TABLE, "Print every setting."),
    },
)
