"""`pm`, which is `cmd package`."""

from collections.abc import Collection

from systemserver.device.packages import Package
from systemserver.shell.commands import package_users
from systemserver.shell.commands.user import brief_listing
from systemserver.shell.invocation import Command, Invocation
from systemserver.shell.service_commands import EXIT_ERROR, ServiceCommands, Subcommand
from systemserver.shell.values import parse_user
from systemserver_binder.identity import UIDS_PER_USER
from systemserver_services.api import USER_ALL, USER_CURRENT

_PACKAGE_SWITCHES = ("-f", "-d", "-e", "-s", "-3", "-i", "-u", "-U", "--show-versioncode")


async def list_things(call: Invocation) -> int:
    kind = call.args.optional()
    if kind is None:
        await call.out.line("Error: didn't specify type of data to list")
        return EXIT_ERROR
    if kind not in _LISTINGS:
        await call.out.line(f"Error: unknown list type '{kind}'")
        return EXIT_ERROR
    return await _LISTINGS[kind](call)


async def list_users(call: Invocation) -> int:
    await call.out.lines(await brief_listing(call.device, await call.device.users.list()))
    return 0


async def list_packages(call: Invocation) -> int:
    user_id = USER_ALL
    switches = set()
    for option in call.args.options():
        if option == "--user":
            user_id = parse_user(call.args.required())
        elif option in _PACKAGE_SWITCHES:
            switches.add(option)
        else:
            await call.out.line(f"Error: Unknown option: {option}")
            return EXIT_ERROR
    substring = call.args.optional() or ""
    if user_id == USER_CURRENT:
        user_id = await call.device.activity.current_user()
    packages = await call.device.packages.list(user_id)
    # Every package is an enabled part of the system image: none is disabled or third-party.
    if "-d" in switches or "-3" in switches:
        return 0
    # Such a package's version is the platform's.
    version_code = (await call.device.properties())["ro.build.version.sdk"]
    matching = [package for package in packages if substring in package.name]
    await call.out.lines(_package_line(package, switches, version_code) for package in matching)
    return 0


def _package_line(package: Package, switches: Collection[str], version_code: str) -> str:
    line = "package:"
    if "-f" in switches:
        line += f"{package.path}="
    line += package.name
    if "--show-versioncode" in switches:
        line += f" versionCode:{version_code}"
    if "-i" in switches:
        line += "  installer=null"
    if "-U" in switches:
        uids = (user_id * UIDS_PER_USER + package.app_id for user_id in package.user_ids)
        line += f" uid:{','.join(map(str, uids))}"
    return line


_LISTINGS: dict[str, Command] = {
    "users": list_users,
    "package": list_packages,
    "packages": list_packages,
}

COMMANDS = ServiceCommands(
    "package",
    "Package manager",
    {
        "list": Subcommand(
            list_things,
            "users\npackages [-f -d -e -s -3 -i -u -U] [--show-versioncode] [--user USER] [TEXT]",
            "List the users, or the packages whose names contain TEXT.",
        ),
        **package_users.SUBCOMMANDS,
    },
)
