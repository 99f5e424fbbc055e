"""One run's lifecycle events, in the order in which they were sent, and each receiver saw them."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from systemserver.chaos.case import Case
from systemserver.chaos.trial import assess, run_quietly
from systemserver.checker.checking import judge
from systemserver.checker.history import Milestone, Span
from systemserver.checker.history_rule import HistoryRule
from systemserver.tracing.events import Event
from systemserver.tracing.text import short_action

SENT = "sent"
# These tell of `activity`'s calls, which the receivers' views have from the other end.
_PLUMBING = ("called ", "returned ", "finished ", "dialog ", "ended", "replaced")
_CALLBACK_INTERFACES = ("SystemService", "UserSwitchObserver")
_OBSERVER_MILESTONES = {
    "OnBeforeUserSwitching": "observers asked onBeforeUserSwitching",
    "OnUserSwitching": "observers asked onUserSwitching",
    "OnUserSwitchComplete": "called OnUserSwitchComplete",
}


class Label(NamedTuple):
    """Names an event alike in every run of a scenario."""

    # Such as "user 10", or "switch to 10 #2".
    subject: str
    name: str
    # "life" or "switch", and the checker's milestones in it between which the event lies.
    span: str = ""
    after: str = ""
    before: str = ""

    def __str__(self) -> str:
        return f"{self.subject}: {self.name}"


@dataclass(frozen=True)
class RunOrder:
    seed: int
    # By `SENT`, or by a process's name.
    views: dict[str, list[Label]]
    # The rule that the run broke, or where its scenario failed.
    failure: str


def order_of_run(case: Case) -> RunOrder:
    run = run_quietly(case, real=False)
    views: defaultdict[str, list[Label]] = defaultdict(list)

    class Reader(_Reader):
        found, is_watching = views, run.scenario.covers_boot

    # What follows the last audit is not the scenario's: it proves that the device still works.
    events = list(run.trace)
    audits = [place for place, event in enumerate(events) if event["event"] == "audit"]
    judge(events[: audits[-1]] if audits else events, [Reader])
    failure = assess(case, run, real=False).failure
    return RunOrder(case.seed, dict(views), failure.rule if failure else "")


class _Reader(HistoryRule):
    """A rule that never fails, for the sake of the checker's reading of a trace."""

    name = sentence = "orderings"
    found: defaultdict[str, list[Label]]
    is_watching: bool

    def __init__(self) -> None:
        self._subjects: dict[Span, str] = {}
        self._counts: Counter[object] = Counter()
        self._broadcast_users: dict[int, int] = {}
        self._last_delivery: Event | None = None
        self._deliveries: dict[str, Label] = {}

    def on_scenario_began(self, event: Event) -> None:
        self.is_watching = True

    def on_milestone(self, milestone: Milestone) -> None:
        span, name = milestone.span, milestone.name
        if span.is_warm_up or name in span.marks or name.startswith(_PLUMBING):
            return
        if self.is_watching and span not in self._subjects:
            subject = f"user {span.user}" if span.kind == "life" else f"switch to {span.user}"
            self._subjects[span] = subject + self._ordinal(subject)
        if self.is_watching:
            self.found[SENT].append(Label(self._subjects[span], name, span.kind, name, name))

    def on_broadcast_sent(self, event: Event) -> None:
        self._broadcast_users[event["broadcast"]] = event["user"]

    def on_delivery_began(self, event: Event) -> None:
        self._last_delivery = event

    def on_call(self, event: Event) -> None:
        delivery = self._last_delivery
        if event["method"] == "PerformReceive" and delivery and event["cause"] == delivery["id"]:
            user = self._broadcast_users.get(delivery["broadcast"], -1)
            receiver = delivery["receiver"].partition("/")[2]
            name = f"{short_action(delivery['action'])} at {receiver}"
            self._deliveries[event["id"]] = Label(f"user {user}" if user >= 0 else "all", name)
        elif event["interface"] in _CALLBACK_INTERFACES and "user_id" in event["args"]:
            self._deliveries[event["id"]] = _callback_label(event)

    def on_handle(self, event: Event) -> None:
        label = self._deliveries.pop(event.get("call", ""), None)
        if label is not None and self.is_watching:
            ordinal = self._ordinal((event["process"], label))
            label = Label(label.subject, label.name + ordinal) if ordinal else label
            self.found[event["process"]].append(label)

    def _ordinal(self, key: object) -> str:
        self._counts[key] += 1
        return f" #{self._counts[key]}" if self._counts[key] > 1 else ""


def _callback_label(call: Event) -> Label:
    subject, method = f"user {call['args']['user_id']}", call["method"]
    if not call["oneway"]:
        return Label(subject, method, "life", f"called {method}", f"returned {method}")
    # Oneway calls to one object arrive in the order sent.
    sent = _OBSERVER_MILESTONES.get(method, "")
    return Label(subject, f"observer's {method}", "switch" if sent else "", sent, sent)
