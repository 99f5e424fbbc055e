"""What an app may run, who may reach it, and how much its process matters. No I/O."""

from collections.abc import Callable
from enum import IntEnum

from systemserver_protos.app_info_pb2 import (
    COMPONENT_KIND_ACTIVITY,
    COMPONENT_KIND_SERVICE,
    AppInfo,
    ComponentInfo,
)
from systemserver_protos.intent_pb2 import Intent
from systemserver_services.activity.state import AppProcess, LiveComponent, State
from systemserver_services.api import Identity, IntentFlag, UserState
from systemserver_services.api.app_intents import short_name

# From Android 8 on, a manifest's receivers miss most implicit broadcasts.
BACKGROUND_LIMITS_SDK = 26
BIND_JOB_SERVICE = "android.permission.BIND_JOB_SERVICE"


class OomAdj(IntEnum):
    PERSISTENT = -800
    FOREGROUND = 0
    PERCEPTIBLE = 200
    SERVICE = 500
    PREVIOUS = 700
    CACHED = 900
    CACHED_MAX = 999


def why_not_runnable(state: State, user_id: int, *, direct_boot_aware: bool) -> str:
    """Empty if such a component may run in that user now."""
    run = state.runs.get(user_id)
    if run is None or not run.is_running or run.is_sure_to_end:
        return f"user {user_id} is not running"
    if not direct_boot_aware and not state.is_unlocked(user_id):
        return f"user {user_id} is locked, and it is not directBootAware"
    return ""


def should_be_running(state: State, user_id: int, app: AppInfo) -> bool:
    """For a persistent app."""
    if why_not_runnable(state, user_id, direct_boot_aware=app.direct_boot_aware):
        return False
    return state.runs[user_id].state is not UserState.BOOTING


def is_job_service(component: ComponentInfo) -> bool:
    return component.kind == COMPONENT_KIND_SERVICE and component.permission == BIND_JOB_SERVICE


def needs_a_screen(component: LiveComponent, app: AppInfo) -> bool:
    is_service = component.kind == COMPONENT_KIND_SERVICE
    return not is_service or (component.is_foreground and not app.persistent)


def why_not_reachable(
    caller: Identity,
    app: AppInfo,
    component: ComponentInfo,
    permission: str,
    holds: Callable[[Identity, str], bool],
) -> str:
    """Empty if the caller may reach it. Whether it may cross users is a question of its own."""
    if caller.is_system or caller.app_id == Identity(app.uid).app_id:
        return ""
    what = f"{short_name(app.package, component.name)} from uid={caller.uid}"
    if not component.exported:
        return f"Permission Denial: {what}: it is not exported from uid {app.uid}"
    if permission and not holds(caller, permission):
        return f"Permission Denial: {what} requires {permission}"
    return ""


def why_not_woken(app: AppInfo, intent: Intent) -> str:
    """Empty if the broadcast is reason enough to start the app."""
    if intent.component or app.persistent:
        return ""
    if app.stopped and not intent.flags & IntentFlag.INCLUDE_STOPPED_PACKAGES:
        return "the app is stopped until it is launched"
    wakes = IntentFlag.INCLUDE_BACKGROUND | IntentFlag.BOOT_UPGRADE
    if intent.package or intent.flags & wakes or app.target_sdk < BACKGROUND_LIMITS_SDK:
        return ""
    return "Background execution not allowed"


def importance(process: AppProcess, *, is_on_top: bool, is_working: bool) -> OomAdj:
    """As on Android there is no term for the user: a background user's apps sink unseen."""
    live = process.components.values()
    ranks = {
        OomAdj.PERSISTENT: process.is_persistent,
        OomAdj.FOREGROUND: is_on_top or is_working,
        OomAdj.PERCEPTIBLE: any(each.is_foreground for each in live),
        OomAdj.SERVICE: any(each.kind == COMPONENT_KIND_SERVICE for each in live),
        OomAdj.PREVIOUS: any(each.kind == COMPONENT_KIND_ACTIVITY for each in live),
    }
    return next((rank for rank, holds in ranks.items() if holds), OomAdj.CACHED)
