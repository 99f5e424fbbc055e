"""`cmd SERVICE ...`."""

from systemserver.shell.commands import activity, lock_settings, package, user
from systemserver.shell.commands.dumpsys import list_running_services
from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import EXIT_ERROR

EXIT_NO_SERVICE = 20

COMMANDS_BY_SERVICE = {
    commands.service: commands
    for commands in (activity.COMMANDS, lock_settings.COMMANDS, package.COMMANDS, user.COMMANDS)
}


async def cmd(call: Invocation) -> int:
    name = call.args.optional()
    if name is None:
        await call.err.line("cmd: No service specified; use -l to list all running services.")
        return EXIT_NO_SERVICE
    if name == "-l":
        await list_running_services(call)
        return 0
    if name in COMMANDS_BY_SERVICE:
        return await COMMANDS_BY_SERVICE[name].run(call)
    if name in await call.device.services():
        await call.err.line("No shell command implementation.")
        return EXIT_ERROR
    await call.err.line(f"cmd: Can't find service: {name}")
    return EXIT_NO_SERVICE
