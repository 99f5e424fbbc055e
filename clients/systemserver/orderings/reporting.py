"""What `orderings` prints."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from systemserver.orderings.run_order import SENT
from systemserver.orderings.survey import Pair, Survey, neighbours
from systemserver.tracing.text import printable


def as_json(survey: Survey, words: Sequence[str]) -> dict[str, object]:
    pairs = [
        {
            "view": view,
            "first": str(pair.first),
            "second": str(pair.second),
            "races": pair.races,
            "runs": pair.runs,
            "seed": pair.seed,
            "reversed_runs": pair.reversed_runs,
            "reversed_seed": pair.reversed_seed,
            "guaranteed_by": pair.guaranteed_by,
        }
        for view, all_pairs in survey.pairs_by_view().items()
        for pair in _matching(all_pairs, words)
    ]
    failures = [{"seed": seed, "rule": rule} for seed, rule in sorted(survey.failures.items())]
    return {"runs": survey.runs, "failed": survey.failed, "failures": failures, "pairs": pairs}


def lines(survey: Survey, words: Sequence[str]) -> Iterator[str]:
    """Without words to match, an order that follows from two others is left out."""
    views_by_text: defaultdict[tuple[str, ...], list[str]] = defaultdict(list)
    for view, all_pairs in survey.pairs_by_view().items():
        pairs = _matching(all_pairs, words)
        fixed = [pair for pair in pairs if not pair.races] if words else neighbours(pairs)
        if text := tuple(_view_lines([pair for pair in pairs if pair.races], fixed)):
            views_by_text[text].append(view)
    for text, views in views_by_text.items():
        yield "As `activity` sent them" if views == [SENT] else f"As {', '.join(views)} saw them"
        yield from map(printable, text)
        yield ""
    if not views_by_text:
        yield "No two lifecycle events match." if words else "No two lifecycle events happened."
    for seed, rule in sorted(survey.failures.items()):
        yield f"Seed {seed} failed, and is not counted: {rule}"
    if unlisted := survey.failed - len(survey.failures):
        yield f"{unlisted} more seeds failed."


def _matching(pairs: list[Pair], words: Sequence[str]) -> list[Pair]:
    def matches(pair: Pair) -> bool:
        text = f"{pair.first}\n{pair.second}".lower()
        return all(word.lower() in text for word in words)

    return list(filter(matches, pairs))


def _view_lines(racing: list[Pair], fixed: list[Pair]) -> Iterator[str]:
    yield from _table("In both orders:", "<>", [(pair, _both(pair)) for pair in racing])
    promised = [(pair, ", ".join(pair.guaranteed_by)) for pair in fixed if pair.guaranteed_by]
    yield from _table("Guaranteed by an invariant:", "< ", promised)
    seen = [(pair, f"always in {pair.runs} runs") for pair in fixed if not pair.guaranteed_by]
    yield from _table("Only seen in one order, with no proof from the invariants:", "< ", seen)


def _both(pair: Pair) -> str:
    return (
        f"{pair.runs} so (seed {pair.seed}), "
        f"{pair.reversed_runs} reversed (seed {pair.reversed_seed})"
    )


def _table(heading: str, sign: str, rows: list[tuple[Pair, str]]) -> Iterator[str]:
    if not rows:
        return
    yield f"  {heading}"
    left = max(len(str(pair.first)) for pair, _ in rows)
    right = max(len(str(pair.second)) for pair, _ in rows)
    for pair, remark in rows:
        yield f"    {pair.first!s:<{left}} {sign} {pair.second!s:<{right}}  {remark}"
