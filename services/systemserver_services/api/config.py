"""A device's configuration."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from systemserver_services.api.timeouts import Seconds, Timeouts

PackageName = Annotated[str, Meta(pattern=r"\A[A-Za-z]\w*(\.[A-Za-z]\w*)*\Z", max_length=223)]


class Config(Struct, frozen=True, forbid_unknown_fields=True):
    """The keys of a config file. A device profile supplies the first layer of values."""

    # How many users may exist, guests aside.
    max_users: Annotated[int, Meta(ge=1, le=21_464)]
    # Above this many running users, a switch stops the least recently used.
    max_running_users: Annotated[int, Meta(ge=1)]
    # "isolated" restarts a dead service alone. "android" restarts what a device would.
    restart_policy: Literal["isolated", "android"] = "isolated"
    # Whether USER_STOPPING, BOOT_COMPLETED and the like reach one receiver at a time.
    lifecycle_broadcasts: Literal["ordered", "unordered"] = "ordered"
    # More system packages, with no components.
    system_packages: tuple[PackageName, ...] = ()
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
