"""`am`, which is `cmd activity`."""

from contextlib import suppress

import anyio

from systemserver.shell.commands.broadcast import broadcast, wait_for_broadcast_idle
from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import EXIT_ERROR, ServiceCommands, Subcommand
from systemserver.shell.values import parse_int, parse_user
from systemserver_binder.errors import (
    IllegalArgumentError,
    IllegalStateError,
    OperationCancelledError,
    ServiceSpecificError,
    TimedOutError,
)
from systemserver_services.api import USER_CURRENT

WAIT_S = 120

# Where Android's call returns false, ours raises one of these.
_REFUSALS = (IllegalArgumentError, IllegalStateError, OperationCancelledError, TimedOutError)


async def switch_user(call: Invocation) -> int:
    wait = False
    for option in call.args.options():
        if option != "-w":
            return await _unknown_option(call, option)
        wait = True
    user_id = parse_int(call.args.required())
    try:
        with anyio.fail_after(WAIT_S):
            await call.device.activity.switch_user(user_id, wait=wait)
    except (*_REFUSALS, TimeoutError):
        await call.out.line(f"Error: Failed to switch to user {user_id}")
        return 1
    return 0


async def start_user(call: Invocation) -> int:
    wait = False
    for option in call.args.options():
        if option == "-w":
            wait = True
        elif option == "--display":
            parse_int(call.args.required())
            await call.out.line("Not supported")
            return EXIT_ERROR
        else:
            return await _unknown_option(call, option)
    user_id = parse_int(call.args.required())
    try:
        with anyio.fail_after(WAIT_S):
            await call.device.activity.start_user(user_id, wait=wait)
    except (*_REFUSALS, TimeoutError):
        # Android exits with 0 even so, and test rigs go by the text.
        await call.err.line("Error: could not start user")
    else:
        await call.out.line("Success: user started")
    return 0


async def stop_user(call: Invocation) -> int:
    wait = False
    for option in call.args.options():
        if option == "-w":
            wait = True
        # -f matters only for a profile, and no user is one.
        elif option != "-f":
            return await _unknown_option(call, option)
    user_id = parse_int(call.args.required())
    try:
        # As on Android, a start that cancels the stop just ends the wait.
        with suppress(OperationCancelledError):
            await call.device.activity.stop_user(user_id, wait=wait)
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
    user_id = parse_user(call.args.required())
    if user_id == USER_CURRENT:
        user_id = await call.device.activity.current_user()
    state = await call.device.activity.user_state(user_id)
    await call.out.line("true" if state is None else "false")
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
            start_user, "[-w] USER_ID", "Start a user in the background; -w waits for the start."
        ),
        "stop-user": Subcommand(
            stop_user, "[-w] [-f] USER_ID", "Stop a user; -w waits for the stop."
        ),
        "get-current-user": Subcommand(get_current_user, "", "Print the foreground user's id."),
        "get-started-user-state": Subcommand(
            get_started_user_state, "USER_ID", "Print a started user's state."
        ),
        "is-user-stopped": Subcommand(
            is_user_stopped, "USER_ID", "Print whether a user is stopped."
        ),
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
