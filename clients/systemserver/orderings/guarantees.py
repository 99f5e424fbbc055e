"""Which orders the checker's invariants promise, read from the chains that it enforces."""

import itertools
from collections import defaultdict, deque
from functools import cache

from systemserver.checker.catalog import RULES
from systemserver.checker.history_rule import Order
from systemserver.checker.lifecycle_rules import LegalStateChanges, StartedBeforeStarting
from systemserver.orderings.run_order import Label

BY_DEFINITION = "by definition"
# How the names of milestones that end something begin, and those of their beginnings.
_BEGINNINGS = {
    "returned ": "called ",
    "finished ": "sent ",
    "observers done with ": "observers asked ",
}
# These rules are not written as chains, but hold a user's life to one.
_IMPLIED_CHAINS = {
    LegalStateChanges: ("BOOTING", "RUNNING_LOCKED", "RUNNING_UNLOCKING", "RUNNING_UNLOCKED"),
    StartedBeforeStarting: ("sent USER_STARTED", "sent USER_STARTING"),
}


def guarantee(first: Label, second: Label) -> tuple[str, ...]:
    """The rules which together promise that order. It has none if it is only what was seen."""
    if not first.span or (first.subject, first.span) != (second.subject, second.span):
        return ()
    proof = _promises_before(first.span, second.after).get(first.before)
    return () if proof is None else proof or (BY_DEFINITION,)


@cache
def _promises_before(span: str, name: str) -> dict[str, tuple[str, ...]]:
    """What must have come before a milestone; and what may not come after it, or after those."""
    found: dict[str, tuple[str, ...]] = {}
    queue: deque[tuple[str, tuple[str, ...]]] = deque([(name, ())])
    while queue:
        later, rules = queue.popleft()
        for earlier, rule in _links_to(span, later):
            if earlier.rstrip("?") not in found:
                proof = tuple(dict.fromkeys(filter(None, (rule, *rules))))
                found[earlier.rstrip("?")] = proof
                if not earlier.endswith("?"):
                    queue.append((earlier, proof))
    return found


def _links_to(span: str, later: str) -> list[tuple[str, str]]:
    implied = [
        (beginning + later.removeprefix(end), "")
        for end, beginning in _BEGINNINGS.items()
        if later.startswith(end)
    ]
    return _chain_links()[span, later] + implied


@cache
def _chain_links() -> defaultdict[tuple[str, str], list[tuple[str, str]]]:
    links = defaultdict(list)
    chains = [(r.span, r.name, c) for r in RULES if issubclass(r, Order) for c in r.chains]
    chains += [("life", rule.name, chain) for rule, chain in _IMPLIED_CHAINS.items()]
    for span, rule_name, chain in chains:
        for earlier, later in itertools.combinations(chain, 2):
            links[span, later.rstrip("?")].append((earlier, rule_name))
    return links
