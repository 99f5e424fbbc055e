"""What must follow a change to a user's record: broadcasts, listeners, a stop or a start.

The journal has what others were last told of each user. What is owed comes from comparing that
with the records, so a crash just after a write loses nothing, and a failed write owes nothing.
"""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import Literal

from msgspec import Struct

from systemserver_protos.activity_rpc import ActivityManagerProxy
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.common_rpc import OperationListenerProxy
from systemserver_services.api import (
    USER_SYSTEM,
    Action,
    Context,
    DiskError,
    IllegalStateError,
    Link,
    Listeners,
    OperationCancelledError,
    ServiceSpecificError,
    SystemServerError,
    UserFlag,
    UserState,
    await_operation,
    repeat,
)
from systemserver_services.api.intents import EXTRA_PACKAGE_NAME, EXTRA_QUIET_MODE
from systemserver_services.user.announcements import Announcer
from systemserver_services.user.population import Population
from systemserver_services.user.record import UserRecord
from systemserver_services.user.store import UserStore

OWED_PER_USER_MAX = 256

Kind = Literal["info", "restrictions", "app", "stop in background", "quiet", "available", "target"]


class Owed(Struct):
    number: int
    kind: Kind
    # An app's package, or a target's action.
    detail: str = ""


class Told(Struct):
    flags: int
    looks: tuple[str | None, str]
    restrictions: list[str]
    # A user that is not started hears of its restrictions when it starts.
    is_started: bool = False
    has_missed_restrictions: bool = False
    # The action to send once the profile, which has left quiet mode, is unlocked.
    target: str = ""
    owed: list[Owed] = []
    count: int = 0


class Followups:
    def __init__(
        self,
        ctx: Context,
        store: UserStore,
        users: Population,
        on_changed: Callable[[UserRecord], None],
    ) -> None:
        self._ctx = ctx
        self._store = store
        self._users = users
        self._on_changed = on_changed
        # All three are by serial number.
        self._journal = ctx.journal("told", dict[int, Told])
        self._told = self._journal.load() or {}
        self._waiting: dict[int, Listeners] = {}
        self._busy: set[int] = set()

    def review(self) -> None:
        """Runs after every change to the records, and at the start of the process."""
        users, everyones = self._users.whole, self._users.global_restrictions
        gone = self._told.keys() - {user.serial for user in users}
        has_changed = bool(gone)
        for serial in gone:
            del self._told[serial]
        for user in users:
            has_changed |= self._compare(user, everyones)
        if has_changed:
            self._journal.save(self._told)
        for user in users:
            self._start_working_off(user)

    def require_room(self, user: UserRecord) -> None:
        if user.serial in self._told and len(self._told[user.serial].owed) >= OWED_PER_USER_MAX:
            raise IllegalStateError(f"{OWED_PER_USER_MAX} changes to user {user.id} are pending")

    def set_started(self, user: UserRecord, is_started: bool) -> None:
        if (told := self._told.get(user.serial)) is not None:
            told.is_started = is_started
            if is_started and told.has_missed_restrictions:
                told.has_missed_restrictions = False
                _owe(told, "restrictions")
            self._journal.save(self._told)
            self._start_working_off(user)

    def owe_app(self, user: UserRecord, package: str) -> None:
        if (told := self._told.get(user.serial)) is not None:
            _owe(told, "app", package)
            self._journal.save(self._told)
            self._start_working_off(user)

    def set_target(self, user: UserRecord, action: str) -> None:
        """For a profile that has just left quiet mode."""
        self._told[user.serial].target = action
        self._journal.save(self._told)

    def on_unlocked(self, user: UserRecord) -> None:
        if (told := self._told.get(user.serial)) is not None and told.target:
            _owe(told, "target", told.target)
            told.target = ""
            self._journal.save(self._told)
            self._start_working_off(user)

    def when_done(self, user: UserRecord, listener: OperationListenerProxy | None) -> None:
        if user.serial in self._busy:
            self._waiting.setdefault(user.serial, Listeners(self._ctx)).add(listener)
        else:
            Listeners(self._ctx, listener).finish()

    def _compare(self, user: UserRecord, everyones: frozenset[str]) -> bool:
        flags = int(user.flags) & ~int(UserFlag.INITIALIZED)
        looks = (user.name, self._store.icon_digests.get(user.id, ""))
        restrictions = sorted(everyones.union(user.restrictions, self._users.local_policy(user)))
        told = self._told.get(user.serial)
        if told is None:
            self._told[user.serial] = Told(flags, looks, restrictions)
            return True
        if (flags, looks, restrictions) == (told.flags, told.looks, told.restrictions):
            return False
        if looks != told.looks:
            _owe(told, "info")
        if "no_run_in_background" in set(restrictions) - set(told.restrictions):
            _owe(told, "stop in background")
        if restrictions != told.restrictions and told.is_started:
            _owe(told, "restrictions")
        told.has_missed_restrictions |= restrictions != told.restrictions and not told.is_started
        if (flags ^ told.flags) & UserFlag.QUIET_MODE:
            _owe(told, "quiet" if user.has(UserFlag.QUIET_MODE) else "available")
            told.target = ""
        self._log_change(user.id, told, flags, restrictions)
        told.flags, told.looks, told.restrictions = flags, looks, restrictions
        self._on_changed(user)
        return True

    def _log_change(self, user_id: int, told: Told, flags: int, restrictions: list[str]) -> None:
        if flags != told.flags:
            self._ctx.log.info(f"User {user_id} flags changed from {told.flags:#x} to {flags:#x}")
        if restrictions != told.restrictions:
            self._ctx.log.info(f"User {user_id} restrictions: {', '.join(restrictions) or 'none'}")

    def _start_working_off(self, user: UserRecord) -> None:
        if self._told[user.serial].owed and user.serial not in self._busy:
            self._busy.add(user.serial)
            what = f"following up a change to user {user.id}"
            self._ctx.work.start(what, partial(self._work_off, what, user.id, user.serial))

    async def _work_off(self, what: str, user_id: int, serial: int) -> None:
        while (told := self._told.get(serial)) is not None and told.owed:
            attempt = partial(self._carry_out, user_id, serial, told.owed[0])
            await repeat(self._ctx, what, attempt, after=SystemServerError)
            del told.owed[0]
            self._journal.save(self._told)
        self._busy.remove(serial)
        if waiting := self._waiting.pop(serial, None):
            waiting.finish(None if told else OperationCancelledError(f"user {user_id} was removed"))

    async def _carry_out(self, user_id: int, serial: int, owed: Owed) -> None:
        link = await self._ctx.binder.connect("activity")
        if serial not in self._told:
            return
        user, activity = self._users.get(user_id), link.proxy(ActivityManagerProxy)
        announce = Announcer(activity, self._users, user, owed.number)
        match owed.kind:
            case "info":
                await announce.to_all(Action.USER_INFO_CHANGED)
            case "restrictions":
                await announce.to_itself(Action.USER_RESTRICTIONS_CHANGED)
            case "app":
                package = {EXTRA_PACKAGE_NAME: owed.detail}
                await announce.to_itself(Action.APPLICATION_RESTRICTIONS_CHANGED, **package)
            case "stop in background" if user_id != USER_SYSTEM:
                # `activity` refuses if the user, or its parent, is in front.
                with suppress(ServiceSpecificError):
                    await activity.stop_user(user_id=user_id, spare_related_profile=True)
            case "quiet":
                stop = partial(activity.stop_user, user_id=user_id, allow_delayed_locking=True)
                await _request_and_announce(link, stop, announce, is_quiet=True)
            case "available":
                await self._make_available(link, user, announce)
            case "target":
                await announce.to_itself(owed.detail)

    async def _make_available(self, link: Link, profile: UserRecord, announce: Announcer) -> None:
        activity = link.proxy(ActivityManagerProxy)
        if profile.has(UserFlag.QUIET_MODE | UserFlag.DISABLED):
            await announce.to_parent(Action.PROFILE_AVAILABLE, **{EXTRA_QUIET_MODE: False})
            return
        start = partial(
            activity.start_user_in_background, user_id=profile.id, only_with_parent=True
        )
        # Someone has stopped it again, or its key cannot be read, which `activity` has logged.
        with suppress(OperationCancelledError, DiskError):
            await _request_and_announce(link, start, announce, is_quiet=False)
        # If the start only cancelled a stop, the profile is not unlocked anew.
        if profile.serial in self._told and self._told[profile.serial].target:
            states = {user.user_id: user.state for user in (await activity.get_user_states()).users}
            if states.get(profile.id) == UserState.RUNNING_UNLOCKED:
                self.on_unlocked(profile)


def _owe(told: Told, kind: Kind, detail: str = "") -> None:
    """News that is waiting already need not be sent twice. The first item may be on its way."""
    is_news = kind not in ("quiet", "available")
    if not (is_news and any((each.kind, each.detail) == (kind, detail) for each in told.owed[1:])):
        told.count += 1
        told.owed.append(Owed(told.count, kind, detail))


async def _request_and_announce(
    link: Link, request: Callable[..., Awaitable[None]], announce: Announcer, *, is_quiet: bool
) -> None:
    """As on Android, the parent hears as soon as the stop or the start has been accepted."""

    async def begin(listener: BinderRef) -> None:
        await request(listener=listener)
        action = Action.PROFILE_UNAVAILABLE if is_quiet else Action.PROFILE_AVAILABLE
        await announce.to_parent(action, **{EXTRA_QUIET_MODE: is_quiet})

    await await_operation(link, begin)
