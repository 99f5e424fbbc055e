"""The invariants of profiles, of ephemeral and pre-created users, and of visibility."""

from systemserver.checker.history import Milestone, Span
from systemserver.checker.history_rule import HistoryRule
from systemserver.checker.vocabulary import FLAG_EPHEMERAL, FLAG_QUIET_MODE, STOPPING_OR_STOPPED
from systemserver.tracing.events import Event


class ProfilesFollowTheirParent(HistoryRule):
    name = "profiles-follow-their-parent"
    sentence = (
        "A user's running profiles begin to stop when it does, and on a settled device no profile "
        "is without its parent."
    )

    def __init__(self) -> None:
        # The profiles that were running when their parent began to stop, until they do too.
        self._due: dict[Span, Event] = {}

    def on_epoch_began(self, event: Event) -> None:
        self._due.clear()

    def on_milestone(self, milestone: Milestone) -> None:
        life = milestone.span
        if milestone.name == "STOPPING":
            self._due.pop(life, None)
            for other in self.history.lives.values():
                if other.parent_id == life.user and other.state not in STOPPING_OR_STOPPED:
                    self._due[other] = milestone.event
        elif milestone.name == "sent USER_STOPPING":
            for profile, stop in self._due.items():
                self.fail(f"{profile.title} did not stop with its parent", stop, milestone.event)

    def on_audit(self, audit: Event) -> None:
        ids = {user["id"] for user in audit["users"]}
        for user in audit["users"]:
            if user["parent"] is not None and user["parent"] not in ids:
                self.fail(f"user {user['id']} has outlived its parent", audit)


class QuietProfilesAreStopped(HistoryRule):
    name = "quiet-profiles-are-stopped"
    sentence = "On a settled device no profile in quiet mode is started."

    def on_audit(self, audit: Event) -> None:
        started = {user["id"] for user in audit["started"]}
        for user in audit["users"]:
            if user["flags"] & FLAG_QUIET_MODE and user["id"] in started:
                self.fail(f"user {user['id']} runs in quiet mode", audit)


class EphemeralUsersLeave(HistoryRule):
    name = "ephemeral-users-leave"
    sentence = "An ephemeral user is removed once it has stopped, and does not outlive a boot."

    def __init__(self) -> None:
        self._spares_guests = False
        # Both are by serial number.
        self._created: dict[int, Event] = {}
        self._due: dict[int, Event] = {}

    def on_device_started(self, event: Event) -> None:
        self._spares_guests = event["config"]["guest_auto_created"]

    def on_reply(self, event: Event) -> None:
        user = event.get("result", {})
        if event["method"] == "CreateUser" and user.get("flags", 0) & FLAG_EPHEMERAL:
            self._created[user["serial"]] = event
        elif event["method"] == "OnAfterStopUser" and user.get("flags", 0) & FLAG_EPHEMERAL:
            self._due[user["serial"]] = event

    def on_user_removed(self, event: Event) -> None:
        self._created.pop(event["serial"], None)
        self._due.pop(event["serial"], None)

    def on_epoch_began(self, event: Event) -> None:
        if not self._spares_guests:
            self._due |= self._created

    def on_audit(self, audit: Event) -> None:
        for user in audit["users"]:
            # A switch can take a user back between its stop and its removal.
            is_back = user["id"] in self.history.lives
            if user["serial"] in self._due and user["flags"] & FLAG_EPHEMERAL and not is_back:
                self.fail(f"user {user['id']} is still there", self._due[user["serial"]], audit)


class PreCreatedUsersAreSilent(HistoryRule):
    name = "pre-created-users-are-silent"
    sentence = "A pre-created user's life has no broadcast, and is over when the device settles."

    def on_milestone(self, milestone: Milestone) -> None:
        if milestone.span.is_warm_up and milestone.name.startswith("sent "):
            self.fail(f"{milestone.span.title} reached `{milestone.name}`", milestone.event)

    def on_audit(self, audit: Event) -> None:
        for life in self.history.lives.values():
            if life.is_warm_up:
                self.fail(f"{life.title} is still running", *life.latest, audit)


class VisibleUsersRun(HistoryRule):
    name = "visible-users-run"
    sentence = (
        "On a settled device the current user is visible, every visible user is started, and "
        "`window` shows on each display the user that it maps to."
    )

    def on_audit(self, audit: Event) -> None:
        visible, started = set(audit["visible"]), {user["id"] for user in audit["started"]}
        # A background user can hold display 0, on which `window` shows the current user.
        others = [pair for pair in audit["displays"] if pair[0] != 0]
        problems = {
            "the current user is not visible": audit["current_user"] not in visible,
            f"users {sorted(visible - started)} are visible, and not started": visible - started,
            f"window's displays are not {others}": audit["window"]["displays"] != others,
        }
        for problem, is_present in problems.items():
            if is_present:
                self.fail(problem, audit)
