"""`pm`, which is `cmd package`."""

from collections.abc import Collection

from systemserver.device.packages import Package
from systemserver.shell.commands import package_intents, package_users
from systemserver.shell.commands.user import brief_listing
from systemserver.shell.invocation import Command, Invocation
from systemserver.shell.service_commands import EXIT_ERROR, ServiceCommands, Subcommand
from systemserver.shell.values import LONG, parse_int, parse_user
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
    paths = [each.path for each in await call.device.packages.list(user_id) if each.name == name]
    await call.out.lines(f"package:{each}" for each in paths)
    return int(not paths)


async def install(call: Invocation) -> int:
    """`adb install` sends the whole APK before it reads the answer, so that is taken first."""
    words = call.args.rest()
    left = parse_int(words[words.index("-S") + 1], LONG) if "-S" in words[:-1] else 0
    while left > 0 and (chunk := await call.stdin.read(left)):
        left -= len(chunk)
    return await refuse_install(call)


async def refuse_install(call: Invocation) -> int:
    await call.out.line(
        "Failure [INSTALL_FAILED_INVALID_APK: systemserver runs no APKs, so it installs none]"
    )
    return 1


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
        "install": Subcommand(install, "FILE", "Refused: this device runs no APK."),
        "install-create": Subcommand(refuse_install, "", "Refused likewise."),
        **package_intents.SUBCOMMANDS,
        **package_users.SUBCOMMANDS,
    },
)
