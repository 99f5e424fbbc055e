"""What must hold of users' volumes."""

from systemserver.checker.rule import Rule
from systemserver.checker.vocabulary import unlocked_users, user_states
from systemserver.tracing.events import Event


class MountedWhileUnlocked(Rule):
    name = "mounted-while-unlocked"
    sentence = (
        "On a settled device every unlocked user's emulated storage is mounted, and no stopped "
        "user's, unless a `fail` rule kept the stop from `storage`."
    )

    def __init__(self) -> None:
        self._may_have_missed_a_stop = False

    def on_fault(self, event: Event) -> None:
        fault = (event["action"], event["to"], event.get("method"))
        self._may_have_missed_a_stop |= fault == ("fail", "storage", "OnUserStopped")

    def on_audit(self, audit: Event) -> None:
        mounted, started = set(audit["mounted"]), set(user_states(audit))
        if missing := unlocked_users(audit) - mounted:
            self.fail(f"unlocked users without emulated storage: {sorted(missing)}", audit)
        if (left := mounted - started) and not self._may_have_missed_a_stop:
            self.fail(f"stopped users with emulated storage: {sorted(left)}", audit)
