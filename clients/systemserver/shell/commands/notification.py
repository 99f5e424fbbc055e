from systemserver.shell.service_commands import ServiceCommands

COMMANDS = ServiceCommands("notification", "NotificationManager", {})
