"""`locksettings`, which is `cmd lock_settings`."""

import functools
from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from systemserver.shell.invocation import Command, Invocation
from systemserver.shell.service_commands import EXIT_ERROR, ServiceCommands, Subcommand
from systemserver.shell.values import java_boolean, parse_boolean
from systemserver_binder.errors import ServiceSpecificError
from systemserver_services.api.users import CredentialRefusal

_REFUSALS = {
    CredentialRefusal.WRONG: "Old password '{old}' didn't match",
    CredentialRefusal.THROTTLED: "Request throttled",
    CredentialRefusal.NEEDED: "User has a lock credential, but old credential was not provided",
    CredentialRefusal.NOT_SET: "Old password provided but user has no password",
    CredentialRefusal.UNIFIED: "Profile uses unified challenge",
}
_OPTIONS = "[--old CREDENTIAL] [--user USER]"


@dataclass
class _Request:
    user_id: int
    old: str | None


def _command(action: Callable[[Invocation, _Request], Awaitable[str]]) -> Command:
    @functools.wraps(action)
    async def run(call: Invocation) -> int:
        options = call.args.known_options(valued=["--old", "--user"])
        old = options.get("--old") or None
        request = _Request(await call.user(options.get("--user", "current")), old)
        # Android's command will not touch such a profile, even given the parent's credential.
        lock = await call.device.locks.state(request.user_id)
        if lock.unified and lock.secure:
            request.old = None
        try:
            await call.out.line(await action(call, request))
        except ServiceSpecificError as refusal:
            await call.out.line(_REFUSALS[CredentialRefusal(refusal.code)].format(old=old))
            return EXIT_ERROR
        return 0

    return run


@_command
async def set_pin(call: Invocation, request: _Request) -> str:
    pin = call.args.required()
    await call.device.locks.set_pin(request.user_id, pin, old=request.old)
    return f"Pin set to '{pin}'"


@_command
async def set_password(call: Invocation, request: _Request) -> str:
    password = call.args.required()
    await call.device.locks.set_password(request.user_id, password, old=request.old)
    return f"Password set to '{password}'"


@_command
async def set_pattern(call: Invocation, request: _Request) -> str:
    dots = call.args.required()
    await call.device.locks.set_pattern(request.user_id, dots, old=request.old)
    return f"Pattern set to '{dots}'"


@_command
async def clear(call: Invocation, request: _Request) -> str:
    await call.device.locks.clear(request.user_id, old=request.old)
    return "Lock credential cleared"


@_command
async def verify(call: Invocation, request: _Request) -> str:
    await call.device.locks.verify(request.user_id, request.old)
    return "Lock credential verified successfully"


@_command
async def get_disabled(call: Invocation, request: _Request) -> str:
    return java_boolean((await call.device.locks.state(request.user_id)).lock_screen_disabled)


@_command
async def set_disabled(call: Invocation, request: _Request) -> str:
    is_disabled = parse_boolean(call.args.required())
    await call.device.locks.set_lock_screen_disabled(request.user_id, is_disabled)
    return f"Lock screen disabled set to {java_boolean(is_disabled)}"


COMMANDS = ServiceCommands(
    "lock_settings",
    "Lock settings",
    {
        "set-pin": Subcommand(set_pin, f"{_OPTIONS} PIN", "Set a PIN."),
        "set-password": Subcommand(set_password, f"{_OPTIONS} PASSWORD", "Set a password."),
        "set-pattern": Subcommand(
            set_pattern, f"{_OPTIONS} DOTS", "Set a pattern of the dots 1 to 9."
        ),
        "clear": Subcommand(clear, _OPTIONS, "Clear the credential."),
        "verify": Subcommand(verify, _OPTIONS, "Check the credential, and unlock a started user."),
        "get-disabled": Subcommand(
            get_disabled, "[--user USER]", "Print whether there is no lock screen."
        ),
        "set-disabled": Subcommand(
            set_disabled,
            "[--user USER] true|false",
            "Do without the lock screen, while there is no credential.",
        ),
    },
    help_exit_code=0,
)
