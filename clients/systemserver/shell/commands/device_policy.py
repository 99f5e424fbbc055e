from systemserver.shell.service_commands import ServiceCommands

COMMANDS = ServiceCommands("device_policy", "DevicePolicyManager", {})
