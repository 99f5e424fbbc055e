"""A device's configuration."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from systemserver_binder.hints import nearest
from systemserver_services.api.restriction_keys import RESTRICTIONS
from systemserver_services.api.timeouts import Seconds, Timeouts

# There are no more user ids.
MAX_USERS_MAX = 21_464

PackageName = Annotated[str, Meta(pattern=r"\A[A-Za-z]\w*(\.[A-Za-z]\w*)*\Z", max_length=223)]
AutoLock = Literal["keyguard", "screen-off", "restart"]
OptionalService = Literal["settings", "device_policy", "notification", "jobscheduler", "car"]


class AppSource(Struct, frozen=True, forbid_unknown_fields=True):
    """A preinstalled app."""

    package: PackageName
    # The text of its AndroidManifest.xml.
    manifest: str
    # Absolute. Its handlers.py, if it has one, is the app's code.
    directory: str


class ServiceEntry(Struct, frozen=True, forbid_unknown_fields=True):
    """A service of the device's owner."""

    # "FILE.py:Class", with an absolute path, or "module:Class".
    implementation: str
    # Of its process: for fault rules, `kill`, `dumpsys` and `device.service`.
    name: Annotated[str, Meta(pattern=r"\A[a-z][a-z0-9_]{0,30}\Z")]
    # It starts just before this boot phase. At 500 the users are known and their storage is ready.
    start_phase: Literal[500, 520, 550] = 520
    # Whether `activity` tells it, and waits for it, as users start, unlock, switch and stop.
    user_callbacks: bool = True
    # The service's own settings.
    options: dict[str, Any] = {}

    def __hash__(self) -> int:
        return hash(self.name)


class Config(Struct, frozen=True, forbid_unknown_fields=True):
    """The keys of a config file. A device profile supplies the first layer of values."""

    # How many users may exist, guests aside.
    max_users: Annotated[int, Meta(ge=1, le=MAX_USERS_MAX)]
    # Above this many running users, a switch stops the least recently used.
    max_running_users: Annotated[int, Meta(ge=1)]
    # `ro.build.characteristics`. A car has no private space.
    characteristics: Literal["default", "tablet", "automotive"] = "default"
    # A vendor's config_user_types.xml. It is given as a path or as text, and kept as text.
    user_types: str = ""
    communal_profile: bool = False
    # User 0's base restrictions, at the first boot.
    first_user_restrictions: tuple[str, ...] = ()

    # User 0 is no person. It runs in the background, and the boot ends with a switch.
    headless_system_user: bool = False
    # 0 boots into the user who was last in front. 1 boots into user 0, once anyone has logged in.
    hsum_boot_strategy: Literal[0, 1] = 0
    can_switch_to_headless_system_user: bool = False
    # A headless device creates a main user, which cannot be removed or lose its admin rights.
    main_user_is_permanent_admin: bool = False
    # The name of the first user of a headless device.
    initial_user_name: Annotated[str, Meta(pattern=r"\A[^\x00-\x1f\ufffe\uffff]{0,100}\Z")] = ""

    guest_ephemeral: bool = False
    # SystemUI sees to it that there is always a guest.
    guest_auto_created: bool = False
    guest_runs_only_in_front: bool = False

    # A stop that asks for it leaves CE storage open, as far as max_running_users allows.
    delay_user_data_locking: bool = False
    # Unset, it follows delay_user_data_locking.
    stop_user_on_switch: bool | None = None
    # How long a user runs in the background before it is stopped, or -1 for no limit.
    background_user_stop_s: Annotated[float, Meta(ge=-1, le=10**9)] = -1
    allow_user_switching_when_system_user_locked: bool = False
    private_space_auto_lock: AutoLock = "restart"

    # SUSD has one visible user. MUMD adds background users on the other displays, and MUPAND
    # one on display 0 as well.
    visibility: Literal["SUSD", "MUMD", "MUPAND"] = "SUSD"
    # The ids of the displays other than display 0.
    displays: Annotated[tuple[Annotated[int, Meta(ge=1, le=10**6)], ...], Meta(max_length=16)] = ()

    # Public keys that adbd accepts beside the user's own: each a file, or a line of one.
    adb_keys: tuple[str, ...] = ()

    # The owner's own services, in boot order.
    services: Annotated[tuple[ServiceEntry, ...], Meta(max_length=32)] = ()
    disabled_services: tuple[OptionalService, ...] = ()

    # "isolated" restarts a dead service alone. "android" restarts what a device would.
    restart_policy: Literal["isolated", "android"] = "isolated"
    # Whether USER_STOPPING, BOOT_COMPLETED and the like reach one receiver at a time.
    lifecycle_broadcasts: Literal["ordered", "unordered"] = "ordered"
    # More system packages, with no components.
    system_packages: tuple[PackageName, ...] = ()
    # Preinstalled system apps. Each is given as its directory.
    apps: tuple[AppSource, ...] = ()
    # Files of `install-in-user-type` entries. Each is given as a path or as text, and kept as text.
    package_allowlists: tuple[str, ...] = ()
    # Android's config_userTypePackageWhitelistMode. With 13, what no list mentions goes to all.
    package_allowlist_mode: Annotated[int, Meta(ge=0, le=31)] = 13
    # A user who last logged in under another fingerprint gets PRE_BOOT_COMPLETED.
    build_fingerprint: Annotated[str, Meta(pattern=r"\A[!-~]{1,200}\Z")] = (
        "systemserver/phone/generic:15/AP3A.240905.015/1:eng/test-keys"
    )
    # How long the switch dialog takes to fade in, and out. Android's takes 0.3 s.
    animation_s: Seconds = 0.0
    # How long a broadcast that nobody awaits is held back. Android holds it 0.5 s.
    broadcast_delay_s: Seconds = 0.0
    # How many processes may be busy with a broadcast at once. Urgent ones get one more.
    broadcast_processes: Annotated[int, Meta(ge=1)] = 4
    timeouts: Timeouts = Timeouts()

    def __post_init__(self) -> None:
        for key in self.first_user_restrictions:
            if key not in RESTRICTIONS:
                raise ValueError(f"unknown restriction {key!r}; {nearest(key, RESTRICTIONS)}")
        if self.headless_system_user and self.max_users < 2:
            raise ValueError(
                "a headless device needs max_users of 2 or more, because user 0 counts"
            )

    def has_service(self, name: OptionalService) -> bool:
        is_offered = name != "car" or self.characteristics == "automotive"
        return is_offered and name not in self.disabled_services

    @property
    def is_system_user_switchable(self) -> bool:
        """Booting into a headless user 0 implies that it can be in front."""
        is_allowed = self.can_switch_to_headless_system_user or self.hsum_boot_strategy == 1
        return is_allowed or not self.headless_system_user
