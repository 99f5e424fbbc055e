"""Streams a trace through the rules."""

import functools
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal, cast

import msgspec

from systemserver.checker.catalog import RULES
from systemserver.checker.history import History, Milestone
from systemserver.checker.history_rule import HistoryRule
from systemserver.checker.recent import Recent
from systemserver.checker.rule import Rule, Violation, hooks_of
from systemserver.checker.vetting import vet, warn_of_misspellings
from systemserver.tracing.events import Envelope, Event
from systemserver.tracing.file_format import DamagedTraceError
from systemserver.tracing.repeats import RepeatFilter
from systemserver_binder.thrift import collecting_rarely

VIOLATIONS_MAX = 20
_cached_hooks_of = functools.lru_cache(maxsize=256)(hooks_of)


@dataclass(frozen=True)
class Verdict:
    """What the checker makes of a trace. Print it, or read its fields."""

    events: int
    rules: int
    # The first of each rule.
    violations: tuple[Violation, ...]
    # Why the trace, or the rest of it, cannot be judged. Empty if it is whole.
    doubt: str
    # Whether it has an audit, without which the rules for a settled device have nothing to read.
    is_audited: bool

    @property
    def status(self) -> Literal["passed", "failed", "unknown"]:
        """It is "unknown" if no rule is broken, but the trace is not whole."""
        return "failed" if self.violations else "unknown" if self.doubt else "passed"

    def __str__(self) -> str:
        if self.violations:
            return "\n".join(map(str, self.violations))
        if self.doubt:
            return f"UNKNOWN: {self.doubt}; the {self.events} events before that break no rule"
        audit = "" if self.is_audited else "; it has no audit of the settled device"
        return f"PASS: {self.events} events keep {self.rules} rules{audit}"


class InvariantError(AssertionError):
    """A trace breaks a rule, or cannot be judged. Its `verdict` says which."""

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        self.verdict = verdict


def judge(events: Iterable[Event], more_rules: Iterable[type[Rule]] = ()) -> Verdict:
    checker = _Checker(list(more_rules))
    try:
        with collecting_rarely():
            for event in events:
                checker.take(event)
        checker.finish()
        doubt = ""
    except DamagedTraceError as error:
        doubt = str(error)
    violations = tuple(checker.violations.values())
    return Verdict(checker.count, len(checker.rules), violations, doubt, checker.is_audited)


class _Checker:
    def __init__(self, more_rules: list[type[Rule]]) -> None:
        for rule_type in more_rules:
            vet(rule_type)
        self.count = 0
        self.violations: dict[str, Violation] = {}
        self.rules = [rule_type() for rule_type in (*RULES, *more_rules)]
        self._more_rules = more_rules
        self._kinds_seen: set[str] = set()
        self._counts = Recent[str, int]()
        self._repeats = RepeatFilter()
        self._history = History(self._publish)
        for rule in self.rules:
            rule._report = self._report
            if isinstance(rule, HistoryRule):
                rule.history = self._history
        self._read_with(self.rules)

    @property
    def is_audited(self) -> bool:
        return "audit" in self._kinds_seen

    def take(self, event: Event) -> None:
        try:
            msgspec.convert(event, Envelope)
        except msgspec.ValidationError as error:
            raise DamagedTraceError(f"item {self.count + 1} is not an event: {error}") from None
        self._check_nothing_is_missing(event)
        kind = event["event"]
        self.count += 1
        self._kinds_seen.add(kind)
        if kind == "probe_began":
            # The user's rules are about the scenario, which did not make the probe's switch.
            self._read_with(self.rules[: len(RULES)])
        if not self._repeats.is_new(event):
            return
        for read in self._readers.get(kind) or self._readers["event"]:
            try:
                read(event)
            except (KeyError, TypeError, AttributeError, ValueError) as error:
                if not read.__module__.startswith("systemserver.checker"):
                    raise
                fault = "lacks the field" if isinstance(error, KeyError) else "is damaged:"
                raise DamagedTraceError(
                    f"event {event['id']} {fault} {error}, as {read.__qualname__} found"
                ) from error

    def finish(self) -> None:
        if not self.count:
            raise DamagedTraceError("the trace is empty")
        for rule in self.rules:
            rule.finish()
        for rule_type in self._more_rules:
            warn_of_misspellings(rule_type, self._kinds_seen)

    def _read_with(self, rules: list[Rule]) -> None:
        self._readers: defaultdict[str, list[Callable[[Any], None]]] = defaultdict(list)
        for reader in (*rules, self._history):
            for method in _cached_hooks_of(cast(type, type(reader))):
                self._readers[method.removeprefix("on_")].append(getattr(reader, method))
        for kind in self._readers.keys() - {"event", "milestone"}:
            self._readers[kind][:0] = self._readers["event"]

    def _check_nothing_is_missing(self, event: Event) -> None:
        part, _, number = event["id"].rpartition(":")
        expected = self._counts.get(part, 0) + 1
        if not self.count and part != "supervisor.1":
            raise DamagedTraceError("the trace does not begin with the supervisor's start")
        if number != str(expected):
            raise DamagedTraceError(f"event {part}:{expected} is missing")
        if cause := event["cause"]:
            cause_part, _, cause_number = cause.rpartition(":")
            if not cause_number.isdecimal() or self._counts.get(cause_part, 0) < int(cause_number):
                raise DamagedTraceError(f"event {cause}, the cause of {event['id']}, is missing")
        # Taken out first, so that the processes that are forgotten are those long silent.
        self._counts.pop(part, None)
        self._counts[part] = expected

    def _publish(self, milestone: Milestone) -> None:
        for read in self._readers["milestone"]:
            read(milestone)

    def _report(self, violation: Violation) -> None:
        if len(self.violations) < VIOLATIONS_MAX:
            self.violations.setdefault(violation.rule, violation)
