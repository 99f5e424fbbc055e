"""Every wait's limit, in one table. The defaults are Android's wherever Android has one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated

import anyio
from msgspec import Meta, Struct

from systemserver_binder.context import Context

Seconds = Annotated[float, Meta(ge=0, le=10**9)]
PositiveSeconds = Annotated[float, Meta(gt=0, le=10**9)]


class Timeouts(Struct, frozen=True, forbid_unknown_fields=True):
    """In seconds. Set one as `timeouts.user_switch`."""

    # Each observer phase of a switch. At expiry the switch goes on.
    user_switch: Seconds = 3.0
    # How much later the observers that are still silent are named.
    silent_observer: Seconds = 5.0
    # An observer's reply after this long is logged as slow.
    slow_observer: Seconds = 0.5
    # A service's user callback that takes this long is logged as slow.
    slow_service: Seconds = 0.05
    # The switch dialog's fade in, and its fade out.
    switch_dialog: Seconds = 1.0
    # SystemUI drawing the keyguard, in a switch to a user with a credential.
    keyguard_shown: PositiveSeconds = 20.0
    # Dismissing the keyguard at the end of a switch.
    keyguard_dismissed: Seconds = 2.0
    # The target's home coming to rest. At expiry it counts as idle.
    activity_idle: Seconds = 10.0
    # One receiver of a broadcast with FLAG_RECEIVER_FOREGROUND.
    broadcast_foreground: PositiveSeconds = 10.0
    # One receiver of any other broadcast.
    broadcast_background: PositiveSeconds = 60.0
    # An app's new process reporting in. At expiry it is killed.
    app_start: PositiveSeconds = 10.0
    # One callback of an activity, a service or a provider. At expiry the app has an ANR.
    app_callback: PositiveSeconds = 20.0
    # The quiet time before onUserCompletedEvent, and the same after a background user's unlock.
    user_completed_event: Seconds = 5.0
    background_user_completed_event: Seconds = 1.0
    # How long a correct credential waits for its user to unlock.
    credential_unlock: Seconds = 15.0
    # From the screen going off until private space locks, in that mode.
    private_space_auto_lock: Seconds = 300.0
    # One run of a job. At expiry it is stopped, and tried again later.
    job_execution: PositiveSeconds = 1800.0
    # The pause after a job's first failure. It doubles with each.
    job_backoff: PositiveSeconds = 30.0
    # Garage Mode, until it stops the jobs; its first look at them; and the time between looks.
    garage_mode: PositiveSeconds = 900.0
    garage_first_check: Seconds = 10.0
    garage_check: PositiveSeconds = 1.0
    # Its wait for each of its users to stop, and for all of them.
    garage_user_stop: Seconds = 10.0
    garage_users_stop: Seconds = 60.0
    # A service that is paused or stuck for this long is killed. At a quarter of it, it is reported.
    watchdog: PositiveSeconds = 60.0

    # The rest are ours.
    # How long a restarted `activity` waits for observers and receivers to register again.
    reregistration: Seconds = 2.0
    # How long a call waits for a service that is starting.
    service_wait: PositiveSeconds = 30.0
    # From the start of a boot until the device is idle.
    boot: PositiveSeconds = 120.0
    # `wait`, and `Device.wait_until_idle`.
    idle: PositiveSeconds = 120.0
    # How long a client waits for a switch, start, stop, removal or broadcast to finish.
    operation: PositiveSeconds = 900.0
    # How long the supervisor, or a dump, waits for one process's report before it does without.
    report: PositiveSeconds = 1.0


@contextmanager
def move_on_after(
    ctx: Context,
    timeouts: Timeouts,
    name: str,
    waiting_for: str | Callable[[], str],
    since: float | None = None,
) -> Iterator[anyio.CancelScope]:
    """anyio's, for a named timeout whose expiry, or the time that it had left, is traced.

    `since` is the `anyio.current_time()` at which the timer was armed, if that was earlier.
    """
    budget_s: float = getattr(timeouts, name)
    start = anyio.current_time() if since is None else since
    with anyio.CancelScope(deadline=start + budget_s) as scope:
        yield scope
    awaited = waiting_for if isinstance(waiting_for, str) else waiting_for()
    if scope.cancelled_caught:
        ctx.trace.emit("timeout", timeout=name, budget_s=budget_s, waiting_for=awaited)
    else:
        used_s = round(anyio.current_time() - start, 6)
        ctx.trace.emit(
            "in_time", timeout=name, budget_s=budget_s, used_s=used_s, waiting_for=awaited
        )
