"""`am broadcast` and `am wait-for-broadcast-idle`."""

from dataclasses import replace

from systemserver.shell.commands.intent_arguments import parse_intent
from systemserver.shell.invocation import Invocation
from systemserver.shell.values import java_boolean, parse_user
from systemserver_binder.identity import Identity
from systemserver_services.api import BroadcastResult, IntentFlag
from systemserver_services.api.app_intents import describe_intent
from systemserver_services.api.intents import ExtraValue


async def broadcast(call: Invocation) -> int:
    intent, options = parse_intent(
        call.args, switches=("--async",), valued=("--user", "--receiver-permission")
    )
    user_id = parse_user(options.get("--user", "current"))
    intent = replace(intent, flags=intent.flags | IntentFlag.FROM_SHELL)
    wait = "--async" not in options
    await call.out.line(f"Broadcasting: {describe_intent(intent.to_proto())}")
    result = await call.device.activity.broadcast(
        intent,
        user=user_id,
        ordered=True,
        permission=options.get("--receiver-permission", ""),
        wait=wait,
    )
    if wait:
        await call.out.line(f"Broadcast completed: {_describe_result(result)}")
    return 0


async def wait_for_broadcast_idle(call: Invocation) -> int:
    Identity(call.device.uid).require("DUMP", "waitForBroadcastIdle()")
    # A workflow in progress has broadcasts still to send, so it is awaited too.
    await call.device.wait_until_idle()
    await call.out.line("All broadcast queues are idle!")
    return 0


def _describe_result(result: BroadcastResult) -> str:
    text = f"result={result.code}"
    if result.data is not None:
        text += f', data="{result.data}"'
    if result.extras:
        pairs = (f"{key}={_java_value(value)}" for key, value in result.extras.items())
        text += f", extras: Bundle[{{{', '.join(pairs)}}}]"
    return text


def _java_value(value: ExtraValue) -> str:
    return java_boolean(value) if isinstance(value, bool) else str(value)
