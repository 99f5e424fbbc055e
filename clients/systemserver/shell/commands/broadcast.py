"""`am broadcast` and `am wait-for-broadcast-idle`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from systemserver.shell.arguments import Arguments
from systemserver.shell.invocation import Invocation
from systemserver.shell.values import (
    LONG,
    NumberFormatError,
    decode_int,
    parse_float,
    parse_int,
    parse_user,
)
from systemserver_binder.errors import IllegalArgumentError
from systemserver_binder.identity import Identity
from systemserver_services.api import USER_CURRENT, BroadcastResult, IntentFlag
from systemserver_services.api.intents import ExtraValue

# The top bit may be written as Java's negative int, or plainly.
_FLAG_VALUES = range(-(2**31), 2**32)
_FLAG_BY_OPTION = {
    "--receiver-foreground": IntentFlag.FOREGROUND,
    "--receiver-include-background": IntentFlag.INCLUDE_BACKGROUND,
    "--receiver-no-abort": IntentFlag.NO_ABORT,
    "--receiver-registered-only": IntentFlag.REGISTERED_ONLY,
}
_BOOLEANS = {"true": True, "t": True, "false": False, "f": False}


@dataclass
class _Request:
    action: str = ""
    flags: int = 0
    extras: dict[str, ExtraValue] = field(default_factory=dict)
    user_id: int = USER_CURRENT
    permission: str = ""
    wait: bool = True


async def broadcast(call: Invocation) -> int:
    request = _parse_request(call.args)
    flags = request.flags | IntentFlag.FROM_SHELL
    has_extras = " (has extras)" if request.extras else ""
    await call.out.line(
        f"Broadcasting: Intent {{ act={request.action} flg={flags:#x}{has_extras} }}"
    )
    result = await call.device.activity.broadcast(
        request.action,
        request.extras,
        user=request.user_id,
        ordered=True,
        flags=flags,
        permission=request.permission,
        wait=request.wait,
    )
    if request.wait:
        await call.out.line(f"Broadcast completed: {_describe_result(result)}")
    return 0


async def wait_for_broadcast_idle(call: Invocation) -> int:
    Identity(call.device.uid).require("DUMP", "waitForBroadcastIdle()")
    # A workflow in progress has broadcasts still to send, so it is awaited too.
    await call.device.wait_until_idle()
    await call.out.line("All broadcast queues are idle!")
    return 0


def _parse_request(args: Arguments) -> _Request:
    request = _Request()
    for option in args.options():
        if option == "-a":
            request.action = args.required()
        elif option == "-f":
            request.flags = decode_int(args.required(), _FLAG_VALUES) & 0xFFFF_FFFF
        elif option in _FLAG_BY_OPTION:
            request.flags |= _FLAG_BY_OPTION[option]
        elif option in _EXTRA_PARSERS:
            key = args.required()
            request.extras[key] = _EXTRA_PARSERS[option](args.required())
        elif option == "--user":
            request.user_id = parse_user(args.required())
        elif option == "--receiver-permission":
            request.permission = args.required()
        elif option == "--async":
            request.wait = False
        else:
            raise IllegalArgumentError(f"Unknown option: {option}")
    if (target := args.optional()) is not None:
        raise IllegalArgumentError(f"A URI, package or component is not supported: {target}")
    if not request.action:
        raise IllegalArgumentError("No intent supplied")
    return request


def _parse_boolean(word: str) -> bool:
    if word.lower() in _BOOLEANS:
        return _BOOLEANS[word.lower()]
    try:
        return decode_int(word) != 0
    except NumberFormatError:
        raise IllegalArgumentError(f"Invalid boolean value: {word}") from None


def _describe_result(result: BroadcastResult) -> str:
    text = f"result={result.code}"
    if result.data is not None:
        text += f', data="{result.data}"'
    if result.extras:
        pairs = (f"{key}={_java_value(value)}" for key, value in result.extras.items())
        text += f", extras: Bundle[{{{', '.join(pairs)}}}]"
    return text


def _java_value(value: ExtraValue) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


_EXTRA_PARSERS: dict[str, Callable[[str], ExtraValue]] = {
    "-e": str,
    "--es": str,
    "--ei": decode_int,
    "--el": partial(parse_int, allowed=LONG),
    "--ez": _parse_boolean,
    "--ef": parse_float,
}
