"""What to tell someone who has mistyped a name."""

import difflib
from collections.abc import Collection

CHOICES_LISTED_MAX = 16


def nearest(wrong: str, choices: Collection[str]) -> str:
    by_lower_case = {choice.lower(): choice for choice in choices}
    within_a_table = [choice for choice in choices if choice.endswith(f".{wrong}")]
    if within_a_table:
        return f"did you mean {within_a_table[0]!r}?"
    # With too many to list, the nearest is named however far it is.
    cutoff = 0.6 if len(choices) <= CHOICES_LISTED_MAX else 0
    if close := difflib.get_close_matches(wrong.lower()[:100], by_lower_case, 1, cutoff):
        return f"did you mean {by_lower_case[close[0]]!r}?"
    return f"choose from {', '.join(choices)}"
