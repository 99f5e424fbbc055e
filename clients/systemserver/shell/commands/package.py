"""`pm`, which is `cmd package`."""

from collections.abc import Collection

from systemserver.device.packages import Package
from systemserver.shell.commands.user import brief_listing
from systemserver.shell.invocation import Command, Invocation
from systemserver.shell.service_commands import EXIT_ERROR, ServiceCommands, Subcommand, java_text
from systemserver.shell.values import parse_user
from systemserver_binder.errors import ServiceSpecificError
from systemserver_binder.identity import UIDS_PER_USER
from systemserver_services.api import USER_ALL, USER_CURRENT, UserFlag, UserType

_TYPE_BY_OPTION = {
    "--managed": "android.os.usertype.profile.MANAGED",
    "--restricted": "android.os.usertype.full.RESTRICTED",
    "--guest": UserType.GUEST,
    "--demo": "android.os.usertype.full.DEMO",
}
_UNSUPPORTED_CREATE_OPTIONS = ("--profileOf", "--ephemeral", "--pre-create-only")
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


async def create_user(call: Invocation) -> int:
    user_type: str | None = None
    flags = 0
    for option in call.args.options():
        if option == "--for-testing":
            flags |= UserFlag.FOR_TESTING
        elif option == "--user-type" or option in _TYPE_BY_OPTION:
            asked = _TYPE_BY_OPTION.get(option) or call.args.required()
            if user_type not in (None, asked):
                message = f"more than one user type was specified ({user_type} and {asked})"
                return await _fail(call, message)
            user_type = asked
        elif option in _UNSUPPORTED_CREATE_OPTIONS:
            return await _fail(call, f"{option} is not supported on this device")
        else:
            return await _fail(call, f"unknown option {option}")
    name = call.args.optional()
    if name is None:
        return await _fail(call, "no user name specified.")
    try:
        user = await call.device.users.create(
            name, type=user_type or UserType.SECONDARY, flags=flags
        )
    except ServiceSpecificError as refusal:
        await call.err.line(f"Error: {java_text(refusal)}")
        return await _fail(call, "couldn't create User.")
    await call.out.line(f"Success: created user id {user.id}")
    return 0


async def remove_user(call: Invocation) -> int:
    wait = False
    for option in call.args.options():
        if option in ("-w", "--wait"):
            wait = True
        elif option == "--set-ephemeral-if-in-use":
            return await _fail(call, f"{option} is not supported on this device")
        else:
            await call.err.line(f"Error: unknown option: {option}")
            return EXIT_ERROR
    word = call.args.optional()
    if word is None:
        return await _fail(call, "no user id specified.")
    user_id = parse_user(word)
    try:
        await call.device.users.remove(user_id, wait=wait)
    except ServiceSpecificError:
        return await _fail(call, f"couldn't remove user id {user_id}")
    await call.out.line("Success: removed user")
    return 0


async def get_max_users(call: Invocation) -> int:
    await call.out.line(f"Maximum supported users: {call.device.config.max_users}")
    return 0


async def get_max_running_users(call: Invocation) -> int:
    await call.out.line(f"Maximum supported running users: {call.device.config.max_running_users}")
    return 0


async def _fail(call: Invocation, message: str) -> int:
    await call.err.line(f"Error: {message}")
    return 1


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
        "create-user": Subcommand(
            create_user,
            "[--guest | --user-type TYPE] [--for-testing] NAME",
            "Create a user, and print its id.",
        ),
        "remove-user": Subcommand(
            remove_user, "[-w | --wait] USER_ID", "Remove a user; -w waits until it is gone."
        ),
        "get-max-users": Subcommand(get_max_users, "", "Print how many users may exist."),
        "get-max-running-users": Subcommand(
            get_max_running_users, "", "Print how many users may run at once."
        ),
    },
)
