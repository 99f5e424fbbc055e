"""The programs that a command line may name."""

from systemserver.shell.commands import activity, cmd, dumpsys, lock_settings, package, system
from systemserver.shell.invocation import Command
from systemserver.shell.logcat.command import logcat

PROGRAMS: dict[str, Command] = {
    "am": activity.COMMANDS.run,
    "cmd": cmd.cmd,
    "dumpsys": dumpsys.dumpsys,
    "getprop": system.getprop,
    "locksettings": lock_settings.COMMANDS.run,
    "logcat": logcat,
    "pm": package.COMMANDS.run,
    "reboot": system.reboot,
    "service": system.service,
}
