from systemserver.shell.service_commands import ServiceCommands

COMMANDS = ServiceCommands("car_service", "Car service", {})
