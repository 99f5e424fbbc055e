"""What must hold of `notification`, and of SystemUI's shade."""

from collections import Counter

from systemserver.checker.rule import Rule
from systemserver.checker.vocabulary import FLAG_DISABLED, FLAG_QUIET_MODE, unlocked_users
from systemserver.tracing.events import Event

SHADE_ROWS_MAX = 200


class ShadeShowsTheCurrentUsers(Rule):
    name = "shade-shows-the-current-users"
    sentence = (
        "On a settled device the shade has the notifications of the current user and of its "
        "profiles that are unlocked and not paused, and no others."
    )

    def on_audit(self, audit: Event) -> None:
        if "notification" not in audit["services"]:
            return
        current_id = audit["current_user"]
        unlocked = unlocked_users(audit)
        profiles = {
            user["id"]
            for user in audit["users"]
            if user["parent"] == current_id
            and not user["flags"] & (FLAG_QUIET_MODE | FLAG_DISABLED)
        }
        counts = audit["services"]["notification"]["facts"]["counts"]
        in_front = {current_id} | (profiles & unlocked)
        due = Counter({user_id: count for user_id, count in counts if user_id in in_front})
        shown = Counter(audit["systemui"]["shade"])
        if extra := shown - due:
            self.fail(f"the shade shows too much of the users {sorted(extra)}", audit)
        elif shown.total() < min(due.total(), SHADE_ROWS_MAX):
            self.fail(f"the shade lacks notifications of the users {sorted(due - shown)}", audit)


RULES: tuple[type[Rule], ...] = (ShadeShowsTheCurrentUsers,)
