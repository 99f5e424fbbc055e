"""The invariants of a user's start, unlock and stop."""

from systemserver.checker.history import Milestone, Span
from systemserver.checker.history_rule import HistoryRule, Order
from systemserver.checker.recent import Recent
from systemserver.checker.vocabulary import FLAG_INITIALIZED, UNLOCKING_OR_UNLOCKED
from systemserver.tracing.events import Event

_RUNNING = ("BOOTING", "RUNNING_LOCKED", "RUNNING_UNLOCKING", "RUNNING_UNLOCKED")
_EDGES = {
    *zip((None, *_RUNNING), _RUNNING, strict=False),
    *((state, "STOPPING") for state in _RUNNING),
    ("STOPPING", "SHUTDOWN"),
    ("SHUTDOWN", None),
}


class LegalStateChanges(HistoryRule):
    name = "legal-state-changes"
    sentence = (
        "A user goes from BOOTING to RUNNING_UNLOCKED a state at a time, leaves through STOPPING "
        "and SHUTDOWN, and returns from a cancelled stop to the state that it had. It goes back to "
        "RUNNING_LOCKED only if it has a credential, and its key has died with `storage`."
    )

    def on_user_state(self, event: Event) -> None:
        life = self.history.lives.get(event["user"])
        state, new = life.state if life else None, event["new"]
        stop = life.marks.get("STOPPING") if life else None
        is_return = state == "STOPPING" and stop is not None and new == stop["old"]
        has_lost_key = life is not None and "key lost" in life.marks
        is_relock = has_lost_key and state in UNLOCKING_OR_UNLOCKED and new == "RUNNING_LOCKED"
        if event["old"] != state or not ((state, new) in _EDGES or is_return or is_relock):
            earlier = life.latest if life else []
            self.fail(f"user {event['user']} went from {state} to {new}", *earlier, event)


class FrontUserNeverStops(HistoryRule):
    name = "current-user-never-stops"
    sentence = "Neither user 0 nor the user that `GetCurrentUser` returns enters STOPPING."

    def on_milestone(self, milestone: Milestone) -> None:
        if milestone.name != "STOPPING":
            return
        switch, user = self.history.switch, milestone.span.user
        if user in (0, switch.user if switch else self.history.current_user):
            self.fail(
                f"user {user} began to stop", *(switch.latest if switch else []), milestone.event
            )


class UnlockNeedsBootAndKey(HistoryRule):
    name = "unlock-needs-boot-and-key"
    sentence = "No user enters RUNNING_UNLOCKING before the boot completes, or without its CE key."

    def on_milestone(self, milestone: Milestone) -> None:
        if milestone.name != "RUNNING_UNLOCKING":
            return
        life = milestone.span
        if self.history.boot is None:
            self.fail(f"{life.title} unlocked during the boot", milestone.event)
        elif not life.answers.get("UnlockCeStorage", {}).get("open"):
            self.fail(
                f"{life.title} unlocked with CE storage closed", *life.latest, milestone.event
            )


class PrepareFirst(Order):
    name = "storage-prepared-first"
    sentence = (
        "`OnBeforeStartUser` returns before `OnUserStarting` is called, and `OnBeforeUnlockUser` "
        "before RUNNING_UNLOCKING."
    )
    span = "life"
    chains = (
        ("returned OnBeforeStartUser", "called OnUserStarting"),
        ("returned OnBeforeUnlockUser", "RUNNING_UNLOCKING"),
    )


class StartingComesFirst(Order):
    name = "services-hear-starting-first"
    sentence = (
        "Every service's `OnUserStarting` returns before any is told that the user is unlocking, "
        "or is being switched to."
    )
    span = "life"
    chains = (
        ("returned OnUserStarting", "called OnUserUnlocking"),
        ("returned OnUserStarting", "called OnUserSwitching"),
    )


class UnlockOrder(Order):
    name = "unlock-order"
    sentence = (
        "RUNNING_UNLOCKING, every service's `OnUserUnlocking`, RUNNING_UNLOCKED, USER_UNLOCKED and "
        "BOOT_COMPLETED come in that order."
    )
    span = "life"
    chains = (
        ("RUNNING_UNLOCKING", "called OnUserUnlocking"),
        (
            "returned OnUserUnlocking",
            "RUNNING_UNLOCKED",
            "sent USER_UNLOCKED",
            "sent BOOT_COMPLETED",
        ),
    )


class PreBootIsAwaited(Order):
    name = "pre-boot-is-awaited"
    sentence = (
        "PRE_BOOT_COMPLETED follows USER_UNLOCKED, and finishes before USER_INITIALIZE, "
        "`OnUserUnlocked` and BOOT_COMPLETED."
    )
    span = "life"
    _AFTER = ("sent USER_INITIALIZE", "called OnUserUnlocked", "sent BOOT_COMPLETED")
    chains = (
        ("sent USER_UNLOCKED", "sent PRE_BOOT_COMPLETED"),
        *(("sent PRE_BOOT_COMPLETED?", later) for later in _AFTER),
    )

    def on_milestone(self, milestone: Milestone) -> None:
        super().on_milestone(milestone)
        marks = milestone.span.marks
        sent = marks.get("sent PRE_BOOT_COMPLETED")
        if milestone.name in self._AFTER and sent and "finished PRE_BOOT_COMPLETED" not in marks:
            message = f"{milestone.span.title} reached `{milestone.name}` without waiting for it"
            self.fail(message, sent, milestone.event)


class InitializeOnlyNewUsers(Order):
    name = "initialize-only-new-users"
    sentence = (
        "USER_INITIALIZE comes before BOOT_COMPLETED, and never for user 0 or an initialised user."
    )
    span = "life"
    chains = (("sent USER_INITIALIZE?", "sent BOOT_COMPLETED"),)

    def on_milestone(self, milestone: Milestone) -> None:
        super().on_milestone(milestone)
        life = milestone.span
        if milestone.name == "sent USER_INITIALIZE":
            flags = life.answers.get("OnBeforeStartUser", {}).get("flags", 0)
            if life.user == 0 or flags & FLAG_INITIALIZED:
                told = life.marks.get("returned OnBeforeStartUser")
                self.fail(f"{life.title} was initialised already", told, milestone.event)


class UnlockAnnouncedOnce(HistoryRule):
    name = "unlock-announced-once"
    sentence = "USER_UNLOCKED and BOOT_COMPLETED are sent once in a life, and again after a relock."

    def on_milestone(self, milestone: Milestone) -> None:
        name, life = milestone.name, milestone.span
        if name in ("sent USER_UNLOCKED", "sent BOOT_COMPLETED") and name in life.marks:
            self.fail(f"{life.title} reached `{name}` twice", life.marks[name], milestone.event)


class StartedBeforeStarting(HistoryRule):
    name = "started-before-starting"
    sentence = "Each USER_STARTING follows a USER_STARTED of its own."

    def __init__(self) -> None:
        # By user, the life whose USER_STARTED has had no USER_STARTING yet.
        self._started = Recent[int, Span]()

    def on_milestone(self, milestone: Milestone) -> None:
        life = milestone.span
        if milestone.name == "sent USER_STARTED":
            self._started[life.user] = life
        elif (
            milestone.name == "sent USER_STARTING"
            and self._started.pop(life.user, None) is not life
        ):
            self.fail(f"{life.title} had no USER_STARTED", *life.latest, milestone.event)


class ProfileUnlocksAfterParent(HistoryRule):
    name = "profile-unlocks-after-parent"
    sentence = "A profile that is unlocked automatically enters RUNNING_UNLOCKING after its parent."

    def on_milestone(self, milestone: Milestone) -> None:
        life = milestone.span
        if milestone.name != "called UnlockCeStorage":
            return
        parent_id = life.parent_id
        parent = self.history.lives.get(parent_id) if parent_id is not None else None
        if parent_id is not None and not (parent and "RUNNING_UNLOCKING" in parent.marks):
            message = f"{life.title} was unlocked before its parent, user {parent_id}"
            self.fail(message, *(parent.latest if parent else []), milestone.event)


class StopOrder(Order):
    name = "stop-order"
    sentence = (
        "A stop goes STOPPING, USER_STOPPING finished, SHUTDOWN, `OnUserStopping`, ACTION_SHUTDOWN "
        "finished, USER_STOPPED, the caller's `UserStopped`, `OnUserStopped`, CE locked."
    )
    span = "life"
    chains = (
        ("STOPPING", "sent USER_STOPPING"),
        ("finished USER_STOPPING", "SHUTDOWN", "called OnUserStopping"),
        ("returned OnUserStopping", "sent ACTION_SHUTDOWN"),
        ("finished ACTION_SHUTDOWN", "stopped", "sent USER_STOPPED", "called OnUserStopped"),
        ("sent USER_STOPPED", "called UserStopped?", "called OnUserStopped"),
        ("returned OnUserStopped", "called LockCeStorage"),
    )


class CancelledStopIsSilent(HistoryRule):
    name = "cancelled-stop-is-silent"
    sentence = (
        "A stop that a start has cancelled yields no SHUTDOWN, USER_STOPPED or `OnUserStopping`."
    )

    def on_milestone(self, milestone: Milestone) -> None:
        cancelled = milestone.span.marks.get("stop cancelled")
        forbidden = ("sent ACTION_SHUTDOWN", "sent USER_STOPPED", "called OnUserStopping")
        if cancelled and milestone.name in forbidden:
            message = f"{milestone.span.title} reached `{milestone.name}` all the same"
            self.fail(message, cancelled, milestone.event)


class ParkedStartWaits(Order):
    name = "parked-start-waits"
    sentence = "A user's next life begins only after every service's `OnUserStopped` for the last."
    span = "life"
    chains = (("returned OnUserStopped", "ended"), ("returned OnUserStopped", "replaced"))


class LockOnlyStoppedUsers(Order):
    name = "lock-only-stopped-users"
    sentence = "CE storage is locked only for a user that is not started."
    span = "life"
    chains = (("stopped", "called LockCeStorage"),)
