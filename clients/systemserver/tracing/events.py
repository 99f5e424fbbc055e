"""What an event is."""

from typing import Any

import msgspec

Event = dict[str, Any]

# Those that systemserver itself writes. docs/trace.md describes each.
KINDS = frozenset(
    {
        "app_ended",
        "app_event",
        "app_started",
        "audit",
        "boot_completed",
        "broadcast_finished",
        "broadcast_sent",
        "call",
        "ce_keys",
        "client_left",
        "current_user",
        "death",
        "delivery_began",
        "delivery_ended",
        "device_started",
        "dialog_skipped",
        "disk",
        "epoch_began",
        "epoch_ending",
        "event_log",
        "fault",
        "fault_added",
        "fault_missed",
        "fault_removed",
        "faults_cleared",
        "garage_user_spared",
        "handle",
        "handled",
        "in_time",
        "journal_failed",
        "journey",
        "life_ended",
        "link_closed",
        "link_refused",
        "log",
        "logcat_cleared",
        "observer_replied",
        "phase_began",
        "phase_ended",
        "pool_full",
        "power_cut",
        "probe_began",
        "process_failed",
        "process_started",
        "refused",
        "registered",
        "reply",
        "retry",
        "return",
        "scenario_began",
        "service_failed",
        "signal",
        "spawned",
        "stays_locked",
        "switch_began",
        "switch_continued",
        "switch_ended",
        "switch_queued",
        "timeout",
        "unregistered",
        "user_condemned",
        "user_created",
        "user_listed",
        "user_removed",
        "user_state",
        "visibility",
        "window_state",
    }
)


class Envelope(msgspec.Struct):
    """What every event has."""

    event: str
    id: str
    process: str
    clock: int
    time: float
    cause: str | None


def part_of(event_id: str) -> str:
    """One run of a process: `activity.2`, of `activity.2:57`."""
    return event_id.rpartition(":")[0]
