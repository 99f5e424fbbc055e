"""What a rule is, and what it reports."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from systemserver.tracing.events import Event
from systemserver.tracing.text import line


@dataclass(frozen=True)
class Violation:
    """A rule that a trace breaks, and the evidence."""

    rule: str
    sentence: str
    message: str
    # The few events that prove it, oldest first.
    evidence: tuple[Event, ...] = ()

    def __str__(self) -> str:
        heading = [f"FAIL {self.rule}: {self.message}", f"  rule: {self.sentence}"]
        return "\n".join([*heading, *(line(event) for event in self.evidence)])


class Rule:
    """Give it a name and a sentence, and a method `on_KIND(self, event)` for each kind of event
    that it reads, such as `on_call` or `on_user_state`. `on_event` gets them all.

    Events come in an order that respects causality, and each once. Every check makes new instances.
    """

    name: ClassVar[str]
    sentence: ClassVar[str]
    _report: Callable[[Violation], None]

    def fail(self, message: str, *evidence: Event | None) -> None:
        """Reports a violation, with the events that prove it. Only a rule's first is kept."""
        events = {event["id"]: event for event in evidence if event is not None}
        in_order = sorted(events.values(), key=lambda event: event["clock"])
        self._report(Violation(self.name, self.sentence, message, tuple(in_order)))

    def finish(self) -> None:
        """Called after the last event of a trace that is whole."""


def hooks_of(reader_type: type) -> list[str]:
    return [name for name in dir(reader_type) if name.startswith("on_")]
