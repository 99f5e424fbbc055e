"""`cmd user`."""

from collections.abc import Iterable

from systemserver.device.device import Device
from systemserver.shell.commands import package_allowlist, user_extras
from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import EXIT_ERROR, ServiceCommands, Subcommand
from systemserver.shell.values import java_boolean, parse_int
from systemserver_binder.identity import ROOT_UID
from systemserver_services.api import User, tunables

_HEADLESS_BY_MODE = {"headless": "true", "full": "false", "default": ""}


async def list_users(call: Invocation) -> int:
    is_verbose = include_partial = False
    for option in call.args.options():
        if option in ("-v", "--verbose"):
            is_verbose = True
        elif option == "--all":
            include_partial = True
        else:
            await call.out.line(f"Invalid option: {option}")
            return EXIT_ERROR
    users = await call.device.users.list(
        include_partial=include_partial, include_pre_created=include_partial
    )
    describe = _verbose_listing if is_verbose else brief_listing
    await call.out.lines(await describe(call.device, users))
    return 0


async def is_user_visible(call: Invocation) -> int:
    display: int | None = None
    for option in call.args.options():
        if option != "--display":
            await call.out.line(f"Invalid option: {option}")
            return EXIT_ERROR
        display = parse_int(call.args.required())
    user_id = await call.user(call.args.required())
    await call.out.line(
        java_boolean(await call.device.displays.is_visible(user_id, display=display))
    )
    return 0


async def get_main_user(call: Invocation) -> int:
    user_id = await call.device.users.main_user()
    await call.out.line(str(user_id))
    return 1 if user_id is None else 0


async def is_headless_system_user_mode(call: Invocation) -> int:
    real = call.device.config.headless_system_user
    return await _print_mode(call, effective=await call.device.users.is_headless(), real=real)


async def is_visible_background_users_supported(call: Invocation) -> int:
    is_supported = call.device.config.visibility != "SUSD"
    return await _print_mode(call, effective=is_supported, real=is_supported)


async def is_default_display_shared(call: Invocation) -> int:
    is_supported = call.device.config.visibility == "MUPAND"
    return await _print_mode(call, effective=is_supported, real=is_supported)


async def can_switch_to_headless_system_user(call: Invocation) -> int:
    config = call.device.config
    is_allowed = config.can_switch_to_headless_system_user or config.hsum_boot_strategy == 1
    await call.out.line(java_boolean(is_allowed))
    return 0


async def is_main_user_permanent_admin(call: Invocation) -> int:
    await call.out.line(java_boolean(call.device.config.main_user_is_permanent_admin))
    return 0


async def set_system_user_mode_emulation(call: Invocation) -> int:
    if call.device.uid != ROOT_UID:
        await call.err.line("Command only available on root user")
        return EXIT_ERROR
    restarts = True
    for option in call.args.options():
        if option not in ("--reboot", "--no-restart"):
            await call.out.line(f"Invalid option: {option}")
            return EXIT_ERROR
        restarts = option == "--reboot"
    mode = call.args.required()
    if mode not in _HEADLESS_BY_MODE:
        await call.err.line(f"Invalid arg: {mode}")
        return EXIT_ERROR
    await call.device.set_property(tunables.HEADLESS, _HEADLESS_BY_MODE[mode])
    if restarts:
        await call.out.line("Rebooting to finalize the changes")
        await call.environment.reboot()
    else:
        await call.out.line("System user mode changed - please reboot to continue")
    return 0


async def _print_mode(call: Invocation, *, effective: bool, real: bool) -> int:
    is_verbose = False
    for option in call.args.options():
        if option not in ("-v", "--verbose"):
            await call.out.line(f"Invalid option: {option}")
            return EXIT_ERROR
        is_verbose = True
    both = f"effective={java_boolean(effective)} real={java_boolean(real)}"
    await call.out.line(both if is_verbose else java_boolean(effective))
    return 0


async def brief_listing(device: Device, users: Iterable[User]) -> list[str]:
    running_ids = await _running_ids(device)
    lines = ["Users:"]
    for user in users:
        marks = "".join(f" ({mark})" for mark, applies in _record_marks(user).items() if applies)
        running = " running" if user.id in running_ids else ""
        lines.append(f"\tUserInfo{{{user.id}:{_name(user)}:{user.flags:x}}}{marks}{running}")
    return lines


async def _verbose_listing(device: Device, users: list[User]) -> list[str]:
    running_ids = await _running_ids(device)
    current_id = await device.activity.current_user()
    visible = await device.displays.visible_users()
    owners = await device.policy.owners() if device.config.has_service("device_policy") else []
    owner_marks = {
        o.user_id: "device-owner" if o.is_device_owner else "profile-owner" for o in owners
    }
    lines = [f"{len(users)} users:", ""]
    for index, user in enumerate(users):
        type_name = user.type.removeprefix("android.os.usertype.")
        flags = "|".join(sorted(str(flag.name) for flag in user.flags))
        marks = {
            f"parentId={user.parent_id}": user.parent_id is not None,
            "running": user.id in running_ids,
            **_record_marks(user),
            owner_marks.get(user.id, ""): user.id in owner_marks,
            "current": user.id == current_id,
            "visible": user.id in visible,
        }
        suffix = "".join(f" ({mark})" for mark, applies in marks.items() if applies)
        lines.append(
            f"{index}: id={user.id}, name={_name(user)}, type={type_name}, flags={flags}{suffix}"
        )
    return lines


async def _running_ids(device: Device) -> set[int]:
    states = await device.activity.user_states()
    return {user_id for user_id, state in states.items() if state.is_running}


def _record_marks(user: User) -> dict[str, bool]:
    return {
        "partial": user.partial,
        "pre-created": user.pre_created,
        "converted": user.converted_from_pre_created,
    }


def _name(user: User) -> str:
    return "null" if user.name is None else user.name


COMMANDS = ServiceCommands(
    "user",
    "User manager",
    {
        "list": Subcommand(
            list_users, "[-v] [--all]", "List users; with --all, partial and pre-created ones too."
        ),
        "get-main-user": Subcommand(get_main_user, "", "Print the main user's id, or None."),
        "is-user-visible": Subcommand(
            is_user_visible, "[--display DISPLAY] USER_ID", "Print whether a user is visible."
        ),
        "is-headless-system-user-mode": Subcommand(
            is_headless_system_user_mode, "[-v]", "Print whether user 0 is headless."
        ),
        "is-visible-background-users-supported": Subcommand(
            is_visible_background_users_supported,
            "[-v]",
            "Print whether other displays can show background users.",
        ),
        "is-visible-background-users-on-default-display-supported": Subcommand(
            is_default_display_shared, "[-v]", "Print whether display 0 can too."
        ),
        "can-switch-to-headless-system-user": Subcommand(
            can_switch_to_headless_system_user,
            "",
            "Print whether a headless user 0 can be in front.",
        ),
        "is-main-user-permanent-admin": Subcommand(
            is_main_user_permanent_admin, "", "Print whether the main user is there for good."
        ),
        "set-system-user-mode-emulation": Subcommand(
            set_system_user_mode_emulation,
            "[--reboot | --no-restart] headless|full|default",
            "Make user 0 headless, or not, from the next boot on.",
        ),
        **package_allowlist.SUBCOMMANDS,
        **user_extras.SUBCOMMANDS,
    },
)
