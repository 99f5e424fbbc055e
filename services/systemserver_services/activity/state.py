"""All that `activity` must remember across its own restart. It is journalled as one value."""

from enum import Enum

from msgspec import Struct

from systemserver_services.api import USER_NULL, USER_SYSTEM, UserState

# None stands for "not started".
NEXT_STATES: dict[UserState | None, set[UserState | None]] = {
    None: {UserState.BOOTING},
    UserState.BOOTING: {UserState.RUNNING_LOCKED, UserState.STOPPING},
    UserState.RUNNING_LOCKED: {UserState.RUNNING_UNLOCKING, UserState.STOPPING},
    UserState.RUNNING_UNLOCKING: {UserState.RUNNING_UNLOCKED, UserState.STOPPING},
    UserState.RUNNING_UNLOCKED: {UserState.STOPPING},
    # A start cancels the stop, and the user is back where it was.
    UserState.STOPPING: {UserState.SHUTDOWN, *(state for state in UserState if state.is_running)},
    UserState.SHUTDOWN: {None},
}


class StartMode(Enum):
    AT_BOOT = "at boot"
    FOREGROUND = "foreground"
    BACKGROUND = "background"


class UserRun(Struct):
    """One life of a user, from its start to the last step of its stop."""

    user_id: int
    serial: int
    flags: int
    mode: StartMode
    state: UserState | None = None
    state_before_stop: UserState | None = None
    done: list[str] = []
    # The ids of the broadcasts whose completion a later step awaits, by action.
    broadcasts: dict[str, int] = {}
    # A switch lets its target start, and later boot, when it has come that far itself.
    may_start: bool = True
    may_boot: bool = True
    is_upgrade: bool = False
    is_ce_open: bool = False
    # `user` refused the start, so nobody has heard of this life.
    was_refused: bool = False
    is_being_removed: bool = False
    # A start came when the stop could no longer be cancelled.
    has_parked_start: bool = False

    @property
    def is_running(self) -> bool:
        return self.state is not None and self.state.is_running


class Switch(Struct):
    id: int
    user_id: int
    serial: int
    flags: int
    name: str
    old_user_id: int = USER_NULL
    is_abandoned: bool = False
    done: list[str] = []


class OwedBroadcast(Struct):
    """A system broadcast that has not finished. After a crash it is delivered again."""

    # A serialised BroadcastRequest.
    request: bytes
    is_awaited: bool
    receivers: list[str]


class Note(Struct):
    number: int
    event: str
    fields: dict[str, object]


class State(Struct):
    is_system_ready: bool = False
    has_booted: bool = False
    current_user_id: int = USER_SYSTEM
    # Least recently used first.
    runs: dict[int, UserRun] = {}
    # The first is under way.
    switches: list[Switch] = []
    switch_count: int = 0
    owed_broadcasts: dict[int, OwedBroadcast] = {}
    broadcast_count: int = 0
    # The latest `once_key`s, with their broadcasts' ids.
    once_keys: dict[str, int] = {}
    # The trace events of the last commit.
    notes: list[Note] = []
    note_count: int = 0

    @property
    def target_user_id(self) -> int:
        return self.switches[0].user_id if self.switches else USER_NULL

    @property
    def announced_user_id(self) -> int:
        """What `getCurrentUser` answers: during a switch, already the target."""
        return self.switches[0].user_id if self.switches else self.current_user_id

    def is_in_front(self, user_id: int) -> bool:
        return user_id in (self.current_user_id, self.target_user_id)

    def is_running(self, user_id: int) -> bool:
        return user_id in self.runs and self.runs[user_id].is_running
