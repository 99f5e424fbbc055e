"""The subcommands of `cmd user` that tutorials show, and Android does not have."""

import anyio

from systemserver.shell.commands.package_users import report_refused_creation
from systemserver.shell.invocation import Command, Invocation
from systemserver.shell.service_commands import Subcommand
from systemserver.shell.values import java_boolean
from systemserver_binder.errors import IllegalArgumentError, ServiceSpecificError
from systemserver_services.api import User, UserFlag, UserType


async def create_profile_for(call: Invocation) -> int:
    user_type = call.args.known_options(valued=["--user-type"]).get("--user-type", UserType.MANAGED)
    parent_id = await call.user(call.args.required())
    name = call.args.optional() or f"{user_type.rpartition('.')[2].capitalize()} profile"
    try:
        profile = await call.device.users.create(name, type=user_type, parent=parent_id)
    except ServiceSpecificError as refusal:
        return await report_refused_creation(call, refusal)
    await call.out.line(f"Success: created user id {profile.id}")
    return 0


async def create_user(call: Invocation) -> int:
    is_timed = False
    for option in call.args.options():
        if option != "--timed":
            raise IllegalArgumentError(f"Unknown option: {option}; `pm create-user` has the others")
        is_timed = True
    name, began = call.args.required(), anyio.current_time()
    try:
        user = await call.device.users.create(name)
    except ServiceSpecificError as refusal:
        return await report_refused_creation(call, refusal)
    await call.out.line(f"Success: created user id {user.id}")
    if is_timed:
        await call.out.line(f"Took {(anyio.current_time() - began) * 1000:.0f} ms")
    return 0


async def list_user_types(call: Invocation) -> int:
    types = await call.device.users.types()
    await call.out.lines(
        name if types[name].enabled else f"{name} (disabled)" for name in sorted(types)
    )
    return 0


async def get_user_type(call: Invocation) -> int:
    await call.out.line((await _named_user(call)).type)
    return 0


async def is_profile(call: Invocation) -> int:
    await call.out.line(java_boolean(UserFlag.PROFILE in (await _named_user(call)).flags))
    return 0


async def get_profile_parent(call: Invocation) -> int:
    parent_id = (await _named_user(call)).parent_id
    await call.out.line(str(parent_id))
    return int(parent_id is None)


async def set_quiet_mode(call: Invocation) -> int:
    options = list(call.args.options())
    if options not in (["--enable"], ["--disable"]):
        raise IllegalArgumentError("Give either --enable or --disable")
    user_id, is_enabling = await call.user(call.args.required()), options == ["--enable"]
    if not await call.device.users.set_quiet_mode(
        user_id, is_enabling, credential=call.args.optional()
    ):
        await call.err.line(
            f"Error: user {user_id} needs a credential; give it after the user's id"
        )
        return 1
    await call.out.line(
        f"Success: quiet mode {'enabled' if is_enabling else 'disabled'} for user {user_id}"
    )
    return 0


async def get_visible_users(call: Invocation) -> int:
    await call.out.line(str(sorted(await call.device.displays.visible_users())))
    return 0


async def is_visible(call: Invocation) -> int:
    user_id = await call.user(call.args.required())
    await call.out.line(java_boolean(await call.device.displays.is_visible(user_id)))
    return 0


async def get_main_display_for_user(call: Invocation) -> int:
    """-1 is Android's INVALID_DISPLAY."""
    user_id = await call.user(call.args.required())
    await call.out.line(str((await call.device.displays.visible_users()).get(user_id, -1)))
    return 0


async def report_user_switchability(call: Invocation) -> int:
    reasons = await call.device.users.switchability(await call.user(call.args.optional() or "cur"))
    await call.out.line(f"Switchability: {int(reasons)} ({reasons.name or 'OK'})")
    return 0


async def _named_user(call: Invocation) -> User:
    return await call.device.users.get(await call.user(call.args.required()))


def _ours(run: Command, usage: str, summary: str) -> Subcommand:
    return Subcommand(run, usage, f"{summary} (systemserver only; Android lacks it)")


SUBCOMMANDS = {
    "create-user": _ours(create_user, "[--timed] NAME", "Create a user, and time that."),
    "create-profile-for": _ours(
        create_profile_for, "[--user-type TYPE] PARENT_ID [NAME]", "Create a profile."
    ),
    "list-user-types": _ours(list_user_types, "", "List the user types."),
    "get-user-type": _ours(get_user_type, "USER_ID", "Print a user's type."),
    "is-profile": _ours(is_profile, "USER_ID", "Print whether a user is a profile."),
    "get-profile-parent": _ours(get_profile_parent, "USER_ID", "Print its parent's id, or None."),
    "set-quiet-mode": _ours(
        set_quiet_mode, "--enable|--disable USER_ID [CREDENTIAL]", "Pause or resume a profile."
    ),
    "get-visible-users": _ours(get_visible_users, "", "Print the visible users' ids."),
    "is-visible": _ours(is_visible, "USER_ID", "Print whether a user is visible."),
    "get-main-display-for-user": _ours(
        get_main_display_for_user, "USER_ID", "Print a user's display, or -1."
    ),
    "report-user-switchability": _ours(
        report_user_switchability, "[USER_ID]", "Print why users cannot be switched."
    ),
}
