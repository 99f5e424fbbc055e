from systemserver.shell.service_commands import ServiceCommands

COMMANDS = ServiceCommands("jobscheduler", "Job scheduler", {})
