"""`cmd SERVICE ...`."""

from systemserver.shell.commands import (
    activity,
    car,
    device_policy,
    jobscheduler,
    lock_settings,
    notification,
    package,
    settings,
    user,
)
from systemserver.shell.commands.dumpsys import list_running_services
from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import EXIT_ERROR, ServiceCommands
from systemserver_services.api.roster import process_serving

EXIT_NO_SERVICE = 20

_MODULES = (
    activity,
    lock_settings,
    package,
    user,
    settings,
    device_policy,
    notification,
    jobscheduler,
    car,
)
COMMANDS_BY_SERVICE: dict[str, ServiceCommands] = {
    each.COMMANDS.service: each.COMMANDS for each in _MODULES
}


async def cmd(call: Invocation) -> int:
    name = call.args.optional()
    if name is None:
        await call.err.line("cmd: No service specified; use -l to list all running services.")
        return EXIT_NO_SERVICE
    if name == "-l":
        await list_running_services(call)
        return 0
    if name in COMMANDS_BY_SERVICE and process_serving(call.device.config, name):
        return await COMMANDS_BY_SERVICE[name].run(call)
    if name in await call.device.services():
        await call.err.line("No shell command implementation.")
        return EXIT_ERROR
    await call.err.line(f"cmd: Can't find service: {name}")
    return EXIT_NO_SERVICE
