"""`pm resolve-activity` and `pm query-activities`."""

from collections.abc import Collection

from systemserver.device.intents import ResolvedActivity
from systemserver.shell.commands.intent_arguments import parse_intent
from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import Subcommand
from systemserver_binder.errors import ServiceSpecificError
from systemserver_services.api.app_intents import Intent, split_component
from systemserver_services.api.resolution import ResolveRefusal

_CHOOSER = "android/com.android.internal.app.ResolverActivity"
_USAGE = "[--brief] [--components] [--user USER] INTENT"


async def resolve_activity(call: Invocation) -> int:
    intent, user_id, options = await _parse(call)
    try:
        found = await call.device.intents.resolve(intent, user=user_id, default_only=False)
    except ServiceSpecificError as refusal:
        if refusal.code != ResolveRefusal.AMBIGUOUS:
            await call.out.line("No activity found")
            return 0
        found = ResolvedActivity(user_id, _CHOOSER)
    await call.out.lines(_describe(found, user_id, options))
    return 0


async def query_activities(call: Invocation) -> int:
    intent, user_id, options = await _parse(call)
    found = await call.device.intents.query(intent, user=user_id, default_only=False)
    if not found:
        await call.out.line("No activities found")
    elif "--components" in options:
        await call.out.lines(each.component for each in found)
    else:
        await call.out.line(f"{len(found)} activities found:")
        for index, each in enumerate(found):
            await call.out.line(f"  Activity #{index}:")
            await call.out.lines(f"    {line}" for line in _describe(each, user_id, options))
    return 0


async def _parse(call: Invocation) -> tuple[Intent, int, Collection[str]]:
    intent, options = parse_intent(
        call.args, switches=("--brief", "--components"), valued=("--user",)
    )
    return intent, await call.user(options.get("--user", "current")), options


def _describe(found: ResolvedActivity, user_id: int, options: Collection[str]) -> list[str]:
    if "--components" in options:
        return [found.component]
    heading = f"priority={found.priority}"
    if found.user_id != user_id:
        heading += f" targetUserId={found.user_id}"
    if "--brief" in options:
        return [heading, found.component]
    package, name = split_component(found.component)
    return [heading, "ActivityInfo:", f"  name={name}", f"  packageName={package}"]


SUBCOMMANDS = {
    "resolve-activity": Subcommand(
        resolve_activity, _USAGE, "Print the activity that an intent leads to."
    ),
    "query-activities": Subcommand(
        query_activities, _USAGE, "Print every activity that could have an intent."
    ),
}
