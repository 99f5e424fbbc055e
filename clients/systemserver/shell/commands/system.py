"""The commands that ask the supervisor: `getprop`, `service` and `reboot`."""

from systemserver.shell.invocation import Invocation

EXIT_SERVICE_USAGE = 10


async def getprop(call: Invocation) -> int:
    name, default = call.args.optional(), call.args.optional()
    if call.args.rest():
        await call.err.line("usage: getprop [NAME [DEFAULT]]")
        return 1
    properties = await call.device.properties()
    if name is None:
        await call.out.lines(f"[{key}]: [{value}]" for key, value in sorted(properties.items()))
    else:
        await call.out.line(properties.get(name) or default or "")
    return 0


async def service(call: Invocation) -> int:
    match call.args.rest():
        case ["list"]:
            services = await call.device.services()
            lines = [f"Found {len(services)} services:"]
            for index, (name, interface) in enumerate(services.items()):
                lines.append(f"{index}\t{name}: [{interface}]")
            await call.out.lines(lines)
        case ["check", name]:
            verdict = "found" if name in await call.device.services() else "not found"
            await call.out.line(f"Service {name}: {verdict}")
        case _:
            await call.err.lines(["Usage: service list", "       service check SERVICE"])
            return EXIT_SERVICE_USAGE
    return 0


async def reboot(call: Invocation) -> int:
    """Returns once the device has booted again: unlike Android's, this shell outlives it."""
    if call.args.rest():
        await call.err.line("reboot: this device has no other mode to boot into; give no arguments")
        return 1
    await call.device.reboot()
    return 0
