"""Reads `activity`'s events as the milestones of each user's life and of each switch.

Every milestone is an event of `activity` itself, so their order is one process's program order,
and no timestamp comes into it. What another process did counts from when its reply returned.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from systemserver.tracing.events import Event, part_of
from systemserver.tracing.text import short_action

_LIFE_METHODS = frozenset(
    {
        "LockCeStorage",
        "OnAfterStopUser",
        "OnBeforeStartUser",
        "OnBeforeUnlockUser",
        "OnUserStarting",
        "OnUserStopped",
        "OnUserStopping",
        "OnUserSwitching",
        "OnUserUnlocked",
        "OnUserUnlocking",
        "UnlockCeStorage",
        "UserStopped",
    }
)
_SWITCH_METHODS = frozenset(
    {
        "AwaitKeyguard",
        "CheckSwitchTarget",
        "DismissUserSwitchingDialog",
        "IsDeviceSecure",
        "LockNow",
        "OnUserSwitchComplete",
        "OnUserSwitching",
        "SetCurrentUser",
        "SetSwitchingUser",
        "ShowUserSwitchingDialog",
    }
)
_SWITCH_ACTIONS = frozenset({"USER_BACKGROUND", "USER_FOREGROUND", "USER_SWITCHED"})
_UNLOCK_METHODS = ("UnlockCeStorage", "OnBeforeUnlockUser", "OnUserUnlocking", "OnUserUnlocked")
# After a relock, the rules of unlocking apply afresh.
_UNDONE_BY_A_RELOCK = (
    "key lost",
    "RUNNING_UNLOCKING",
    "RUNNING_UNLOCKED",
    "sent USER_UNLOCKED",
    "sent BOOT_COMPLETED",
    *(f"{verb} {method}" for verb in ("called", "returned") for method in _UNLOCK_METHODS),
)
_DIALOG_MILESTONES = {
    "ShowUserSwitchingDialog": "dialog shown",
    "DismissUserSwitchingDialog": "dialog dismissed",
}


@dataclass(eq=False)
class Span:
    """One life of a user, or one switch."""

    kind: str
    user: int
    # The first event of each milestone reached.
    marks: dict[str, Event] = field(default_factory=dict)
    # The latest answers that `activity` got for it, by method.
    answers: dict[str, dict[str, Any]] = field(default_factory=dict)
    state: str | None = None
    # `user` refused to start it, so no service or receiver hears of it.
    is_quiet: bool = False
    # The life of a pre-created user, which has no broadcasts.
    is_warm_up: bool = False

    @property
    def parent_id(self) -> int | None:
        return self.answers.get("OnBeforeStartUser", {}).get("parent_id")

    @property
    def title(self) -> str:
        return f"user {self.user}" if self.kind == "life" else f"the switch to user {self.user}"

    @property
    def latest(self) -> list[Event]:
        return list(self.marks.values())[-2:]

    def forget(self, *milestones: str) -> None:
        for milestone in milestones:
            self.marks.pop(milestone, None)


@dataclass(frozen=True)
class Milestone:
    """Rules see it before it is added to its span's marks."""

    name: str
    span: Span
    event: Event


@dataclass
class _OpenCall:
    event: Event
    spans: list[Span]
    answer: dict[str, Any] = field(default_factory=dict)


class History:
    def __init__(self, publish: Callable[[Milestone], None]) -> None:
        self._publish = publish
        self._services: list[str] = []
        self._unlocked_in_storage: list[int] = []
        self._storage_part = ""
        self._begin_epoch()

    def _begin_epoch(self) -> None:
        self.lives: dict[int, Span] = {}
        # The first is the one under way.
        self.switches: dict[int, Span] = {}
        self.current_user = 0
        self.boot: Event | None = None
        self._calls: dict[str, _OpenCall] = {}
        self._broadcasts: dict[int, Span] = {}

    @property
    def switch(self) -> Span | None:
        return next(iter(self.switches.values()), None)

    def on_device_started(self, event: Event) -> None:
        self._services = event["user_callbacks"]

    def on_epoch_began(self, event: Event) -> None:
        self._begin_epoch()

    def on_death(self, event: Event) -> None:
        if event["name"] == "activity":
            self._calls.clear()

    def on_boot_completed(self, event: Event) -> None:
        self.boot = event

    def on_ce_keys(self, event: Event) -> None:
        self._unlocked_in_storage = event["unlocked"]
        part = part_of(event["id"])
        if part != self._storage_part:
            self._storage_part = part
            for user, life in self.lives.items():
                if user in event["secure"] and user not in event["unlocked"]:
                    self._reach(life, "key lost", event)

    def on_stays_locked(self, event: Event) -> None:
        if life := self.lives.get(event["user"]):
            self._reach(life, "stays locked", event)

    def on_user_state(self, event: Event) -> None:
        user, old, new = event["user"], event["old"], event["new"]
        if old is None or user not in self.lives:
            if user in self.lives:
                self._reach(self.lives[user], "replaced", event)
            self.lives[user] = Span("life", user, is_warm_up=event.get("pre_created", False))
        life = self.lives[user]
        if old == "STOPPING" and new != "SHUTDOWN":
            life.forget("STOPPING", "sent USER_STOPPING", "finished USER_STOPPING")
            self._reach(life, "stop cancelled", event)
        elif new == "RUNNING_LOCKED" and old != "BOOTING":
            self._reach(life, "relocked", event)
            life.forget(*_UNDONE_BY_A_RELOCK)
            for method in _UNLOCK_METHODS:
                life.answers.pop(method, None)
        else:
            if new == "STOPPING":
                life.forget("stop cancelled")
            self._reach(life, new or "stopped", event)
        life.state = new

    def on_life_ended(self, event: Event) -> None:
        if life := self.lives.pop(event["user"], None):
            self._reach(life, "ended", event)

    def on_switch_queued(self, event: Event) -> None:
        self.switches[event["switch"]] = Span("switch", event["user"])
        self._reach_in_switch("queued", event)

    def on_switch_began(self, event: Event) -> None:
        self._reach_in_switch("began", event)

    def on_current_user(self, event: Event) -> None:
        self._reach_in_switch("target made current", event)
        self.current_user = event["user"]

    def on_phase_began(self, event: Event) -> None:
        self._reach_in_switch(f"observers asked {event['callback']}", event)

    def on_phase_ended(self, event: Event) -> None:
        self._reach_in_switch(f"observers done with {event['callback']}", event)

    def on_switch_continued(self, event: Event) -> None:
        self._reach_in_switch("continued", event)

    def on_dialog_skipped(self, event: Event) -> None:
        self._reach_in_switch(_DIALOG_MILESTONES[event["method"]], event)

    def on_switch_ended(self, event: Event) -> None:
        self._reach_in_switch(event["outcome"], event)
        self.switches.pop(event["switch"], None)

    def on_broadcast_sent(self, event: Event) -> None:
        if event["sender"] != "activity":
            return
        action = short_action(event["action"])
        span = self._begun_switch() if action in _SWITCH_ACTIONS else self.lives.get(event["user"])
        if span is not None:
            self._reach(span, f"sent {action}", event)
            self._broadcasts[event["broadcast"]] = span

    def on_broadcast_finished(self, event: Event) -> None:
        span, action = self._broadcasts.pop(event["broadcast"], None), short_action(event["action"])
        sent = span.marks.get(f"sent {action}") if span else None
        if span and sent and sent["broadcast"] == event["broadcast"]:
            self._reach(span, f"finished {action}", event)

    def on_call(self, event: Event) -> None:
        if event["process"] != "activity":
            return
        method = event["method"]
        if method == "OnUserSwitching" and event["oneway"]:
            # The observers' callback of that name, which the phase's own events stand for.
            return
        life = self.lives.get(event["args"].get("user_id")) if method in _LIFE_METHODS else None
        if life is not None and (method, life.state) == ("UserStopped", "BOOTING"):
            # The answer to a stop that found the user stopped, or nearly, before this life began.
            life = None
        switch = self.switch if method in _SWITCH_METHODS else None
        if switch is not None and event["args"].get("user_id", switch.user) != switch.user:
            switch = None
        spans = [span for span in (life, switch) if span is not None]
        for span in spans:
            self._reach(span, f"called {_call_name(event)}", event)
        if spans and not event["oneway"]:
            self._calls[event["id"]] = _OpenCall(event, spans)

    def on_reply(self, event: Event) -> None:
        if call := self._calls.get(event["call"]):
            call.answer = event.get("result", {})
            if event["method"] == "UnlockCeStorage":
                # `ce_keys` is from the same process as this reply, and so in order with it.
                call.answer = {"open": call.event["args"]["user_id"] in self._unlocked_in_storage}

    def on_return(self, event: Event) -> None:
        call = self._calls.pop(event["call"], None)
        if call is None:
            return
        method, error = event["method"], event.get("error", "")
        for span in call.spans:
            if call.event["interface"] == "SystemService":
                # A service's own error is logged and passed over. Only a lost call is repeated.
                if not error.startswith("DeadObjectError"):
                    self._service_returned(span, event)
            elif not error:
                span.answers[method] = call.answer
                name = _DIALOG_MILESTONES.get(method, f"returned {_call_name(call.event)}")
                self._reach(span, name, event)
            elif method == "OnBeforeStartUser":
                span.is_quiet |= error.startswith("IllegalArgumentError")
            if method == "OnBeforeStartUser" and not error:
                span.is_quiet = False

    def _service_returned(self, span: Span, event: Event) -> None:
        heard = span.answers.setdefault(event["method"], {})
        heard[event["to"]] = True
        if all(service in heard for service in self._services):
            self._reach(span, f"returned {event['method']}", event)

    def _begun_switch(self) -> Span | None:
        return next((each for each in self.switches.values() if "began" in each.marks), None)

    def _reach_in_switch(self, name: str, event: Event) -> None:
        if switch := self.switches.get(event["switch"]):
            self._reach(switch, name, event)

    def _reach(self, span: Span, name: str, event: Event) -> None:
        self._publish(Milestone(name, span, event))
        span.marks.setdefault(name, event)


def _call_name(call: Event) -> str:
    if call["method"] == "SetSwitchingUser":
        return f"SetSwitchingUser({str(call['args'].get('switching', False)).lower()})"
    return str(call["method"])
