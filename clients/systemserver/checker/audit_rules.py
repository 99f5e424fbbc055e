"""What must hold of a settled device. An `audit` event says what each service has."""

from collections import Counter
from typing import Any

from systemserver.checker.ordering import HistoryRule
from systemserver.checker.recent import Recent
from systemserver.checker.rule import Rule
from systemserver.checker.user_kind_rules import FLAG_EPHEMERAL, FLAG_QUIET_MODE
from systemserver.tracing.trace import Event

_DEFINITE_ERRORS = ("ServiceSpecificError", "DiskFullError")
_REMOVALS = ("RemoveUser", "RemoveUserWhenPossible")
# After each of these, a user may go.
_FAREWELLS = (*_REMOVALS, "SetUserEphemeral", "MarkGuestForDeletion")
_DEFERRED = 1
FLAG_DISABLED = 0x40
FLAG_FULL = 0x400
_STATES_AT_REST = ("RUNNING_LOCKED", "RUNNING_UNLOCKED")


def _keys(records: list[dict[str, Any]]) -> set[tuple[int, int]]:
    return {(record["id"], record["serial"]) for record in records}


def _is_in_switcher(user: dict[str, Any], current_user: int) -> bool:
    is_enabled = not user["flags"] & FLAG_DISABLED or user["id"] == current_user
    return bool(user["flags"] & FLAG_FULL) and is_enabled and not user["pre_created"]


class DeviceSettles(HistoryRule):
    name = "device-settles"
    sentence = (
        "A settled device has one current user, who is running; no switch, freeze or dialog; and "
        "no user that is partial or between states."
    )

    def on_audit(self, audit: Event) -> None:
        states = {user["id"]: user["state"] for user in audit["started"]}
        switch = self.history.switch
        faults = {
            "a switch is unfinished": switch is not None or audit["target_user"] >= 0,
            "the screen is frozen": audit["window"]["frozen"],
            "window is still switching": audit["window"]["switching"],
            "the switch dialog shows": audit["systemui"]["dialog"],
            "the current user is not running": audit["current_user"] not in states,
            "a user is between states": not set(states.values()) <= set(_STATES_AT_REST),
            "a user is partial": any(user["partial"] for user in audit["users"]),
        }
        for fault in (fault for fault, is_present in faults.items() if is_present):
            self.fail(fault, *(switch.latest if switch else []), audit)


class RecordsAgree(Rule):
    name = "records-agree"
    sentence = (
        "On a settled device every user has keys and package state, no one else has those or a "
        "directory, and every unlocked user has its CE key loaded."
    )

    def on_audit(self, audit: Event) -> None:
        users, ids = _keys(audit["users"]), {user["id"] for user in audit["users"]}
        unlocked = {user["id"] for user in audit["started"] if user["state"] == "RUNNING_UNLOCKED"}
        differences: dict[str, set[Any]] = {
            "users without keys": users - _keys(audit["keys"]),
            "keys without a user": _keys(audit["keys"]) - users,
            "users without package state": ids - set(audit["package_users"]),
            "package state without a user": set(audit["package_users"]) - ids,
            "directories without a user": set(audit["directories"]) - ids,
            "started users that do not exist": _keys(audit["started"]) - users,
            "unlocked users without their CE key": unlocked - set(audit["unlocked"]),
        }
        for what, found in differences.items():
            if found:
                self.fail(f"{what}: {sorted(found)}", audit)


class ViewsAgree(HistoryRule):
    name = "views-agree"
    sentence = (
        "On a settled device `activity`, `window`, SystemUI and the trace agree on who is current "
        "and who is started, and the switcher lists the people."
    )

    def on_audit(self, audit: Event) -> None:
        window, systemui = audit["window"], audit["systemui"]
        current, states = audit["current_user"], {u["id"]: u["state"] for u in audit["started"]}
        traced_states = {user: life.state for user, life in self.history.lives.items()}
        people = [user["id"] for user in audit["users"] if _is_in_switcher(user, current)]
        quiet = [user["id"] for user in audit["users"] if user["flags"] & FLAG_QUIET_MODE]
        quiet_profiles = [user_id for user_id in systemui["profiles"] if user_id in quiet]
        pairs = {
            "the trace's current user": (self.history.current_user, current),
            "the trace's started users": (traced_states, states),
            "window's current user": (window["current_user"], current),
            "SystemUI's current user": (systemui["current_user"], current),
            "SystemUI's keyguard": (systemui["keyguard"], window["keyguard"]),
            "the switcher": (sorted(systemui["switcher"]), people),
            "SystemUI's quiet profiles": (systemui["quiet"], quiet_profiles),
        }
        for what, (found, expected) in pairs.items():
            if found != expected:
                self.fail(f"{what} is {found}, not {expected}", audit)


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
        self._asked_to_go: Counter[int] = Counter()
        # The user that each farewell names, by the event of its call and then of its handling.
        self._removals = Recent[str, int]()
        # Pre-created users that a creation may have made ephemeral without living to say so.
        self._maybe_taken_over: set[int] = set()

    def on_user_listed(self, event: Event) -> None:
        user_id = event["user"]
        if user_id in self._created and self._must_last(user_id):
            self.fail(f"user {user_id} is lost", self._created[user_id], event)
        self._created.pop(user_id, None)
        self._removed.pop(user_id, None)
        del self._asked_to_go[user_id]

    def on_call(self, event: Event) -> None:
        if event["method"] in _FAREWELLS:
            self._removals[event["id"]] = event["args"]["user_id"]

    def on_handle(self, event: Event) -> None:
        if event["method"] in _FAREWELLS:
            user_id = self._removals.pop(
                event.get("call", ""), event.get("args", {}).get("user_id")
            )
            self._removals[event["id"]] = user_id
            self._count(user_id, 1)
        elif event["method"] == "CreateUser":
            replies = self._created.items()
            self._maybe_taken_over |= {
                id_ for id_, each in replies if "pre_created" in each["result"]
            }

    def on_reply(self, event: Event) -> None:
        method, result = event["method"], event.get("result", {})
        if method == "CreateUser" and "result" in event:
            self._created[result["id"]] = event
            self._maybe_taken_over.discard(result["id"])
            self._asked_to_go[result["id"]] += bool(result["flags"] & FLAG_EPHEMERAL)
            self._asked_to_go[result["id"]] += self._asked_to_go[result.get("parent_id", 0)]
        elif method in _FAREWELLS:
            user_id, code = self._removals.pop(event["handle"], None), result.get("code", 0)
            if user_id is None:
                return
            if event.get("error", "").startswith(_DEFINITE_ERRORS) or code < 0:
                self._count(user_id, -1)
            elif method in _REMOVALS and "error" not in event and code != _DEFERRED:
                self._removed[user_id] = event

    def _must_last(self, user_id: int) -> bool:
        return not self._asked_to_go[user_id] and user_id not in self._maybe_taken_over

    def _count(self, user_id: int, change: int) -> None:
        """User 0 never goes, and a profile goes with its parent."""
        created = self._created.items()
        profiles = [id_ for id_, reply in created if reply["result"].get("parent_id") == user_id]
        for each in (user_id, *profiles) if user_id else ():
            self._asked_to_go[each] = max(self._asked_to_go[each] + change, 0)

    def on_audit(self, audit: Event) -> None:
        users = _keys(audit["users"])
        for user_id, reply in self._created.items():
            if (
                user_id,
                reply["result"]["serial"],
            ) not in users and self._must_last(user_id):
                self.fail(f"user {user_id} is lost", reply, audit)
        for user_id, _ in sorted(users):
            if user_id in self._removed:
                self.fail(f"user {user_id} is back", self._removed[user_id], audit)
