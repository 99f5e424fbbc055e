"""`pm`, which is `cmd package`."""

from collections.abc import Collection

from systemserver.device.packages import Package
from systemserver.shell.commands import (
    package_installs,
    package_intents,
    package_states,
    package_users,
)
from systemserver.shell.commands.user import brief_listing
from systemserver.shell.invocation import Command, Invocation
from systemserver.shell.service_commands import EXIT_ERROR, ServiceCommands, Subcommand
from systemserver.shell.values import parse_user
from systemserver_binder.identity import UIDS_PER_USER
from systemserver_services.api import USER_ALL, USER_CURRENT, USER_SYSTEM, UserType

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
    packages = await call.device.packages.list(user=user_id, include_uninstalled="-u" in switches)
    for package in (each for each in packages if substring in each.name):
        if user_ids := _selected_users(package, switches):
            await call.out.line(_package_line(package, user_ids, switches))
    return 0


def _selected_users(package: Package, switches: Collection[str]) -> list[int]:
    """-s keeps only system packages, -3 only the others, -d only disabled ones, -e only enabled."""
    if ("-s" in switches and not package.system) or ("-3" in switches and package.system):
        return []
    user_ids = list(package.user_ids)
    if "-d" in switches:
        user_ids = [each for each in user_ids if each in package.disabled_user_ids]
    if "-e" in switches:
        user_ids = [each for each in user_ids if each not in package.disabled_user_ids]
    return user_ids


def _package_line(package: Package, user_ids: list[int], switches: Collection[str]) -> str:
    line = "package:"
    if "-f" in switches:
        line += f"{package.path}="
    line += package.name
    if "--show-versioncode" in switches:
        line += f" versionCode:{package.version_code}"
    if "-i" in switches:
        line += "  installer=null"
    if "-U" in switches:
        uids = (user_id * UIDS_PER_USER + package.app_id for user_id in user_ids)
        line += f" uid:{','.join(map(str, uids))}"
    return line


async def list_features(call: Invocation) -> int:
    config, users = call.device.config, call.device.users
    features = {
        "android.hardware.type.automotive": config.characteristics == "automotive",
        "android.software.activities_on_secondary_displays": bool(config.displays),
        "android.software.file_based_encryption": True,
        "android.software.managed_users": (await users.types())[UserType.MANAGED].enabled,
        "android.software.secure_lock_screen": True,
    }
    await call.out.lines(f"feature:{name}" for name, is_there in features.items() if is_there)
    return 0


async def path(call: Invocation) -> int:
    user_id = USER_SYSTEM
    for option in call.args.options():
        if option != "--user":
            await call.out.line(f"Error: Unknown option: {option}")
            return EXIT_ERROR
        user_id = await call.user(call.args.required())
    name = call.args.required()
    paths = [
        each.path for each in await call.device.packages.list(user=user_id) if each.name == name
    ]
    await call.out.lines(f"package:{each}" for each in paths)
    return int(not paths)


_LISTINGS: dict[str, Command] = {
    "features": list_features,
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
            "users\nfeatures\n"
            "packages [-f -d -e -s -3 -i -u -U] [--show-versioncode] [--user USER] [TEXT]",
            "List the users, the features, or the packages whose names contain TEXT.",
        ),
        "path": Subcommand(path, "[--user USER] PACKAGE", "Print where a package's APK would be."),
        **package_installs.SUBCOMMANDS,
        **package_states.SUBCOMMANDS,
        **package_intents.SUBCOMMANDS,
        **package_users.SUBCOMMANDS,
    },
)
