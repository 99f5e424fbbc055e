"""The invariants of jobs and Garage Mode."""

from systemserver.checker.history_rule import HistoryRule
from systemserver.checker.rule import Rule
from systemserver.checker.vocabulary import unlocked_users, user_of
from systemserver.tracing.events import Event


class JobsNeedAnUnlockedUser(HistoryRule):
    name = "jobs-need-an-unlocked-user"
    sentence = "A job is begun only while its user is unlocked."

    def on_call(self, event: Event) -> None:
        if event["method"] == "BeginJob" and (user := user_of(event["to"])) is not None:
            life = self.history.lives.get(user)
            if life is None or life.state != "RUNNING_UNLOCKED":
                self.fail(f"{event['to']} began a job while user {user} was not unlocked", event)


class JobsFollowTheirUser(Rule):
    name = "jobs-follow-their-user"
    sentence = (
        "On a settled device exactly the jobs of users that are not unlocked are held back for "
        "that, and a job that is ready waits only for another to end."
    )

    def on_audit(self, audit: Event) -> None:
        jobs = audit["services"].get("jobscheduler", {}).get("facts", {}).get("jobs", [])
        unlocked = unlocked_users(audit)
        is_any_active = any(job["state"] == "active" for job in jobs)
        for job in jobs:
            is_held_back = job["state"] in ("user-locked", "user-stopped")
            is_stalled = job["state"] == "pending" and not is_any_active
            if is_stalled or is_held_back == (job["user"] in unlocked):
                what = f"job {job['id']} of {job['package']}@{job['user']}"
                self.fail(f"{what} is {job['state']}, with {sorted(unlocked)} unlocked", audit)


class GarageModeUndoesItself(Rule):
    name = "garage-mode-undoes-itself"
    sentence = (
        "Garage Mode starts only users that have been unlocked since the boot. Once it is off it "
        "keeps the device idle no longer, and has asked for each one's stop with delayed locking, "
        "unless that user is visible or gone."
    )

    def __init__(self) -> None:
        self._ever_unlocked: set[int] = set()
        self._owed: dict[int, Event] = {}

    def on_epoch_began(self, event: Event) -> None:
        self._ever_unlocked.clear()
        self._owed.clear()

    def on_user_state(self, event: Event) -> None:
        if event["new"] == "RUNNING_UNLOCKING":
            self._ever_unlocked.add(event["user"])

    def on_call(self, event: Event) -> None:
        if event["process"] != "car":
            return
        user = event["args"].get("user_id")
        if event["method"] == "StartUserInBackground":
            self._owed[user] = event
            if user not in self._ever_unlocked:
                self.fail(f"car started user {user}, which was never unlocked", event)
        elif event["method"] == "StopUser" and event["args"].get("allow_delayed_locking"):
            self._owed.pop(user, None)

    def on_garage_user_spared(self, event: Event) -> None:
        self._owed.pop(event["user"], None)

    def on_audit(self, audit: Event) -> None:
        facts = {name: held["facts"] for name, held in audit["services"].items()}
        if facts.get("car", {}).get("phase") != "off":
            return
        if facts.get("jobscheduler", {}).get("garage"):
            self.fail("Garage Mode is off, and jobscheduler takes it to be on", audit)
        for user, start in self._owed.items():
            self.fail(f"Garage Mode is off, and has not stopped user {user}", start, audit)


RULES: tuple[type[Rule], ...] = (
    JobsNeedAnUnlockedUser,
    JobsFollowTheirUser,
    GarageModeUndoesItself,
)
