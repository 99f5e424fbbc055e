"""Why an operation took as long as it did."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

from systemserver.tracing.blaming import Blame, blame_path
from systemserver.tracing.events import Event
from systemserver.tracing.graph import EventGraph
from systemserver.tracing.operations import UNFINISHED, Operation
from systemserver.tracing.text import printable

# A culprit with less of the time than this is not worth a line.
SHARE_MIN = 0.02
MARGINS_SHOWN_MAX = 12
OPERATIONS_SHOWN_MAX = 30

_FAILING_ACTIONS = ("fail", "disk-full", "io-error")


@dataclass(frozen=True)
class Delay:
    """The part of an operation's time that one culprit took."""

    # observer, receiver, handler, fault, pool, pause, restart, app_start, binder or work.
    kind: str
    # The observer's or receiver's name, a rule's text, `window.SetCurrentUser`, or a process.
    culprit: str
    # As a phrase, such as "waiting for observer `slow` (pid 412), which timed out".
    what: str
    # When it was first waited for, from the operation's beginning, and for how long in all.
    at_s: float
    seconds: float


@dataclass(frozen=True)
class Margin:
    """How near one timeout came to expiring."""

    # A key of the `timeouts` table.
    timeout: str
    waiting_for: str
    budget_s: float
    used_s: float
    left_s: float
    expired: bool


@dataclass(frozen=True)
class Explanation:
    """Why an operation took as long as it did."""

    operation: Operation
    # All of its time, by culprit, the longest first.
    delays: tuple[Delay, ...]
    # Each timer that ended within it, the nearest to expiry first.
    margins: tuple[Margin, ...]

    @property
    def summary(self) -> str:
        """One line: how long it took, its longest delay, and what it still waits for."""
        operation, took = self.operation, duration(self.operation.duration_s)
        if operation.outcome == "success":
            verb = f"took {took}"
        elif operation.outcome == UNFINISHED:
            verb = f"had not ended after {took}"
        else:
            verb = f"was {operation.outcome} after {took}"
        if fault := _refusing_fault(operation):
            verb += f", under the fault `{fault['text']}`"
        named = list(self.delays[:1])
        if operation.outcome == UNFINISHED and self.delays:
            latest = max(self.delays, key=lambda delay: delay.at_s)
            if latest not in named:
                named.append(latest)
        delays = [f"{duration(delay.seconds)} {delay.what}" for delay in named]
        return "; ".join([f"{operation.title} {verb}", *delays])

    def __str__(self) -> str:
        lines = [self.summary, *self._delay_lines(), *self._margin_lines()]
        return "\n".join(map(printable, lines))

    def _delay_lines(self) -> Iterator[str]:
        total_s = self.operation.duration_s
        if not self.delays:
            return
        shown = [delay for delay in self.delays if delay.seconds >= SHARE_MIN * total_s]
        yield ""
        yield f"Its critical path has {len(self.operation.critical_path)} events:"
        yield f"  {'from':>9} {'time':>9} {'share':>5}"
        for delay in sorted(shown, key=lambda delay: delay.at_s):
            times = f"{duration(delay.at_s):>9} {duration(delay.seconds):>9}"
            yield f"  {times} {delay.seconds / total_s:5.0%}  {delay.what}"
        if rest := self.delays[len(shown) :]:
            rest_s = sum(delay.seconds for delay in rest)
            yield f"  {'':9} {duration(rest_s):>9} {rest_s / total_s:5.0%}  {len(rest)} more"

    def _margin_lines(self) -> Iterator[str]:
        if not self.margins:
            return
        yield ""
        yield f"  {'timeout':<22}{'budget':>9} {'used':>9} {'margin':>9}  waiting for"
        for margin in self.margins[:MARGINS_SHOWN_MAX]:
            left = "expired" if margin.expired else duration(margin.left_s)
            times = f"{duration(margin.budget_s):>9} {duration(margin.used_s):>9} {left:>9}"
            yield f"  {margin.timeout:<22}{times}  {margin.waiting_for}"
        if (hidden := len(self.margins) - MARGINS_SHOWN_MAX) > 0:
            yield f"  and {hidden} more, with wider margins"


def explain(operation: Operation, graph: EventGraph) -> Explanation:
    seconds: defaultdict[Blame, float] = defaultdict(float)
    first_at: dict[Blame, float] = {}
    stretches = blame_path(operation, graph)
    is_stuck = operation.outcome == UNFINISHED and operation.duration_s > 0
    # A stuck device is silent, so the trace may end at the moment that this wait begins.
    open_wait = stretches[-1][0] if is_stuck else None
    for blame, began_s, ended_s in stretches:
        if ended_s > began_s or blame == open_wait:
            seconds[blame] += ended_s - began_s
            first_at.setdefault(blame, began_s - operation.began_s)
    delays = [Delay(*blame, first_at[blame], seconds[blame]) for blame in seconds]
    margins = [_margin(e) for e in operation.events if e["event"] in ("timeout", "in_time")]
    return Explanation(
        operation,
        tuple(sorted(delays, key=lambda delay: -delay.seconds)),
        tuple(sorted(margins, key=lambda margin: margin.left_s / (margin.budget_s or 1))),
    )


def operation_lines(operations: Sequence[Operation], chosen: Operation) -> Iterator[str]:
    """Of a long list, only the slowest."""
    slowest = sorted(operations, key=lambda each: -each.duration_s)[:OPERATIONS_SHOWN_MAX]
    yield f"  {'#':>5} {'began':>10} {'took':>9}  operation"
    for each in sorted({*slowest, chosen}, key=lambda each: each.number):
        outcome = "" if each.outcome == "success" else f" ({each.outcome})"
        times = f"{each.began_s:9.3f}s {duration(each.duration_s):>9}"
        mark = ">" if each is chosen else " "
        yield printable(f"{mark} {each.number:5} {times}  {each.title}{outcome}")
    if len(operations) > len(slowest):
        yield f"  These are the slowest of {len(operations)}."


def as_plain_data(explanation: Explanation) -> dict[str, object]:
    operation = explanation.operation
    fields = ("number", "kind", "title", "user_id", "outcome", "began_s", "duration_s")
    return {name: getattr(operation, name) for name in fields} | {
        "summary": explanation.summary,
        "delays": [asdict(delay) for delay in explanation.delays],
        "margins": [asdict(margin) for margin in explanation.margins],
        "critical_path": [event["id"] for event in operation.critical_path],
    }


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.1 else f"{seconds * 1000:.1f} ms"


def _refusing_fault(operation: Operation) -> Event | None:
    """Such a fault takes no time, so no delay names it."""
    if operation.outcome != "refused":
        return None
    faults = (event for event in reversed(operation.critical_path) if event["event"] == "fault")
    return next((fault for fault in faults if fault["action"] in _FAILING_ACTIONS), None)


def _margin(event: Event) -> Margin:
    budget_s = event["budget_s"]
    used_s = event["used_s"] if event["event"] == "in_time" else budget_s
    return Margin(
        event["timeout"],
        event["waiting_for"],
        budget_s,
        used_s,
        left_s=max(budget_s - used_s, 0),
        expired=event["event"] == "timeout",
    )
