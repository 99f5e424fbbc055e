"""The bases of the rules that read milestones."""

import itertools
from typing import ClassVar

from systemserver.checker.history import History, Milestone
from systemserver.checker.rule import Rule


class HistoryRule(Rule):
    """Sees each event before `history` has taken it in, and then the milestones that it makes."""

    history: History


class Order(HistoryRule):
    """Within one life or one switch, each milestone of a chain needs the one before it.

    One written with a `?` need not be reached, but may then not come after a later one.
    """

    span: ClassVar[str]
    chains: ClassVar[tuple[tuple[str, ...], ...]] = ()
    # For each milestone: those that must have come, and those that must not have.
    _needs: ClassVar[dict[str, list[str]]]
    _precedes: ClassVar[dict[str, list[str]]]

    def __init_subclass__(cls) -> None:
        cls._needs, cls._precedes = {}, {}
        for chain in cls.chains:
            for earlier, later in itertools.combinations(chain, 2):
                if earlier.endswith("?"):
                    cls._precedes.setdefault(earlier[:-1], []).append(later.rstrip("?"))
                else:
                    cls._needs.setdefault(later.rstrip("?"), []).insert(0, earlier)

    def on_milestone(self, milestone: Milestone) -> None:
        name, span = milestone.name, milestone.span
        if span.kind != self.span or span.is_quiet:
            return
        for earlier in self._needs.get(name, ()):
            is_waived = span.is_warm_up and earlier.startswith(("sent ", "finished "))
            if earlier not in span.marks and not is_waived:
                message = f"{span.title} reached `{name}` before `{earlier}`"
                self.fail(message, *span.latest, milestone.event)
                return
        for later in self._precedes.get(name, ()):
            if later in span.marks:
                message = f"{span.title} reached `{name}` after `{later}`"
                self.fail(message, span.marks[later], milestone.event)
                return
