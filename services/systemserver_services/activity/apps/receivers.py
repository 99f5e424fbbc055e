"""Which manifests' receivers a broadcast is for."""

from collections.abc import Iterator

from systemserver_protos.activity_pb2 import BroadcastRequest
from systemserver_protos.app_info_pb2 import COMPONENT_KIND_RECEIVER, AppInfo, ComponentInfo
from systemserver_protos.intent_pb2 import Intent
from systemserver_services.activity.apps import rules
from systemserver_services.activity.apps.tables import AppTables, components_of
from systemserver_services.activity.broadcast_rules import allowed_priority
from systemserver_services.activity.state import ManifestReceiver, State
from systemserver_services.api import USER_ALL, Context, Identity, IntentFlag
from systemserver_services.api.app_intents import describe_intent
from systemserver_services.api.intent_filters import matches


class ManifestReceivers:
    def __init__(self, ctx: Context, state: State, tables: AppTables) -> None:
        self._log = ctx.log.tagged("BroadcastQueue")
        self._state = state
        self._tables = tables

    def of(self, request: BroadcastRequest, sender: Identity) -> list[ManifestReceiver]:
        """One that declares the broadcast and is passed over gets a line in the log."""
        receivers = []
        for user_id, app, component, asked in self._declared(request):
            priority = allowed_priority(asked, is_system=app.system)
            receiver = ManifestReceiver(user_id, app.package, component.name, priority)
            if why := self._why_not(request, sender, app, component):
                what = describe_intent(Intent(action=request.intent.action))
                self._log.info(f"{why}: not delivering {what} to {receiver.key}")
            else:
                receivers.append(receiver)
        return receivers

    def _declared(
        self, request: BroadcastRequest
    ) -> Iterator[tuple[int, AppInfo, ComponentInfo, int]]:
        intent = request.intent
        user_ids = sorted(self._state.runs) if request.user_id == USER_ALL else [request.user_id]
        for user_id in user_ids:
            if intent.package:
                named = self._tables.app(user_id, intent.package)
                apps = [] if named is None else [named]
            else:
                apps = self._tables.with_action(user_id, intent.action)
            for app in apps:
                for component in components_of(app, COMPONENT_KIND_RECEIVER):
                    if (priority := _priority(component, intent)) is not None:
                        yield user_id, app, component, priority

    def _why_not(
        self, request: BroadcastRequest, sender: Identity, app: AppInfo, component: ComponentInfo
    ) -> str:
        intent, identity = request.intent, Identity(app.uid)
        if intent.flags & IntentFlag.REGISTERED_ONLY:
            return "it is for registered receivers only"
        if intent.flags & IntentFlag.BOOT_UPGRADE and not app.system:
            return "it is for system apps only"
        if not self._tables.holds(identity, request.receiver_permission or "NONE"):
            return f"Permission Denial: the app does not hold {request.receiver_permission}"
        return (
            rules.why_not_runnable(
                self._state, identity.user_id, direct_boot_aware=component.direct_boot_aware
            )
            or rules.why_not_reachable(
                sender, app, component, component.permission, self._tables.holds
            )
            or rules.why_not_woken(app, intent)
        )


def _priority(component: ComponentInfo, intent: Intent) -> int | None:
    """None if the intent is not for that receiver."""
    if intent.component:
        return 0 if component.name == intent.component else None
    return max((each.priority for each in component.filters if matches(each, intent)), default=None)
