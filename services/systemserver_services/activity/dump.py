"""`dumpsys activity`."""

from collections.abc import Callable, Iterator, Sequence

from systemserver_services.activity.apps.memory import Memory, to_running_app
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.policies import Policies


def dump(parts: Parts, policies: Policies, args: Sequence[str]) -> str:
    if args and args[0] not in SECTIONS:
        return f"Bad activity command, or no activities match: {args[0]}\n"
    sections = [SECTIONS[args[0]]] if args else SECTIONS.values()
    return "\n".join(
        "".join(f"{line}\n" for line in section(parts, policies)) for section in sections
    )


def _users(parts: Parts, policies: Policies) -> Iterator[str]:
    state = parts.state
    started = {user_id: run.state for user_id, run in state.runs.items() if run.state is not None}
    yield "ACTIVITY MANAGER USERS (dumpsys activity users)"
    yield "  mStartedUsers:"
    for user_id, user_state in sorted(started.items()):
        yield f"    User #{user_id}: state={user_state.name}"
    yield f"  mStartedUserArray: {sorted(filter(state.is_running, started))}"
    yield f"  mUserLru: {list(started)}"
    groups = {parent_id: parent_id for parent_id in state.parents.values()} | state.parents
    yield "  mUserProfileGroupIds:"
    yield from (f"    User #{id_} -> profile #{parent}" for id_, parent in sorted(groups.items()))
    profile_ids = (id_ for id_, parent in state.parents.items() if parent == state.current_user_id)
    yield f"  mCurrentProfileIds:{sorted([state.current_user_id, *profile_ids])}"
    yield f"  mCurrentUserId:{state.current_user_id}"
    yield f"  mTargetUserId:{state.target_user_id}"
    yield f"  mPendingTargetUserIds:{[switch.user_id for switch in state.switches[1:]]}"
    yield f"  mMaxRunningUsers:{parts.config.max_running_users}"
    yield f"  mDelayUserDataLocking:{str(parts.config.delay_user_data_locking).lower()}"
    yield f"  mLastActiveUsersForDelayedLocking:{list(reversed(state.stopped_open))}"
    yield f"  shouldStopUserOnSwitch():{str(policies.stops_user_on_switch).lower()}"
    yield f"  mBackgroundUserScheduledStopTimeSecs:{parts.config.background_user_stop_s:g}"
    for user_id, run in state.runs.items():
        if run.stop_at_ns is not None:
            left_s = (run.stop_at_ns - parts.ctx.clock.uptime_ns()) / 1e9
            yield f"    User #{user_id} stops in {left_s:.0f}s"
    yield f"  Visibility: {parts.config.visibility}"
    for user_id, display_id in parts.visibility.mediator.main_displays().items():
        yield f"    User #{user_id}: visible on display {display_id}"
    yield from parts.journeys.dump()
    yield "  mUserSwitchObservers:"
    for index, entry in enumerate(parts.observers.registry):
        yield f"    #{index} {entry.registration.key} (pid {entry.registration.pid})"


def _broadcasts(parts: Parts, policies: Policies) -> Iterator[str]:
    yield "ACTIVITY MANAGER BROADCAST STATE (dumpsys activity broadcasts)"
    yield "  Registered Receivers:"
    for entry in parts.broadcasts.registry:
        receiver = entry.registration
        yield f"  * {receiver.key} pid={receiver.pid} uid={receiver.uid} user={receiver.user_id}"
        yield from (f'      Action: "{action}"' for action in receiver.actions)
        yield f"      mPriority={receiver.priority}"
    yield "  Pending broadcasts:"
    for broadcast in parts.broadcasts.pending.values():
        waiting = [each.receiver_key for each in broadcast.deliveries if not each.has_ended]
        what = f"{broadcast.request.intent.action} u{broadcast.request.user_id}"
        yield f"  * #{broadcast.id} {what}: {', '.join(waiting)}"


def _processes(parts: Parts, policies: Policies) -> Iterator[str]:
    yield "ACTIVITY MANAGER RUNNING PROCESSES (dumpsys activity processes)"
    for process, oom_adj in Memory(parts).ranking():
        app = to_running_app(process, oom_adj)
        yield f"  *{'PERS' if process.is_persistent else 'APP'}* UID {app.uid} {app.pid}:{app.name}"
        yield f"    user #{app.user_id} oom_adj={app.oom_adj}"
        yield from (f"    Activity: {name}" for name in app.activities)
        yield from (f"    Service: {name}" for name in app.services)


SECTIONS: dict[str, Callable[[Parts, Policies], Iterator[str]]] = {
    "broadcasts": _broadcasts,
    "processes": _processes,
    "users": _users,
}
