"""The invariants of a switch."""

from systemserver.checker.history import Milestone
from systemserver.checker.history_rule import HistoryRule, Order
from systemserver.checker.recent import Recent
from systemserver.checker.vocabulary import FLAG_PROFILE
from systemserver.tracing.events import Event

# An event loop may run a timer this much before its time.
TIMER_SLACK_S = 0.002


class OnlyFullUsersInFront(HistoryRule):
    name = "only-full-users-in-front"
    sentence = "A profile or a pre-created user is never current."

    def on_milestone(self, milestone: Milestone) -> None:
        if milestone.name != "target made current":
            return
        switch = milestone.span
        user = switch.answers.get("CheckSwitchTarget", {})
        if user.get("flags", 0) & FLAG_PROFILE or user.get("pre_created"):
            told = switch.marks["returned CheckSwitchTarget"]
            self.fail(f"user {switch.user} cannot be in front", told, milestone.event)


class OneSwitchAtATime(HistoryRule):
    name = "one-switch-at-a-time"
    sentence = "A switch sends USER_SWITCHED before the next one begins."

    def __init__(self) -> None:
        self._unfinished: Event | None = None

    def on_epoch_began(self, event: Event) -> None:
        self._unfinished = None

    def on_milestone(self, milestone: Milestone) -> None:
        if milestone.name == "sent USER_SWITCHED":
            self._unfinished = None
        elif milestone.name == "began":
            if self._unfinished:
                self.fail(
                    f"{milestone.span.title} began too soon", self._unfinished, milestone.event
                )
            self._unfinished = milestone.event


class SwitchesKeepTheirOrder(HistoryRule):
    name = "switches-keep-their-order"
    sentence = "Queued switches begin in the order in which they were queued."

    def on_milestone(self, milestone: Milestone) -> None:
        first = self.history.switch
        if milestone.name == "began" and first is not None and first is not milestone.span:
            message = f"{milestone.span.title} overtook {first.title}"
            self.fail(
                message, first.marks["queued"], milestone.span.marks["queued"], milestone.event
            )


class SwitchOrder(Order):
    name = "switch-order"
    sentence = (
        "A switch goes `OnBeforeUserSwitching`, `SetCurrentUser`, the services' `OnUserSwitching`, "
        "the observers', continue, `OnUserSwitchComplete`."
    )
    span = "switch"
    chains = (
        ("observers done with onBeforeUserSwitching", "called SetCurrentUser"),
        ("returned SetCurrentUser", "called OnUserSwitching"),
        ("returned OnUserSwitching", "observers asked onUserSwitching"),
        ("observers done with onUserSwitching", "continued", "called OnUserSwitchComplete"),
    )


class PhasesEndForAReason(HistoryRule):
    name = "phase-ends-on-replies-or-deadline"
    sentence = "An observer phase ends only at every observer's reply, or at its deadline."

    def __init__(self) -> None:
        self._budget_s = 0.0
        self._began: Event | None = None
        self._asked: set[int] = set()
        self._answered: set[int] = set()
        self._replies_on_their_way = Recent[str, int]()

    def on_device_started(self, event: Event) -> None:
        self._budget_s = event["config"]["timeouts"]["user_switch"]

    def on_phase_began(self, event: Event) -> None:
        self._began, self._asked, self._answered = event, set(), set()

    def on_call(self, event: Event) -> None:
        if event["method"] == "FinishUserSwitchCallback":
            self._replies_on_their_way[event["id"]] = event["args"]["reply_id"]
        elif event["interface"] == "UserSwitchObserver" and "reply_id" in event["args"]:
            self._asked.add(event["args"]["reply_id"])

    def on_handle(self, event: Event) -> None:
        if event["method"] == "FinishUserSwitchCallback":
            reply_id = event.get("args", {}).get("reply_id")
            reply_id = self._replies_on_their_way.pop(event.get("call", ""), reply_id)
            self._answered |= {reply_id} & self._asked

    def on_phase_ended(self, event: Event) -> None:
        began, switch = self._began, self.history.switches.get(event["switch"])
        if began is None or switch is None or len(self._answered) >= len(began["observers"]):
            return
        # The second phase's timer is armed when the target starts, which is after this call.
        is_second = event["callback"] == "onUserSwitching"
        armed = switch.marks.get("returned SetCurrentUser", began) if is_second else began
        if event["time"] - armed["time"] < self._budget_s - TIMER_SLACK_S:
            count = f"{len(self._answered)} of {len(began['observers'])}"
            self.fail(f"{event['callback']} ended early, with {count} replies", began, event)


class SwitchEndsOnce(Order):
    name = "switch-ends-once"
    sentence = (
        "A switch that has begun continues once and completes once, whatever replies are late."
    )
    span = "switch"
    chains = (("continued", "sent USER_SWITCHED", "completed"),)

    def on_milestone(self, milestone: Milestone) -> None:
        super().on_milestone(milestone)
        name, switch = milestone.name, milestone.span
        if name in ("continued", "sent USER_SWITCHED") and name in switch.marks:
            self.fail(f"{switch.title} reached `{name}` twice", switch.marks[name], milestone.event)
        elif name in ("refused", "unneeded") and "began" in switch.marks:
            self.fail(f"{switch.title} was given up", switch.marks["began"], milestone.event)


class KeyguardBeforeObservers(HistoryRule):
    name = "keyguard-before-observers"
    sentence = (
        "If the target has a credential, the keyguard shows before `OnUserSwitching` goes out."
    )

    def on_milestone(self, milestone: Milestone) -> None:
        switch = milestone.span
        if milestone.name != "observers asked onUserSwitching":
            return
        lock = switch.answers.get("IsDeviceSecure")
        # SystemUI starts after the boot's own switch, and draws the keyguard first of all.
        needed = ["returned LockNow", *(["returned AwaitKeyguard"] if self.history.boot else [])]
        if lock is None:
            self.fail(f"{switch.title} never asked about a credential", milestone.event)
        elif lock.get("secure") and not all(name in switch.marks for name in needed):
            told = switch.marks["returned IsDeviceSecure"]
            self.fail(f"{switch.title} showed no keyguard", told, milestone.event)


class DialogCoversTheSwitch(Order):
    name = "dialog-covers-the-switch"
    sentence = (
        "The dialog is shown before the first observer phase, and dismissed between continue and "
        "`OnUserSwitchComplete`, unless SystemUI is dead or late."
    )
    span = "switch"
    chains = (
        ("dialog shown", "observers asked onBeforeUserSwitching"),
        ("continued", "called DismissUserSwitchingDialog"),
        ("dialog dismissed", "called OnUserSwitchComplete"),
        ("dialog dismissed", "completed"),
    )


class CompletionOrder(Order):
    name = "switch-completion-order"
    sentence = (
        "A switch ends with `SetSwitchingUser(false)`, `OnUserSwitchComplete`, USER_BACKGROUND, "
        "USER_FOREGROUND and USER_SWITCHED, in that order."
    )
    span = "switch"
    chains = (
        (
            "returned SetSwitchingUser(false)",
            "called OnUserSwitchComplete?",
            "sent USER_BACKGROUND",
            "sent USER_FOREGROUND",
            "sent USER_SWITCHED",
        ),
    )
