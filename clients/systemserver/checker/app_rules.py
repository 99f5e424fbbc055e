"""The invariants of apps' processes and components."""

from typing import Any

from systemserver.checker.history_rule import HistoryRule
from systemserver.checker.vocabulary import (
    STOPPING_OR_STOPPED,
    UIDS_PER_USER,
    UNLOCKING_OR_UNLOCKED,
    user_of,
)
from systemserver.tracing.events import Event

KIND_ACTIVITY = 1
# The field that names the component, in each call that runs one.
_COMPONENT_FIELDS = {
    "PerformReceive": "component",
    "StartComponent": "name",
    "CallProvider": "component",
}


class _AppRule(HistoryRule):
    """Follows the living processes, and what `package` has said of each user's apps."""

    def __init__(self) -> None:
        self.living: dict[str, Event] = {}
        self._lists: dict[int, dict[str, Any]] = {}

    def apps_of(self, user: int) -> list[dict[str, Any]]:
        """The trace cuts a long list short, and the rest then goes unchecked."""
        return [app for app in self._lists.get(user, {}).get("apps", []) if isinstance(app, dict)]

    def on_epoch_began(self, event: Event) -> None:
        self._lists.clear()

    def on_spawned(self, event: Event) -> None:
        if user_of(event["name"]) is not None:
            self.living[event["name"]] = event

    def on_death(self, event: Event) -> None:
        self.living.pop(event["name"], None)

    def on_reply(self, event: Event) -> None:
        if event["method"] == "GetUserApps" and "result" in event:
            self._take_list(event["result"])

    def on_call(self, event: Event) -> None:
        if event["method"] == "SetUserApps":
            self._take_list(event["args"])

    def _take_list(self, listed: dict[str, Any]) -> None:
        if listed["version"] >= self._lists.get(listed["user_id"], listed)["version"]:
            self._lists[listed["user_id"]] = listed


class AppsHaveTheirUsersUid(HistoryRule):
    name = "apps-have-their-users-uid"
    sentence = "An app's process runs under a uid of the user that it was started for."

    def on_process_started(self, event: Event) -> None:
        if user_of(event["process"]) not in (None, event["uid"] // UIDS_PER_USER):
            self.fail(f"{event['process']} has uid {event['uid']}", event)


class AppsEndWithTheirUser(_AppRule):
    name = "apps-end-with-their-user"
    sentence = (
        "An app is started only for a running user, and is dead before that user has stopped or "
        "the framework has started again."
    )

    def on_app_started(self, event: Event) -> None:
        life = self.history.lives.get(event["user"])
        if life is None or life.state in STOPPING_OR_STOPPED:
            self.fail(f"{event['name']} was started for a user that is not running", event)

    def on_user_state(self, event: Event) -> None:
        for name, spawned in self.living.items():
            if event["new"] is None and user_of(name) == event["user"]:
                self.fail(f"{name} has outlived its user", spawned, event)

    def on_epoch_began(self, event: Event) -> None:
        super().on_epoch_began(event)
        for name, spawned in self.living.items():
            self.fail(f"{name} has outlived the framework", spawned, event)


class LockedUsersRunDirectBootOnly(_AppRule):
    name = "locked-users-run-direct-boot-only"
    sentence = "While a user is locked, only its direct-boot-aware components are given work."

    def on_call(self, event: Event) -> None:
        super().on_call(event)
        user, name = user_of(event["to"]), event["args"].get(_COMPONENT_FIELDS.get(event["method"]))
        life = None if user is None else self.history.lives.get(user)
        if life is None or not name or life.state in UNLOCKING_OR_UNLOCKED:
            return
        package = event["to"].partition("@")[0]
        apps = (app for app in self.apps_of(life.user) if app["package"] == package)
        for component in (each for app in apps for each in app.get("components", [])):
            is_named = isinstance(component, dict) and component["name"] == name
            if is_named and not component.get("direct_boot_aware"):
                self.fail(f"{name} ran while {life.title} was {life.state}", *life.latest, event)


class PersistentAppsComeBack(_AppRule):
    name = "persistent-apps-come-back"
    sentence = (
        "On a settled device every unlocked user's persistent apps run, unless they crash or hang."
    )

    def __init__(self) -> None:
        super().__init__()
        self._excused: set[str] = set()

    def on_death(self, event: Event) -> None:
        super().on_death(event)
        if event["crashed"]:
            self._excused.add(event["name"])

    def on_timeout(self, event: Event) -> None:
        if event["timeout"] in ("app_start", "app_callback"):
            self._excused.add(event["waiting_for"])

    def on_audit(self, audit: Event) -> None:
        for life in self.history.lives.values():
            for app in self.apps_of(life.user) if life.state == "RUNNING_UNLOCKED" else ():
                name = f"{app['package']}@{life.user}"
                if app.get("persistent") and name not in self.living and name not in self._excused:
                    self.fail(f"{name} is persistent, and is not running", audit)


class RunningAppsAreKnown(_AppRule):
    name = "running-apps-are-known"
    sentence = (
        "On a settled device `activity` knows of exactly the apps' processes that live, and each "
        "one's package is installed and enabled for its user."
    )

    def on_audit(self, audit: Event) -> None:
        if sorted(self.living) != audit["apps"]:
            self.fail(f"{sorted(self.living)} live, and activity lists {audit['apps']}", audit)
        for name in audit["stray_apps"]:
            self.fail(f"{name} runs without its package", self.living.get(name), audit)


class OnlyVisibleUsersHaveActivities(HistoryRule):
    name = "only-visible-users-have-activities"
    sentence = "On a settled device no activity is alive in a user that is not visible."

    def __init__(self) -> None:
        # Both are by process, and then by class.
        self._known: dict[str, set[str]] = {}
        self._alive: dict[str, dict[str, Event]] = {}

    def on_call(self, event: Event) -> None:
        if event["method"] == "StartComponent" and event["args"]["kind"] == KIND_ACTIVITY:
            self._known.setdefault(event["to"], set()).add(event["args"]["name"])

    def on_app_event(self, event: Event) -> None:
        package, _, name = event["component"].partition("/")
        name = package + name if name.startswith(".") else name
        alive = self._alive.setdefault(event["process"], {})
        if event["callback"] == "on_create" and name in self._known.get(event["process"], ()):
            alive[name] = event
        elif event["callback"] == "on_destroy":
            alive.pop(name, None)

    def on_death(self, event: Event) -> None:
        self._alive.pop(event["name"], None)

    def on_audit(self, audit: Event) -> None:
        for process, alive in self._alive.items():
            for name, created in alive.items():
                if user_of(process) not in audit["visible"]:
                    self.fail(f"{name} is alive in {process}", created, audit)
