"""`cmd user report-system-user-package-whitelist-problems`."""

from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import EXIT_ERROR, Subcommand
from systemserver.shell.values import parse_int
from systemserver_services.package.allowlist import Mode

# -1 is the device's own.
_MODES = range(-1, 32)


async def report_problems(call: Invocation) -> int:
    is_verbose = is_critical_only = False
    mode = -1
    for option in call.args.options():
        if option in ("-v", "--verbose"):
            is_verbose = True
        elif option == "--critical-only":
            is_critical_only = True
        elif option == "--mode":
            mode = parse_int(call.args.required(), _MODES)
        else:
            await call.out.line(f"Invalid option: {option}")
            return EXIT_ERROR
    if mode < 0:
        mode = call.device.config.package_allowlist_mode
    if is_critical_only:
        mode &= ~Mode.LOG.value
    for kind, problems in (await call.device.packages.allowlist_problems(mode=mode)).items():
        if is_critical_only and kind != "errors":
            continue
        if is_verbose:
            await call.out.line(f"{len(problems) or 'No'} {kind}")
        await call.out.lines(f"  {each}" if is_verbose else each for each in problems)
    return 0


SUBCOMMANDS = {
    "report-system-user-package-whitelist-problems": Subcommand(
        report_problems,
        "[-v] [--critical-only] [--mode MODE]",
        "Print what is amiss between the preinstall allowlist and the system packages.",
    ),
}
