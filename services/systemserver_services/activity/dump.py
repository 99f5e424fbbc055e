"""`dumpsys activity`."""

from collections.abc import Callable, Iterator, Sequence

from systemserver_services.activity.parts import Parts


def dump(parts: Parts, args: Sequence[str]) -> str:
    if args and args[0] not in SECTIONS:
        return f"Bad activity command, or no activities match: {args[0]}\n"
    sections = [SECTIONS[args[0]]] if args else SECTIONS.values()
    return "\n".join("".join(f"{line}\n" for line in section(parts)) for section in sections)


def _users(parts: Parts) -> Iterator[str]:
    state = parts.state
    started = {user_id: run.state for user_id, run in state.runs.items() if run.state is not None}
    yield "ACTIVITY MANAGER USERS (dumpsys activity users)"
    yield "  mStartedUsers:"
    for user_id, user_state in sorted(started.items()):
        yield f"    User #{user_id}: state={user_state.name}"
    yield f"  mStartedUserArray: {sorted(filter(state.is_running, started))}"
    yield f"  mUserLru: {list(started)}"
    yield f"  mCurrentProfileIds:[{state.current_user_id}]"
    yield f"  mCurrentUserId:{state.current_user_id}"
    yield f"  mTargetUserId:{state.target_user_id}"
    yield f"  mPendingTargetUserIds:{[switch.user_id for switch in state.switches[1:]]}"
    yield f"  mMaxRunningUsers:{parts.config.max_running_users}"
    yield "  mUserSwitchObservers:"
    for index, entry in enumerate(parts.observers.registry):
        yield f"    #{index} {entry.registration.key} (pid {entry.registration.pid})"


def _broadcasts(parts: Parts) -> Iterator[str]:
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


SECTIONS: dict[str, Callable[[Parts], Iterator[str]]] = {"broadcasts": _broadcasts, "users": _users}
