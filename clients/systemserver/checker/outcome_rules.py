"""What `activity` tells a caller, against what it has done."""

from dataclasses import dataclass

from systemserver.checker.history import Milestone
from systemserver.checker.history_rule import HistoryRule
from systemserver.checker.recent import Recent
from systemserver.checker.vocabulary import UNLOCKING_OR_UNLOCKED
from systemserver.tracing.events import Event

# The milestones that each call's success stands for.
_GOALS = {
    "SwitchUser": ("completed", "unneeded"),
    "StartUserInBackground": ("RUNNING_UNLOCKED",),
    "LogoutUser": ("ended",),
    "StopUser": ("ended",),
    "StopUserForRemoval": ("ended",),
}


@dataclass
class _Request:
    call: Event
    is_met: bool = False

    @property
    def user(self) -> int:
        return int(self.call["args"]["user_id"])


class OutcomesAreTrue(HistoryRule):
    name = "outcomes-are-true"
    sentence = "A caller is told that a switch, start or stop has succeeded only once it has."

    def __init__(self) -> None:
        self._on_their_way = Recent[str, Event]()
        self._open = Recent[tuple[str, int], _Request]()

    def on_death(self, event: Event) -> None:
        if event["name"] == "activity":
            self._open.clear()

    def on_call(self, event: Event) -> None:
        # A start that is only to follow a parent may rightly do nothing.
        is_promise = "listener" in event["args"] and "only_with_parent" not in event["args"]
        if event["method"] in _GOALS and is_promise:
            self._on_their_way[event["id"]] = event
        elif event["method"] == "OnFinished" and event["process"] == "activity":
            request = self._open.pop((event["to"], event["object"]), None)
            if request is None or "error" in event["args"]:
                return
            if not request.is_met and not self._holds_now(request):
                what = f"{request.call['method']}({request.user})"
                self.fail(f"{what} was reported done, and is not", request.call, event)

    def on_handle(self, event: Event) -> None:
        if call := self._on_their_way.pop(event.get("call", ""), None):
            request = self._open[call["process"], call["args"]["listener"]["id"]] = _Request(call)
            request.is_met = self._holds_now(request)

    def on_milestone(self, milestone: Milestone) -> None:
        for request in self._open.values():
            if request.user == milestone.span.user:
                is_goal = milestone.name in _GOALS[request.call["method"]]
                is_goal |= milestone.name == "stays locked" and self._may_stay_locked(request)
                request.is_met |= is_goal or self._holds_now(request)

    def _may_stay_locked(self, request: _Request) -> bool:
        """A start may end locked if `storage` wants a credential, or the parent is locked."""
        life = self.history.lives[request.user]
        parent = None if life.parent_id is None else self.history.lives.get(life.parent_id)
        is_parent_unlocked = parent is not None and parent.state in UNLOCKING_OR_UNLOCKED
        is_held_back = life.parent_id is not None and not is_parent_unlocked
        was_refused = life.answers.get("UnlockCeStorage", {}).get("open") is False
        return request.call["method"] == "StartUserInBackground" and (is_held_back or was_refused)

    def _holds_now(self, request: _Request) -> bool:
        life, method = self.history.lives.get(request.user), request.call["method"]
        if method == "StartUserInBackground":
            return life is not None and life.state == "RUNNING_UNLOCKED"
        return method != "SwitchUser" and life is None
