"""The subcommands of `pm` that are about users."""

from collections.abc import Iterator
from contextlib import contextmanager

from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import EXIT_ERROR, Subcommand, java_text
from systemserver.shell.values import java_boolean, parse_user
from systemserver_binder.errors import IllegalArgumentError, SecurityError, ServiceSpecificError
from systemserver_services.api import USER_SYSTEM, UserFlag, UserType
from systemserver_services.api.users import RemoveResult

_TYPE_BY_OPTION = {
    "--managed": UserType.MANAGED,
    "--restricted": UserType.RESTRICTED,
    "--guest": UserType.GUEST,
    "--demo": UserType.DEMO,
}
_FLAG_BY_OPTION = {"--ephemeral": UserFlag.EPHEMERAL, "--for-testing": UserFlag.FOR_TESTING}
_REMOVAL_SUCCESSES = {
    RemoveResult.REMOVED: "removed",
    RemoveResult.DEFERRED: "set as ephemeral",
    RemoveResult.ALREADY_BEING_REMOVED: "is already being removed",
}


async def create_user(call: Invocation) -> int:
    user_type: str | None = None
    parent_id: int | None = None
    flags, pre_creates = 0, False
    for option in call.args.options():
        if option in _FLAG_BY_OPTION:
            flags |= _FLAG_BY_OPTION[option]
        elif option == "--profileOf":
            parent_id = await call.user(call.args.required())
        elif option == "--pre-create-only":
            pre_creates = True
        elif option == "--user-type" or option in _TYPE_BY_OPTION:
            asked = _TYPE_BY_OPTION.get(option) or call.args.required()
            if user_type not in (None, asked):
                message = f"more than one user type was specified ({user_type} and {asked})"
                return await _fail(call, message)
            user_type = asked
        else:
            return await _fail(call, f"unknown option {option}")
    name, users = call.args.optional(), call.device.users
    user_type = user_type or UserType.SECONDARY
    if name is None and not pre_creates:
        return await _fail(call, "no user name specified.")
    if name is not None and pre_creates:
        await call.err.line("Warning: name is ignored for pre-created users")
    try:
        if pre_creates:
            user = await users.pre_create(user_type)
        else:
            user = await users.create(name, type=user_type, flags=flags, parent=parent_id)
    except ServiceSpecificError as refusal:
        return await report_refused_creation(call, refusal)
    await call.out.line(f"Success: created user id {user.id}")
    return 0


async def report_refused_creation(call: Invocation, refusal: ServiceSpecificError) -> int:
    await call.err.line(f"Error: {java_text(refusal)}")
    return await _fail(call, "couldn't create User.")


async def remove_user(call: Invocation) -> int:
    wait = may_defer = False
    for option in call.args.options():
        if option in ("-w", "--wait"):
            wait = True
        elif option == "--set-ephemeral-if-in-use":
            may_defer = True
        else:
            await call.err.line(f"Error: unknown option: {option}")
            return EXIT_ERROR
    word = call.args.optional()
    if word is None:
        return await _fail(call, "no user id specified.")
    user_id = parse_user(word)
    if may_defer:
        return await _remove_when_possible(call, user_id, wait)
    try:
        await call.device.users.remove(user_id, wait=wait)
    except ServiceSpecificError:
        return await _fail(call, f"couldn't remove user id {user_id}")
    await call.out.line("Success: removed user")
    return 0


async def rename_user(call: Invocation) -> int:
    word = call.args.optional()
    if word is None:
        return await _fail(call, "no user id specified.")
    user_id = await call.user(word)
    with _worded_as_user_manager("rename users"):
        await call.device.users.rename(user_id, call.args.optional())
    return 0


async def set_user_restriction(call: Invocation) -> int:
    user_id = await call.user_option()
    key, value = call.args.optional(), call.args.optional()
    if key is None or value not in ("0", "1"):
        return await _fail(call, "valid value not specified")
    try:
        with _worded_as_user_manager("setUserRestriction"):
            await call.device.restrictions.set(user_id, key, value == "1")
    except IllegalArgumentError as refusal:
        # Android succeeds in silence, so scripts go on. Whoever made a typo still learns of it.
        await call.err.line(f"Warning: nothing was changed: {refusal}")
    return 0


async def get_user_restriction(call: Invocation) -> int:
    user_id, wants_all = USER_SYSTEM, False
    for option in call.args.options():
        if option == "--user":
            user_id = await call.user(call.args.required())
        elif option == "--all":
            wants_all = True
        else:
            raise IllegalArgumentError(f"Unknown option {option}")
    key = call.args.optional()
    if key is None and not wants_all:
        raise IllegalArgumentError("No restriction key specified")
    in_force = await call.device.restrictions.get(user_id)
    if wants_all:
        entries = ", ".join(f"{each}=true" for each in sorted(in_force))
        await call.out.lines(["All restrictions:", f"Bundle[{{{entries}}}]"])
    else:
        await call.out.line(java_boolean(key in in_force))
    return 0


async def get_max_users(call: Invocation) -> int:
    await call.out.line(f"Maximum supported users: {await call.device.users.max_users()}")
    return 0


async def get_max_running_users(call: Invocation) -> int:
    await call.out.line(f"Maximum supported running users: {call.device.config.max_running_users}")
    return 0


async def supports_multiple_users(call: Invocation) -> int:
    is_supported = await call.device.users.max_users() > 1
    await call.out.line(f"Is multiuser supported: {java_boolean(is_supported)}")
    return 0


async def _remove_when_possible(call: Invocation, user_id: int, wait: bool) -> int:
    result = await call.device.users.remove_when_possible(user_id, wait=wait)
    if result in _REMOVAL_SUCCESSES:
        await call.out.line(f"Success: user {user_id} {_REMOVAL_SUCCESSES[result]}")
        return 0
    if result is RemoveResult.MAIN_USER_PERMANENT_ADMIN:
        return await _fail(call, f"user {user_id} is a permanent admin main user")
    return await _fail(call, f"couldn't remove or mark ephemeral user id {user_id}")


@contextmanager
def _worded_as_user_manager(action: str) -> Iterator[None]:
    try:
        yield
    except SecurityError as denial:
        raise SecurityError(f"You need MANAGE_USERS permission to: {action}") from denial


async def _fail(call: Invocation, message: str) -> int:
    await call.err.line(f"Error: {message}")
    return 1


SUBCOMMANDS = {
    "create-user": Subcommand(
        create_user,
        "[--profileOf USER_ID] [--managed | --restricted | --guest | --demo | --user-type TYPE]"
        " [--ephemeral] [--for-testing] [--pre-create-only] NAME",
        "Create a user, and print its id.",
    ),
    "remove-user": Subcommand(
        remove_user,
        "[-w | --wait] [--set-ephemeral-if-in-use] USER_ID",
        "Remove a user and its profiles; -w waits until they are gone.",
    ),
    "rename-user": Subcommand(rename_user, "USER_ID [NAME]", "Rename a user, or reset its name."),
    "set-user-restriction": Subcommand(
        set_user_restriction, "[--user USER] KEY 1|0", "Set or clear a base restriction."
    ),
    "get-user-restriction": Subcommand(
        get_user_restriction, "[--user USER] KEY | --all", "Print whether a restriction applies."
    ),
    "get-max-users": Subcommand(get_max_users, "", "Print how many users may exist."),
    "get-max-running-users": Subcommand(
        get_max_running_users, "", "Print how many users may run at once."
    ),
    "supports-multiple-users": Subcommand(
        supports_multiple_users, "", "Print whether there can be a second user."
    ),
}
