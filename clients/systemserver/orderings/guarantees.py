"""Which orders the checker's invariants promise, read from the chains that it enforces."""

import itertools
from collections import defaultdict, deque
from functools import cache

from systemserver.checker.catalog import RULES
from systemserver.checker.ordering import Order
from systemserver.orderings.sighting import Label

# The second of each pair is read from the trace only after the first.
_BY_DEFINITION = {
    "returned ": "called ",
    "finished ": "sent ",
    "observers done with ": "observers asked ",
}


def guarantee(first: Label, second: Label) -> tuple[str, ...]:
    """The rules which together promise that order. It has none if it is only what was seen."""
    if not first.span or first.subject != second.subject:
        return ()
    return _promises_before(first.span, second.name).get(first.name, ())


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
        for end, beginning in _BY_DEFINITION.items()
        if later.startswith(end)
    ]
    return _chain_links()[span, later] + implied


@cache
def _chain_links() -> defaultdict[tuple[str, str], list[tuple[str, str]]]:
    links = defaultdict(list)
    for rule in RULES:
        if issubclass(rule, Order):
            for chain in rule.chains:
                for earlier, later in itertools.combinations(chain, 2):
                    links[rule.span, later.rstrip("?")].append((earlier, rule.name))
    return links
