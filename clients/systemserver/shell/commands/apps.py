"""The subcommands of `am` that start and end apps."""

from contextlib import suppress

import anyio

from systemserver.shell.commands.intent_arguments import parse_intent
from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import EXIT_ERROR, Subcommand
from systemserver.shell.values import parse_int, parse_user
from systemserver_binder.errors import (
    IllegalArgumentError,
    IllegalStateError,
    ServiceSpecificError,
)
from systemserver_services.api import USER_ALL
from systemserver_services.api.app_intents import Intent, describe_intent, split_component
from systemserver_services.api.resolution import ResolveRefusal


async def start_activity(call: Invocation) -> int:
    intent, options = parse_intent(call.args, switches=("-W", "-S"), valued=("--user",))
    user_id = await call.user(options.get("--user", "current"))
    if user_id == USER_ALL:
        await call.err.line("Error: Can't start an activity with user 'all'")
        return 1
    complaints = call.out if "-W" in options else call.err
    try:
        if "-S" in options:
            await _stop_first(call, intent, user_id)
        await call.out.line(f"Starting: {describe_intent(intent.to_proto())}")
        began = anyio.current_time()
        started = await call.device.apps.start_activity(intent, user=user_id)
    except (IllegalArgumentError, IllegalStateError, ServiceSpecificError) as refusal:
        await complaints.lines(_why_not_started(refusal))
        return 1
    if started.was_running:
        await complaints.line(
            "Warning: Activity not started, intent has been delivered to currently running "
            "top-most instance."
        )
    if "-W" in options:
        took_ms = round((anyio.current_time() - began) * 1000)
        state = "COLD" if started.cold else "HOT" if started.was_running else "WARM"
        await call.out.lines(
            [
                "Status: ok",
                f"LaunchState: {state}",
                f"Activity: {started.component}",
                f"TotalTime: {took_ms}",
                f"WaitTime: {took_ms}",
                "Complete",
            ]
        )
    return 0


async def _stop_first(call: Invocation, intent: Intent, user_id: int) -> None:
    component = intent.component
    if not component:
        component = (await call.device.intents.resolve(intent, user=user_id)).component
    package, _ = split_component(component)
    await call.out.line(f"Stopping: {package}")
    await call.device.apps.force_stop(package, user=user_id)


def _why_not_started(refusal: Exception) -> list[str]:
    if isinstance(refusal, ServiceSpecificError) and refusal.code == ResolveRefusal.CLASS_NOT_FOUND:
        return ["Error type 3", f"Error: {refusal}"]
    return [f"Error: Activity not started, {refusal}"]


async def start_service(call: Invocation, *, is_foreground: bool = False) -> int:
    intent, user_id = await _service_arguments(call, "Starting")
    try:
        await call.device.apps.start_service(intent, user=user_id, foreground=is_foreground)
    except IllegalArgumentError:
        await call.err.line("Error: Not found; no service started.")
        return EXIT_ERROR
    except IllegalStateError as refusal:
        await call.err.line(f"Error: {refusal}")
        return EXIT_ERROR
    return 0


async def start_foreground_service(call: Invocation) -> int:
    return await start_service(call, is_foreground=True)


async def stop_service(call: Invocation) -> int:
    """Android prints on stderr, and exits with 255, whatever comes of it."""
    intent, user_id = await _service_arguments(call, "Stopping")
    was_running = await call.device.apps.stop_service(intent, user=user_id)
    await call.err.line(
        "Service stopped" if was_running else "Service not stopped: was not running."
    )
    return EXIT_ERROR


async def _service_arguments(call: Invocation, verb: str) -> tuple[Intent, int]:
    intent, options = parse_intent(call.args, valued=("--user",))
    await call.out.line(f"{verb} service: {describe_intent(intent.to_proto())}")
    return intent, parse_user(options.get("--user", "current"))


async def force_stop(call: Invocation) -> int:
    user_id = USER_ALL
    for option in call.args.options():
        if option != "--user":
            await call.err.line(f"Error: Unknown option: {option}")
            return EXIT_ERROR
        user_id = parse_user(call.args.required())
    package = call.args.required()
    # As on Android, an app that is not there needs no stopping.
    with suppress(IllegalArgumentError):
        await call.device.apps.force_stop(package, user=user_id)
    return 0


async def memory_pressure(call: Invocation) -> int:
    kills = parse_int(call.args.optional() or "1")
    for app in await call.device.apps.apply_memory_pressure(kills):
        await call.out.line(f"Killed {app.name} (pid {app.pid}, oom_adj {app.oom_adj})")
    return 0


_START = Subcommand(
    start_activity,
    "[-W] [-S] [--user USER] INTENT",
    "Start an activity; -W prints how it went, and -S force-stops its app first.",
)
_START_SERVICE = Subcommand(start_service, "[--user USER] INTENT", "Start a service.")
SUBCOMMANDS = {
    "start": _START,
    "start-activity": _START,
    "start-service": _START_SERVICE,
    "startservice": _START_SERVICE,
    "start-foreground-service": Subcommand(
        start_foreground_service, "[--user USER] INTENT", "Start a service in the foreground."
    ),
    "stop-service": Subcommand(stop_service, "[--user USER] INTENT", "Stop a service."),
    "force-stop": Subcommand(
        force_stop,
        "[--user USER] PACKAGE",
        "Kill an app, by default in every user, and mark it stopped.",
    ),
    "memory-pressure": Subcommand(
        memory_pressure, "[KILLS]", "Kill the least important apps, background users' first."
    ),
}
