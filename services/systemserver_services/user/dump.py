"""`dumpsys user`, in Android 15's layout, which test rigs parse."""

from collections.abc import Collection, Iterator

from systemserver_protos.activity_pb2 import UserStates
from systemserver_services.api import UserFlag, UserState
from systemserver_services.user import rules
from systemserver_services.user.record import UserRecord
from systemserver_services.user.store import UserStore
from systemserver_services.user.types import TYPES


def dump_all(
    store: UserStore, dying: Collection[int], states: UserStates, limit: int, now_ms: int
) -> Iterator[str]:
    yield from (f"Current user: {states.current_user_id}", "", "Users:")
    for _, user in sorted(store.users.items()):
        yield from dump_user(user, user.id in dying, states, now_ms)
    started = sorted((user.user_id, UserState(user.state).name) for user in states.users)
    yield from ("", "Device properties:", "  Guest restrictions:")
    yield from _restrictions(store.guest_restrictions, "    ")
    yield f"  Started users state: [{', '.join(f'{id_}={state}' for id_, state in started)}]"
    living = [user for user in store.users.values() if user.id not in dying]
    yield ""
    yield f"  Max users: {limit} (limit reached: {_bool(rules.is_limit_reached(living, limit))})"
    yield f"  Supports switchable users: {_bool(limit > 1)}"
    yield from ("", f"User types ({len(TYPES)} types):")
    for name, details in TYPES.items():
        yield f"    {name}: "
        yield f"        mName: {name}"
        yield f"        mBaseType: {_flag_names(details.flags & (UserFlag.FULL | UserFlag.SYSTEM))}"
        yield "        mEnabled: true"
        yield f"        mMaxAllowed: {-1 if details.max_allowed is None else details.max_allowed}"
        yield "        mMaxAllowedPerParent: -1"


def dump_user(user: UserRecord, is_dying: bool, states: UserStates, now_ms: int) -> Iterator[str]:
    names = (UserState(each.state).name for each in states.users if each.user_id == user.id)
    name = "null" if user.shown_name is None else user.shown_name
    yield (
        f"  UserInfo{{{user.id}:{name}:{user.flags:x}}} serialNo={user.serial}"
        f" isPrimary={_bool(user.flags & UserFlag.PRIMARY)}"
        f"{' <removing> ' if is_dying else ''}{' <partial>' if user.partial else ''}"
    )
    yield f"    Type: {user.type}"
    yield f"    Flags: {int(user.flags)} ({_flag_names(user.flags)})"
    yield f"    State: {next(names, '-1')}"
    yield f"    Created: {_ago(user.created_ms, now_ms)}"
    yield f"    Last logged in: {_ago(user.last_logged_in_ms, now_ms)}"
    yield f"    Last logged in fingerprint: {user.last_logged_in_fingerprint}"
    yield f"    Last entered foreground: {_ago(user.last_entered_foreground_ms, now_ms)}"
    yield "    Has profile owner: false"
    yield "    Restrictions:"
    yield from _restrictions(user.restrictions, "      ")
    yield from ("    Device policy restrictions:", "      null", "    Effective restrictions:")
    yield from _restrictions(user.restrictions, "      ")


def _restrictions(keys: Collection[str], indent: str) -> Iterator[str]:
    return (indent + key for key in keys or ["none"])


def _flag_names(flags: UserFlag) -> str:
    return "|".join(sorted(str(flag.name) for flag in flags))


def _bool(value: object) -> str:
    return "true" if value else "false"


def _ago(then_ms: int, now_ms: int) -> str:
    if not then_ms:
        return "<unknown>"
    rest, text = max(now_ms - then_ms, 0), ""
    for unit, unit_ms in (("d", 86_400_000), ("h", 3_600_000), ("m", 60_000), ("s", 1000)):
        count, rest = divmod(rest, unit_ms)
        if count or text:
            text += f"{count}{unit}"
    return f"+{text}{rest}ms ago"
