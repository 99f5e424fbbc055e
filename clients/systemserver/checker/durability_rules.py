"""What a crash must not undo: the use of a serial number, a creation or a removal."""

from collections import Counter

from systemserver.checker.recent import Recent
from systemserver.checker.rule import Rule
from systemserver.checker.vocabulary import FLAG_EPHEMERAL, ids_and_serials
from systemserver.tracing.events import Event

_DEFINITE_ERRORS = ("ServiceSpecificError", "DiskFullError")
_REMOVALS = ("RemoveUser", "RemoveUserWhenPossible")
# After each of these, a user may go.
_MAY_REMOVE = (*_REMOVALS, "SetUserEphemeral", "MarkGuestForDeletion")
_REMOVE_RESULT_DEFERRED = 1


class SerialsAreNeverReused(Rule):
    name = "serials-never-reused"
    sentence = "Each new user's serial number is higher than any that has been used."

    def __init__(self) -> None:
        self._latest: Event | None = None

    def on_user_listed(self, event: Event) -> None:
        if event["user"] == 0:
            return
        if self._latest and event["serial"] <= self._latest["serial"]:
            self.fail(f"serial number {event['serial']} was used again", self._latest, event)
        self._latest = event

    def on_user_removed(self, event: Event) -> None:
        """A creation that was undone has used its serial too, on the services that cleaned up."""
        if self._latest is None or event["serial"] > self._latest["serial"]:
            self._latest = event


class AcknowledgedChangesLast(Rule):
    name = "acknowledged-changes-last"
    sentence = (
        "A user whose creation was acknowledged exists, unless it is ephemeral, until someone asks "
        "to remove it or its parent. One whose removal was acknowledged is gone."
    )

    def __init__(self) -> None:
        # By user id. An id that goes to a new user starts afresh.
        self._created: dict[int, Event] = {}
        self._removed: dict[int, Event] = {}
        # How many removals of each have run without being refused.
        self._removal_requests: Counter[int] = Counter()
        # The user that each call of `_MAY_REMOVE` names, by its event and then by its handling's.
        self._removals = Recent[str, int]()
        # Pre-created users that a creation may have made ephemeral without living to say so.
        self._maybe_taken_over: set[int] = set()

    def on_user_listed(self, event: Event) -> None:
        user_id = event["user"]
        if user_id in self._created and self._must_last(user_id):
            self.fail(f"user {user_id} is lost", self._created[user_id], event)
        self._created.pop(user_id, None)
        self._removed.pop(user_id, None)
        del self._removal_requests[user_id]

    def on_call(self, event: Event) -> None:
        if event["method"] in _MAY_REMOVE:
            self._removals[event["id"]] = event["args"]["user_id"]

    def on_handle(self, event: Event) -> None:
        if event["method"] in _MAY_REMOVE:
            at_plain_door = event.get("args", {}).get("user_id")
            user_id = self._removals.pop(event.get("call", ""), at_plain_door)
            self._removals[event["id"]] = user_id
            self._count(user_id, 1)
        elif event["method"] == "CreateUser":
            for user_id, reply in self._created.items():
                if "pre_created" in reply["result"]:
                    self._maybe_taken_over.add(user_id)

    def on_reply(self, event: Event) -> None:
        method, result = event["method"], event.get("result", {})
        if method == "CreateUser" and "result" in event:
            self._created[result["id"]] = event
            self._maybe_taken_over.discard(result["id"])
            self._removal_requests[result["id"]] += bool(result["flags"] & FLAG_EPHEMERAL)
            self._removal_requests[result["id"]] += self._removal_requests[
                result.get("parent_id", 0)
            ]
        elif method in _MAY_REMOVE:
            user_id, code = self._removals.pop(event["handle"], None), result.get("code", 0)
            if user_id is None:
                return
            if event.get("error", "").startswith(_DEFINITE_ERRORS) or code < 0:
                self._count(user_id, -1)
            elif method in _REMOVALS and "error" not in event and code != _REMOVE_RESULT_DEFERRED:
                self._removed[user_id] = event

    def _must_last(self, user_id: int) -> bool:
        return not self._removal_requests[user_id] and user_id not in self._maybe_taken_over

    def _count(self, user_id: int, change: int) -> None:
        """User 0 never goes, and a profile goes with its parent."""
        created = self._created.items()
        profiles = [id_ for id_, reply in created if reply["result"].get("parent_id") == user_id]
        for each in (user_id, *profiles) if user_id else ():
            self._removal_requests[each] = max(self._removal_requests[each] + change, 0)

    def on_audit(self, audit: Event) -> None:
        users = ids_and_serials(audit["users"])
        for user_id, reply in self._created.items():
            exists = (user_id, reply["result"]["serial"]) in users
            if not exists and self._must_last(user_id):
                self.fail(f"user {user_id} is lost", reply, audit)
        for user_id, _ in sorted(users):
            if user_id in self._removed:
                self.fail(f"user {user_id} is back", self._removed[user_id], audit)
