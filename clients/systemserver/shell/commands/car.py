"""`cmd car_service`."""

from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import EXIT_ERROR, ServiceCommands, Subcommand

_MODES = "on|off|query|reboot"


async def garage_mode(call: Invocation) -> int:
    car = call.device.car
    match call.args.required():
        case "on":
            await car.enter_garage_mode(wait=False)
            await call.out.line("Garage mode: true")
        case "off":
            await car.cancel_garage_mode()
            await call.out.line("Garage mode: false")
        case "query":
            await call.out.lines((await call.device.dump("car")).splitlines())
        case "reboot":
            await car.enter_garage_mode(then_reboot=True, wait=False)
            await call.out.line("Entering Garage Mode. Will reboot when it completes.")
        case other:
            await call.out.line(f"Unknown value: {other}. Valid argument: {_MODES}")
            return EXIT_ERROR
    return 0


COMMANDS = ServiceCommands(
    "car_service",
    "Car service",
    {"garage-mode": Subcommand(garage_mode, _MODES, "Enter, cancel or show Garage Mode.")},
)
