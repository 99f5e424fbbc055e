"""All that `activity` must remember across its own restart. It is journalled as one value."""

from enum import Enum
from typing import Any, Self

from msgspec import Struct, field

from systemserver_binder.identity import app_process_name
from systemserver_protos.app_info_pb2 import COMPONENT_KIND_ACTIVITY
from systemserver_protos.user_pb2 import UserTraits
from systemserver_services.activity.mediator import Placements
from systemserver_services.api import USER_NULL, USER_SYSTEM, UserFlag, UserState
from systemserver_services.api.app_intents import short_name

# None stands for "not started".
NEXT_STATES: dict[UserState | None, set[UserState | None]] = {
    None: {UserState.BOOTING},
    UserState.BOOTING: {UserState.RUNNING_LOCKED, UserState.STOPPING},
    UserState.RUNNING_LOCKED: {UserState.RUNNING_UNLOCKING, UserState.STOPPING},
    # The way back to RUNNING_LOCKED is for a user whose key has died with `storage`.
    UserState.RUNNING_UNLOCKING: {
        UserState.RUNNING_UNLOCKED,
        UserState.STOPPING,
        UserState.RUNNING_LOCKED,
    },
    UserState.RUNNING_UNLOCKED: {UserState.STOPPING, UserState.RUNNING_LOCKED},
    # A start cancels the stop, and the user is back where it was.
    UserState.STOPPING: {UserState.SHUTDOWN, *(state for state in UserState if state.is_running)},
    UserState.SHUTDOWN: {None},
}


class StartMode(Enum):
    AT_BOOT = "at boot"
    FOREGROUND = "foreground"
    BACKGROUND = "background"
    # No start at all: the last steps of an earlier stop, which left CE storage open.
    ONLY_TO_LOCK = "only to lock"


class Traits(Struct, omit_defaults=True):
    """What `user` last said of a user. `UserTraits` explains the fields."""

    user_id: int
    serial: int
    name: str = ""
    flags: int = 0
    parent_id: int | None = None
    pre_created: bool = False
    is_upgrade: bool = False
    is_switchable: bool = False
    stops_in_background: bool = False
    starts_with_parent: bool = False
    always_visible: bool = False
    allows_delayed_locking: bool = False
    is_hidden: bool = False
    is_private: bool = False
    profiles: list["Traits"] = []

    @classmethod
    def of(cls, message: UserTraits) -> Self:
        fields: dict[str, Any] = {each.name: value for each, value in message.ListFields()}
        fields.update(user_id=message.user_id, serial=message.serial)
        fields["profiles"] = [cls.of(each) for each in message.profiles]
        return cls(**fields)

    def has(self, flags: UserFlag) -> bool:
        """Any of them."""
        return bool(self.flags & int(flags))


class Start(Struct, omit_defaults=True):
    """A request to start a user."""

    user: Traits
    mode: StartMode = StartMode.BACKGROUND
    display_id: int | None = None
    for_s: float | None = None


class UserRun(Struct, omit_defaults=True):
    """One life of a user, from its start to the last step of its stop."""

    traits: Traits
    mode: StartMode
    done: list[str]
    state: UserState | None = None
    state_before_stop: UserState | None = None
    # The ids of the broadcasts whose completion a later step awaits, by action.
    broadcasts: dict[str, int] = {}
    # A switch lets its target start, and later boot, when it has come that far itself.
    may_start: bool = True
    may_boot: bool = True
    is_ce_open: bool = False
    # The last attempt to unlock it found that it needs a credential, or its parent does.
    stays_locked: bool = False
    has_lost_key: bool = False
    # `user` refused the start, so nobody has heard of this life.
    was_refused: bool = False
    # It was pre-created when this life began. The life ends by itself, and has no broadcasts.
    is_warm_up: bool = False
    is_being_removed: bool = False
    may_stay_open: bool = False
    # A start that came when the stop could no longer be cancelled.
    parked_start: Start | None = None
    # The uptime at which it is to be stopped, and whether a temporary start set that.
    stop_at_ns: int | None = None
    is_temporary: bool = False
    # The uptime at which each unfinished journey began.
    journeys: dict[str, int] = {}

    @property
    def user_id(self) -> int:
        return self.traits.user_id

    @property
    def serial(self) -> int:
        return self.traits.serial

    @property
    def is_running(self) -> bool:
        return self.state is not None and self.state.is_running

    @property
    def is_sure_to_end(self) -> bool:
        """This life will end, whatever starts come."""
        return self.state in (UserState.SHUTDOWN, None) or self.was_refused or self.is_warm_up


class Switch(Struct, omit_defaults=True):
    id: int
    target: Traits
    queued_ns: int
    done: list[str]
    # The boot's own, for which SystemUI is not up yet.
    is_boot: bool = False
    old_user_id: int = USER_NULL
    old_user: Traits | None = None
    is_abandoned: bool = False
    is_target_secure: bool = False
    lock_count: int = 0

    @property
    def user_id(self) -> int:
        return self.target.user_id


class LiveComponent(Struct, omit_defaults=True):
    """An activity or a service that its app has been told to create."""

    kind: int
    is_foreground: bool = False
    # That of the command which last started it.
    number: int = 0
    is_ending: bool = False


class AppProcess(Struct, omit_defaults=True):
    """From the decision to start it until the news of its death."""

    package: str
    user_id: int
    uid: int
    # These two are the app's, as it was at the start.
    generation: int
    permissions: list[str]
    number: int
    is_persistent: bool = False
    pid: int = 0
    last_use: int = 0
    components: dict[str, LiveComponent] = {}
    # A persistent app's services start by themselves once in each process.
    ever_created: list[str] = []
    kill_reason: str = ""
    is_stuck: bool = False
    has_crashed: bool = False

    @property
    def name(self) -> str:
        return app_process_name(self.package, self.user_id)

    @property
    def activities(self) -> list[str]:
        return [
            name for name, live in self.components.items() if live.kind == COMPONENT_KIND_ACTIVITY
        ]


class ManifestReceiver(Struct, frozen=True):
    user_id: int
    package: str
    component: str
    priority: int

    @property
    def process(self) -> str:
        return app_process_name(self.package, self.user_id)

    @property
    def key(self) -> str:
        return f"{self.process}/{short_name(self.package, self.component).partition('/')[2]}"


class OwedBroadcast(Struct):
    """A system broadcast that has not finished. After a crash it is delivered again."""

    # A serialised BroadcastRequest.
    request: bytes
    is_awaited: bool
    # A registered one is known by its key.
    receivers: list[str | ManifestReceiver]


class Note(Struct):
    number: int
    event: str
    fields: dict[str, object]


class State(Struct):
    is_system_ready: bool = False
    has_booted: bool = False
    boot_steps_done: list[str] = []
    boot_user: Traits | None = None
    current_user_id: int = USER_SYSTEM
    placements: Placements = field(default_factory=Placements)
    # Least recently used first.
    runs: dict[int, UserRun] = {}
    # The parent of each profile that has been started.
    parents: dict[int, int] = {}
    # Stopped with their CE storage left open, the earliest first.
    stopped_open: dict[int, Traits] = {}
    stop_user_on_switch: bool | None = None
    # The first is under way.
    switches: list[Switch] = []
    # Those asked for during the boot, which queue behind its own. None once that is over.
    early_switches: list[Switch] | None = []
    # The users to stop as soon as they are not in front.
    logouts: list[int] = []
    switch_count: int = 0
    owed_broadcasts: dict[int, OwedBroadcast] = {}
    broadcast_count: int = 0
    # The latest `once_key`s, with their broadcasts' ids.
    once_keys: dict[str, int] = {}
    app_processes: dict[str, AppProcess] = {}
    # Orders the starts of processes, their uses, and the commands to them.
    app_number: int = 0
    # The front task of the user that was last switched to, serialised, until it has been started.
    task_to_restore: bytes = b""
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

    def next_app_number(self) -> int:
        self.app_number += 1
        return self.app_number

    def is_in_front(self, user_id: int) -> bool:
        return user_id in (self.current_user_id, self.target_user_id)

    def is_queued(self, user_id: int) -> bool:
        return any(switch.user_id == user_id for switch in self.switches)

    def is_running(self, user_id: int) -> bool:
        return user_id in self.runs and self.runs[user_id].is_running

    def is_unlocked(self, user_id: int) -> bool:
        """Or unlocking."""
        unlocked = (UserState.RUNNING_UNLOCKING, UserState.RUNNING_UNLOCKED)
        return user_id in self.runs and self.runs[user_id].state in unlocked

    def started_profiles(self, parent_id: int) -> list[int]:
        return [user_id for user_id, run in self.runs.items() if run.traits.parent_id == parent_id]
