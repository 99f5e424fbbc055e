"""`cmd user`."""

from collections.abc import Iterable

from systemserver.device.device import Device
from systemserver.device.users import User
from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import EXIT_ERROR, ServiceCommands, Subcommand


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
    users = await call.device.users.list(include_partial=include_partial)
    describe = _verbose_listing if is_verbose else brief_listing
    await call.out.lines(await describe(call.device, users))
    return 0


async def brief_listing(device: Device, users: Iterable[User]) -> list[str]:
    running_ids = await _running_ids(device)
    lines = ["Users:"]
    for user in users:
        partial = " (partial)" if user.partial else ""
        running = " running" if user.id in running_ids else ""
        lines.append(f"\tUserInfo{{{user.id}:{_name(user)}:{user.flags:x}}}{partial}{running}")
    return lines


async def _verbose_listing(device: Device, users: list[User]) -> list[str]:
    running_ids = await _running_ids(device)
    current_id = await device.activity.current_user()
    lines = [f"{len(users)} users:", ""]
    for index, user in enumerate(users):
        type_name = user.type.removeprefix("android.os.usertype.")
        flags = "|".join(sorted(str(flag.name) for flag in user.flags))
        marks = {
            "running": user.id in running_ids,
            "partial": user.partial,
            "current": user.id == current_id,
            "visible": user.id == current_id,
        }
        suffix = "".join(f" ({mark})" for mark, applies in marks.items() if applies)
        lines.append(
            f"{index}: id={user.id}, name={_name(user)}, type={type_name}, flags={flags}{suffix}"
        )
    return lines


async def _running_ids(device: Device) -> set[int]:
    states = await device.activity.user_states()
    return {user_id for user_id, state in states.items() if state.is_running}


def _name(user: User) -> str:
    return "null" if user.name is None else user.name


COMMANDS = ServiceCommands(
    "user",
    "User manager",
    {"list": Subcommand(list_users, "[-v] [--all]", "List users; with --all, partial ones too.")},
)
