"""The programs that a command line may name. No program of the host's is ever run."""

from systemserver.shell.commands import (
    activity,
    builtins,
    cmd,
    conditions,
    device_policy,
    dumpsys,
    files,
    grep,
    lock_settings,
    package,
    settings,
    system,
    text,
    volumes,
)
from systemserver.shell.invocation import Command, Invocation
from systemserver.shell.logcat.command import logcat
from systemserver_binder.errors import IllegalArgumentError

BIN = "/system/bin/"


async def command(call: Invocation) -> int:
    if call.args.optional() != "-v":
        raise IllegalArgumentError("only `command -v NAME` is supported")
    return await which(call)


async def which(call: Invocation) -> int:
    names = [program_name(word) for word in call.args.rest()]
    await call.out.lines(name if name in _BUILT_IN else BIN + name for name in names if name)
    return int(None in names)


_BUILT_IN: dict[str, Command] = {
    ":": builtins.true,
    "[": conditions.bracket,
    "cd": builtins.cd,
    "command": command,
    "exit": builtins.exit_,
    "export": builtins.export,
    "unset": builtins.unset,
}
PROGRAMS: dict[str, Command] = _BUILT_IN | {
    "am": activity.COMMANDS.run,
    "cat": text.cat,
    "cmd": cmd.cmd,
    "dpm": device_policy.COMMANDS.run,
    "dumpsys": dumpsys.dumpsys,
    "echo": text.echo,
    "false": builtins.false,
    "getprop": system.getprop,
    "grep": grep.grep,
    "head": text.head,
    "id": system.id_,
    "locksettings": lock_settings.COMMANDS.run,
    "logcat": logcat,
    "ls": files.ls,
    "mkdir": files.mkdir,
    "pm": package.COMMANDS.run,
    "ps": system.ps,
    "pwd": builtins.pwd,
    "reboot": system.reboot,
    "rm": files.rm,
    "service": system.service,
    "setprop": system.setprop,
    "settings": settings.COMMANDS.run,
    "sleep": system.sleep,
    "sm": volumes.sm,
    "tail": text.tail,
    "test": conditions.test,
    "touch": files.touch,
    "true": builtins.true,
    "wc": text.wc,
    "which": which,
}


def program_name(word: str) -> str | None:
    name = word.removeprefix(BIN)
    return name if name in PROGRAMS and (name == word or name not in _BUILT_IN) else None
