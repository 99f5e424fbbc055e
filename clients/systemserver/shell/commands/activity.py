"""`am`, which is `cmd activity`."""

from contextlib import suppress

import anyio

from systemserver.shell.commands import apps
from systemserver.shell.commands.broadcast import broadcast, wait_for_broadcast_idle
from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import EXIT_ERROR, ServiceCommands, Subcommand
from systemserver.shell.values import java_boolean, parse_boolean, parse_int
from systemserver_binder.errors import (
    IllegalArgumentError,
    IllegalStateError,
    OperationCancelledError,
    ServiceSpecificError,
    TimedOutError,
)

# As long as Android's `am` waits for a user operation.
USER_OPERATION_TIMEOUT_S = 120

# Where Android's call returns false, ours raises one of these.
_REFUSALS = (IllegalArgumentError, IllegalStateError, OperationCancelledError, TimedOutError)


async def switch_user(call: Invocation) -> int:
    wait = False
    for option in call.args.options():
        if option != "-w":
            return await _unknown_option(call, option)
        wait = True
    user_id = parse_int(call.args.required())
    if reasons := await call.device.users.switchability(user_id):
        await call.err.line(f"Error: UserSwitchabilityResult={int(reasons)}")
        return EXIT_ERROR
    try:
        with anyio.fail_after(USER_OPERATION_TIMEOUT_S):
            await call.device.activity.switch_user(user_id, wait=wait)
    except (*_REFUSALS, TimeoutError):
        await call.out.line(f"Error: Failed to switch to user {user_id}")
        return 1
    return 0


async def start_user(call: Invocation) -> int:
    wait = False
    display: int | None = None
    for option in call.args.options():
        if option == "-w":
            wait = True
        elif option == "--display":
            display = parse_int(call.args.required())
        else:
            return await _unknown_option(call, option)
    user_id = parse_int(call.args.required())
    if display is not None and call.device.config.visibility == "SUSD":
        await call.out.line("Not supported")
        return EXIT_ERROR
    try:
        with anyio.fail_after(USER_OPERATION_TIMEOUT_S):
            await call.device.activity.start_user(user_id, display=display, wait=wait)
    except (*_REFUSALS, TimeoutError):
        # Android exits with 0 even so, and test rigs go by the text.
        await call.err.line("Error: could not start user")
    else:
        where = "" if display is None else f" on display {display}"
        await call.out.line(f"Success: user started{where}")
    return 0


async def unlock_user(call: Invocation) -> int:
    user_id = parse_int(call.args.required())
    for parameter in ("token", "secret"):
        if call.args.optional() not in (None, "", "!"):
            await call.err.line(f"Error: {parameter} parameter not supported")
            return EXIT_ERROR
    with suppress(*_REFUSALS):
        if await call.device.activity.unlock_user(user_id):
            await call.out.line("Success: user unlocked")
            return 0
    await call.err.line("Error: could not unlock user")
    return 0


async def logout_user(call: Invocation) -> int:
    user_id = parse_int(call.args.required())
    try:
        await call.device.activity.logout_user(user_id)
    except (ServiceSpecificError, OperationCancelledError):
        await call.out.line(f"Failed to logout user: {user_id}")
        return EXIT_ERROR
    return 0


async def set_stop_user_on_switch(call: Invocation) -> int:
    word = call.args.optional()
    stop = None if word is None else parse_boolean(word)
    await call.device.activity.set_stop_user_on_switch(stop)
    await call.out.line(
        "Reset to default value" if stop is None else f"Set to {java_boolean(stop)}"
    )
    return 0


async def stop_user(call: Invocation) -> int:
    wait = force = False
    for option in call.args.options():
        if option == "-w":
            wait = True
        elif option == "-f":
            force = True
        else:
            return await _unknown_option(call, option)
    user_id = parse_int(call.args.required())
    try:
        # As on Android, a start that cancels the stop just ends the wait.
        with suppress(OperationCancelledError):
            await call.device.activity.stop_user(user_id, force=force, wait=wait)
    except ServiceSpecificError as refusal:
        await call.err.line(f"Switch failed: {refusal.code} ({refusal})")
        return EXIT_ERROR
    return 0


async def get_current_user(call: Invocation) -> int:
    await call.out.line(str(await call.device.activity.current_user()))
    return 0


async def get_started_user_state(call: Invocation) -> int:
    user_id = parse_int(call.args.required())
    state = await call.device.activity.user_state(user_id)
    await call.out.line(f"User is not started: {user_id}" if state is None else state.name)
    return 0


async def is_user_stopped(call: Invocation) -> int:
    user_id = await call.user(call.args.required())
    state = await call.device.activity.user_state(user_id)
    await call.out.line(java_boolean(state is None))
    return 0


async def _unknown_option(call: Invocation, option: str) -> int:
    await call.err.line(f"Error: unknown option: {option}")
    return EXIT_ERROR


COMMANDS = ServiceCommands(
    "activity",
    "Activity manager",
    {
        "switch-user": Subcommand(
            switch_user, "[-w] USER_ID", "Bring a user to the front; -w waits for the switch."
        ),
        "start-user": Subcommand(
            start_user,
            "[-w] [--display DISPLAY] USER_ID",
            "Start a user in the background; -w waits for the start.",
        ),
        "stop-user": Subcommand(
            stop_user,
            "[-w] [-f] USER_ID",
            "Stop a user; -w waits, and -f stops the current user's profile.",
        ),
        "unlock-user": Subcommand(unlock_user, "USER_ID", "Unlock a user that has no credential."),
        "logout-user": Subcommand(
            logout_user, "USER_ID", "Stop a user, after a switch to user 0 if it is in front."
        ),
        "set-stop-user-on-switch": Subcommand(
            set_stop_user_on_switch,
            "[true | false]",
            "Say whether a switch stops the outgoing user, until the next boot.",
        ),
        "get-current-user": Subcommand(get_current_user, "", "Print the foreground user's id."),
        "get-started-user-state": Subcommand(
            get_started_user_state, "USER_ID", "Print a started user's state."
        ),
        "is-user-stopped": Subcommand(
            is_user_stopped, "USER_ID", "Print whether a user is stopped."
        ),
        **apps.SUBCOMMANDS,
        "broadcast": Subcommand(
            broadcast,
            "-a ACTION [--user USER] [-f FLAGS] [--es | --ei | --el | --ez | --ef KEY VALUE]..."
            " [--receiver-foreground] [--receiver-permission PERMISSION] [--async]",
            "Send an ordered broadcast, by default to the current user, and print its result.",
        ),
        "wait-for-broadcast-idle": Subcommand(
            wait_for_broadcast_idle, "", "Wait until no broadcast or workflow is pending."
        ),
    },
)
