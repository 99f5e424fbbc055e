"""`dumpsys user`, in Android 15's layout, which test rigs parse."""

import re
from collections.abc import Collection, Iterator, Sequence

import msgspec

from systemserver_protos.activity_pb2 import UserStates
from systemserver_services.api import UserFlag, UserState, UserType
from systemserver_services.api.user_types import TypeDetails
from systemserver_services.user import rules
from systemserver_services.user.parts import Parts
from systemserver_services.user.record import UserRecord, icon_path
from systemserver_services.user.store import DIRECTORY


class UserDump:
    def __init__(
        self,
        parts: Parts,
        states: UserStates,
        auto_lock_mode: str,
        owned_ids: Collection[int] | None,
    ) -> None:
        """`owned_ids` are the users that have a profile owner. None if that is not known."""
        self._owned_ids = owned_ids
        self._parts = parts
        self._users = parts.users
        self._current_user_id = states.current_user_id
        self._states = {user.user_id: UserState(user.state).name for user in states.users}
        self._auto_lock_mode = auto_lock_mode
        self._now_ms = parts.ctx.clock.wall_ms()

    def lines(self, args: Sequence[str]) -> Iterator[str]:
        if len(args) == 2 and args[0] == "--user":
            wanted = str(self._current_user_id) if args[1] in ("cur", "current") else args[1]
            user = next((u for u in self._users.records.values() if str(u.id) == wanted), None)
            yield from self._user(user) if user else [f"User {wanted} not found"]
            return
        yield from (f"Current user: {self._current_user_id}", "", "Users:")
        for _, user in sorted(self._users.records.items()):
            yield from self._user(user)
        yield from self._device()
        yield from ("", f"User types version: {self._parts.store.stored_type_version}")
        yield f"User types ({len(self._users.types)} types):"
        for _, details in sorted(self._users.types.items()):
            yield from _type(details)

    def _user(self, user: UserRecord) -> Iterator[str]:
        epoch, now_ms = self._parts.epoch, self._now_ms
        name = "null" if user.shown_name is None else user.shown_name
        marks = {
            f" parentId={user.parent_id}": user.parent_id is not None,
            " <removing> ": user.id in self._users.dying,
            " <partial>": user.partial,
            " <pre-created>": user.pre_created,
            " <converted>": user.converted_from_pre_created,
            " <guestToRemove>": user.guest_to_remove,
        }
        yield (
            f"  UserInfo{{{user.id}:{name}:{user.flags:x}}} serialNo={user.serial}"
            f" isPrimary={_bool(user.flags & UserFlag.PRIMARY)}"
            f"{''.join(mark for mark, applies in marks.items() if applies)}"
        )
        yield f"    Type: {user.type}"
        yield f"    Flags: {int(user.flags)} ({_flag_names(user.flags)})"
        yield f"    State: {self._states.get(user.id, '-1')}"
        yield f"    Created: {_ago(user.created_ms, now_ms)}"
        yield f"    Last logged in: {_ago(user.last_logged_in_ms, now_ms)}"
        yield f"    Last logged in fingerprint: {user.last_logged_in_fingerprint}"
        yield f"    Start time: {_ago(epoch.started_ms.get(user.id, 0), now_ms)}"
        yield f"    Unlock time: {_ago(epoch.unlocked_ms.get(user.id, 0), now_ms)}"
        yield f"    Last entered foreground: {_ago(user.last_entered_foreground_ms, now_ms)}"
        has_owner = "unknown" if self._owned_ids is None else _bool(user.id in self._owned_ids)
        yield from (f"    Has profile owner: {has_owner}", "    Restrictions:")
        yield from _restrictions(user.restrictions, "      ")
        yield "    Device policy restrictions:"
        yield from _restrictions(self._users.local_policy(user) or ["null"], "      ")
        yield "    Effective restrictions:"
        everyones = sorted(self._users.global_restrictions)
        effective = dict.fromkeys((*user.restrictions, *self._users.local_policy(user), *everyones))
        yield from _restrictions(effective, "      ")
        if seed := user.seed_account:
            yield from (
                f"    Seed account name: {seed.name}",
                f"         account type: {seed.type}",
            )
        if user.has(UserFlag.PROFILE):
            yield f"    Profile badge: {user.badge}"
        names = self._parts.ctx.disk.list(f"{DIRECTORY}/{user.id}")
        if apps := [found[1] for name in names if (found := re.fullmatch(r"res_(.+)\.xml", name))]:
            yield f"    Application restrictions: {', '.join(apps)}"
        if user.has_icon:
            yield f"    Icon: {icon_path(user.id)}"

    def _device(self) -> Iterator[str]:
        users, config, epoch = self._users, self._parts.config, self._parts.epoch
        started = ", ".join(f"{id_}={state}" for id_, state in sorted(self._states.items()))
        yield from ("", "Device properties:", "  Device policy global restrictions:")
        yield from _restrictions(sorted(users.global_restrictions) or ["null"], "    ")
        yield "  Guest restrictions:"
        yield from _restrictions(self._parts.store.guest_restrictions, "    ")
        yield f"  Recently removed userIds: {epoch.retired_ids}"
        yield f"  Started users state: [{started}]"
        yield from self._parts.journeys.dump()
        yield ""
        is_full = _bool(rules.is_limit_reached(users))
        yield f"  Max users: {users.max_users} (limit reached: {is_full})"
        yield f"  Supports switchable users: {_bool(users.max_users > 1)}"
        yield f"  All guests ephemeral: {_bool(config.guest_ephemeral)}"
        yield f"  Is headless-system mode: {_bool(config.headless_system_user)}"
        yield f"  Can switch to the system user: {_bool(config.is_system_user_switchable)}"
        yield f"  Is main user permanent admin: {_bool(config.main_user_is_permanent_admin)}"
        yield f"  In a call: {_bool(epoch.is_in_call)}"
        yield f"  Private space auto-lock: {self._auto_lock_mode}"
        yield f"Can add private profile: {_bool(rules.can_add(users, UserType.PRIVATE))}"


def _type(details: TypeDetails) -> Iterator[str]:
    yield f"    {details.name}: "
    yield f"        mName: {details.name}"
    yield f"        mBaseType: {_flag_names(details.base_type)}"
    yield f"        mEnabled: {_bool(details.enabled)}"
    yield f"        mMaxAllowed: {details.max_allowed}"
    yield f"        mMaxAllowedPerParent: {details.max_allowed_per_parent}"
    yield f"        mDefaultUserInfoFlags: {_flag_names(details.flags & ~details.base_type) or 0}"
    yield "        UserProperties:"
    for name, value in msgspec.to_builtins(details.properties).items():
        yield f"            m{name[0].upper()}{name[1:]}={str(value).lower()}"
    yield "        mDefaultRestrictions: "
    yield from _restrictions(details.default_restrictions, " " * 12)
    yield f"        mBadgeLabels.length: {len(details.badges.labels)}"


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
