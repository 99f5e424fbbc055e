"""`dumpsys`."""

from collections.abc import Sequence

import anyio

from systemserver.shell.invocation import Invocation
from systemserver.shell.values import INT, parse_int
from systemserver_binder.errors import DeadObjectError, IllegalArgumentError, SecurityError
from systemserver_services.api.roster import process_serving

DEFAULT_TIMEOUT_S = 10
USAGE = "usage: dumpsys [-t SECONDS] [-l | SERVICE [ARGS]]"


async def dumpsys(call: Invocation) -> int:
    timeout_s = DEFAULT_TIMEOUT_S
    for option in call.args.options():
        if option == "-l":
            await list_running_services(call)
            return 0
        if option in ("-h", "--help"):
            await call.out.line(USAGE)
            return 0
        if option != "-t":
            raise IllegalArgumentError(f"unknown option {option}; {USAGE}")
        timeout_s = parse_int(call.args.required(), range(1, INT.stop))
    name = call.args.optional()
    if name is None:
        for each in await list_running_services(call):
            await call.out.lines(["-" * 79, f"DUMP OF SERVICE {each}:"])
            await _dump(call, each, [], timeout_s)
    elif process_serving(call.device.config, name):
        await _dump(call, name, call.args.rest(), timeout_s)
    else:
        await call.err.line(f"Can't find service: {name}")
    return 0


async def list_running_services(call: Invocation) -> list[str]:
    """Prints their names, and returns them."""
    names = list(await call.device.services())
    await call.out.lines(["Currently running services:", *(f"  {name}" for name in names)])
    return names


async def _dump(call: Invocation, name: str, args: Sequence[str], timeout_s: int) -> None:
    """Reports a failure and returns, so that one stuck service does not hide the others."""
    try:
        with anyio.fail_after(timeout_s):
            text = await call.device.dump(name, *args)
    except TimeoutError:
        await call.out.write(
            f"\n*** SERVICE '{name}' DUMP TIMEOUT ({timeout_s * 1000}ms) EXPIRED ***\n\n"
        )
    except SecurityError as denial:
        await call.out.line(str(denial))
    except DeadObjectError:
        await call.err.line(f"Error with service '{name}' while dumping: DEAD_OBJECT")
    else:
        await call.out.write(text)
