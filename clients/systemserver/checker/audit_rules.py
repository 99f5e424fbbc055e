"""What must hold of a settled device. An `audit` event says what each service has."""

from typing import Any

from systemserver.checker.history_rule import HistoryRule
from systemserver.checker.rule import Rule
from systemserver.checker.vocabulary import (
    FLAG_DISABLED,
    FLAG_FULL,
    FLAG_QUIET_MODE,
    ids_and_serials,
    unlocked_users,
    user_states,
)
from systemserver.tracing.events import Event

_STATES_AT_REST = ("RUNNING_LOCKED", "RUNNING_UNLOCKED")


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
        states = user_states(audit)
        switch = self.history.switch
        problems = {
            "a switch is unfinished": switch is not None or audit["target_user"] >= 0,
            "the screen is frozen": audit["window"]["frozen"],
            "window is still switching": audit["window"]["switching"],
            "the switch dialog shows": audit["systemui"]["dialog"],
            "the current user is not running": audit["current_user"] not in states,
            "a user is between states": not set(states.values()) <= set(_STATES_AT_REST),
            "a user is partial": any(user["partial"] for user in audit["users"]),
        }
        for problem, is_present in problems.items():
            if is_present:
                self.fail(problem, *(switch.latest if switch else []), audit)


class RecordsAgree(Rule):
    name = "records-agree"
    sentence = (
        "On a settled device every user has keys and package state, no one else has those or a "
        "directory, and every unlocked user has its CE key loaded."
    )

    def on_audit(self, audit: Event) -> None:
        users, ids = ids_and_serials(audit["users"]), {user["id"] for user in audit["users"]}
        unlocked = unlocked_users(audit)
        differences: dict[str, set[Any]] = {
            "users without keys": users - ids_and_serials(audit["keys"]),
            "keys without a user": ids_and_serials(audit["keys"]) - users,
            "users without package state": ids - set(audit["package_users"]),
            "package state without a user": set(audit["package_users"]) - ids,
            "directories without a user": set(audit["directories"]) - ids,
            "started users that do not exist": ids_and_serials(audit["started"]) - users,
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
        current, states = audit["current_user"], user_states(audit)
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
