"""The subcommands of `pm` that install and uninstall."""

import posixpath

from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import EXIT_ERROR, Subcommand
from systemserver.shell.streams import Input
from systemserver.shell.values import LONG, parse_int
from systemserver_binder.errors import ServiceSpecificError
from systemserver_services.api import USER_ALL
from systemserver_services.api.formats.text_files import TextError
from systemserver_services.package.manifest import FILE_NAME, MANIFEST_BYTES_MAX, decode_manifest
from systemserver_services.package.refusals import CODES

_NO_APKS = (
    f"INSTALL_FAILED_INVALID_APK: systemserver runs no APKs; install the app's text {FILE_NAME}"
)
# They ask for what happens anyway: to replace, to downgrade, to take a test build.
_IGNORED_SWITCHES = ("-r", "-d", "-t", "-f", "--wait", "--full", "--bypass-low-target-sdk-block")


async def install(call: Invocation) -> int:
    user_id, size, grants_all, unknown = USER_ALL, 0, False, None
    for option in call.args.options():
        if option == "--user":
            user_id = await call.user(call.args.required())
        elif option == "-S":
            size = parse_int(call.args.required(), LONG)
        elif option == "-g":
            grants_all = True
        elif option == "-":
            break
        elif option not in _IGNORED_SWITCHES:
            unknown = option
    word = call.args.optional() or "-"
    try:
        # `adb install` sends the whole file before it reads the answer, so that is taken first.
        content = await _read_beginning(await call.open(word), size if word == "-" else 0)
    except OSError as error:
        await call.err.line(f"Error: Unable to open file: {word}: {error.strerror}")
        return EXIT_ERROR
    if unknown is not None:
        await call.out.line(f"Error: Unknown option: {unknown}")
        return EXIT_ERROR
    try:
        text = decode_manifest(content)
    except TextError as error:
        return await _fail(call, f"{_NO_APKS} ({error})")
    if not text.lstrip().startswith("<"):
        return await _fail(call, _NO_APKS)
    folder = posixpath.basename(posixpath.dirname(call.environment.path(word)))
    try:
        await call.device.packages.install(
            text, user=user_id, name=folder, grant_permissions=grants_all
        )
    except ServiceSpecificError as refusal:
        return await _fail(call, str(refusal))
    await call.out.line("Success")
    return 0


async def _read_beginning(source: Input, size: int) -> bytes:
    """Reads `size` bytes, or with 0 to the end, and keeps just more than a manifest may have."""
    kept = bytearray()
    left = size if size > 0 else MANIFEST_BYTES_MAX + 1
    while left > 0 and (chunk := await source.read(left)):
        left -= len(chunk)
        kept += chunk[: MANIFEST_BYTES_MAX + 1 - len(kept)]
    return bytes(kept)


async def refuse_split_install(call: Invocation) -> int:
    return await _fail(call, _NO_APKS)


async def install_existing(call: Invocation) -> int:
    user_word, waits = "current", False
    for option in call.args.options():
        if option == "--user":
            user_word = call.args.required()
        elif option == "--wait":
            waits = True
        elif option != "--full":
            await call.out.line(f"Error: Unknown option: {option}")
            return 1
    name = call.args.optional()
    if name is None:
        await call.out.line("Error: package name not specified")
        return 1
    user_id = await call.user(user_word)
    if waits:
        await call.out.line(f"Installing package {name} for user: {user_id}")
    try:
        await call.device.packages.install_existing(name, user=user_id)
    except ServiceSpecificError as refusal:
        if refusal.code != CODES["INSTALL_FAILED_INVALID_URI"]:
            return await _fail(call, str(refusal))
        exception = "android.content.pm.PackageManager$NameNotFoundException"
        await call.out.line(f"{exception}: Package {name} doesn't exist")
        return 1
    done = f"Package {name} installed for user: {user_id}"
    await call.out.line("Received intent for package install" if waits else done)
    return 0


async def uninstall(call: Invocation) -> int:
    user_id, keep_data = USER_ALL, False
    for option in call.args.options():
        if option == "--user":
            user_id = await call.user(call.args.required())
        elif option == "-k":
            keep_data = True
        else:
            await call.out.line(f"Error: Unknown option: {option}")
            return 1
    name = call.args.optional()
    if name is None:
        await call.out.line("Error: package name not specified")
        return 1
    if user_id != USER_ALL:
        if all(user.id != user_id for user in await call.device.users.list()):
            return await _fail(call, f"user {user_id} doesn't exist")
        if all(each.name != name for each in await call.device.packages.list(user=user_id)):
            return await _fail(call, f"not installed for {user_id}")
    try:
        await call.device.packages.uninstall(name, user=user_id, keep_data=keep_data)
    except ServiceSpecificError as refusal:
        # Scripts match Android's line, which has no reason.
        result, _, reason = str(refusal).partition(": ")
        await call.err.line(reason)
        return await _fail(call, result)
    await call.out.line("Success")
    return 0


async def _fail(call: Invocation, why: str) -> int:
    await call.out.line(f"Failure [{why}]")
    return 1


SUBCOMMANDS = {
    "install": Subcommand(
        install,
        "[-g] [--user USER] FILE\n[-g] [--user USER] -S BYTES",
        f"Install an app from its text {FILE_NAME}. -g grants its runtime permissions.",
    ),
    "install-create": Subcommand(refuse_split_install, "", "Refused: this device runs no APK."),
    "install-existing": Subcommand(
        install_existing, "[--user USER] [--wait] PACKAGE", "Give a user an app of the device's."
    ),
    "uninstall": Subcommand(
        uninstall, "[-k] [--user USER] PACKAGE", "Uninstall an app. -k keeps its data."
    ),
}
