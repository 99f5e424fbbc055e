"""What a credential protects."""

from systemserver.checker.history_rule import HistoryRule
from systemserver.checker.recent import Recent
from systemserver.checker.vocabulary import user_states
from systemserver.tracing.events import Event

_OPENING_METHODS = ("VerifyCredential", "SetLockCredential", "CreateUserStorageKeys")


class CredentialOpensStorage(HistoryRule):
    name = "credential-opens-storage"
    sentence = (
        "The CE key of a user with a credential is loaded only in a call that is given the right "
        "one or, for a profile that shares its parent's lock, while the parent's is loaded."
    )

    def __init__(self) -> None:
        self._unlocked: set[int] = set()
        self._on_their_way = Recent[str, int]()
        # The user of each call that `storage` is handling, and the key that it has loaded.
        self._handling: dict[str, int] = {}
        self._loaded: dict[str, Event] = {}

    def on_death(self, event: Event) -> None:
        if event["name"] == "storage":
            self._handling.clear()
            self._loaded.clear()
            self._unlocked.clear()

    def on_call(self, event: Event) -> None:
        if event["method"] in _OPENING_METHODS:
            self._on_their_way[event["id"]] = event["args"]["user_id"]

    def on_handle(self, event: Event) -> None:
        if event["method"] in _OPENING_METHODS:
            at_plain_door = event.get("args", {}).get("user_id")
            self._handling[event["id"]] = self._on_their_way.pop(
                event.get("call", ""), at_plain_door
            )

    def on_ce_keys(self, event: Event) -> None:
        before, self._unlocked = self._unlocked, set(event["unlocked"])
        for user in sorted(self._unlocked.intersection(event["secure"]) - before):
            life = self.history.lives.get(user)
            calls = [handle for handle, each in self._handling.items() if each == user]
            if len(calls) == 1:
                self._loaded[calls[0]] = event
            elif not calls and (life is None or life.parent_id not in self._unlocked):
                self.fail(f"the key of user {user} was loaded without its credential", event)

    def on_reply(self, event: Event) -> None:
        user = self._handling.pop(event["handle"], None)
        loaded = self._loaded.pop(event["handle"], None)
        if loaded and event.get("error", "").startswith("ServiceSpecificError"):
            self.fail(f"a wrong credential loaded the key of user {user}", loaded, event)


class LockedUserHasAKeyguard(HistoryRule):
    name = "locked-user-has-a-keyguard"
    sentence = "On a settled device whose current user is RUNNING_LOCKED, the keyguard shows."

    def on_audit(self, audit: Event) -> None:
        current = audit["current_user"]
        if user_states(audit).get(current) == "RUNNING_LOCKED" and not audit["window"]["keyguard"]:
            self.fail(f"user {current} is locked, and shows", audit)
