"""Catching a user's rule that would pass because it never runs."""

import difflib
import inspect
import warnings
from collections.abc import Collection

from systemserver.checker.rule import Rule, hooks_of
from systemserver.tracing.events import KINDS
from systemserver_binder.errors import IllegalArgumentError

# Near enough for `on_calls`, and not for a kind of the user's such as `on_job_started`.
MISSPELLING_SIMILARITY = 0.85


def vet(rule: type[Rule]) -> None:
    if not (isinstance(rule, type) and issubclass(rule, Rule)):
        raise IllegalArgumentError(f"{rule!r} is no subclass of systemserver.Rule; pass the class")
    if not (hasattr(rule, "name") and hasattr(rule, "sentence")):
        raise IllegalArgumentError(f"the rule {rule.__name__} needs a name and a sentence")
    for method in (*hooks_of(rule), "finish"):
        if inspect.iscoroutinefunction(getattr(rule, method)):
            raise IllegalArgumentError(
                f"{rule.__name__}.{method} must be a plain `def`: a rule only reads the trace"
            )


def warn_of_misspellings(rule: type[Rule], kinds_seen: Collection[str]) -> None:
    """No refusal, because a service of the user's may have kinds that this trace lacks."""
    known = {*KINDS, *kinds_seen, "event", "milestone"}
    for hook in hooks_of(rule):
        if (kind := hook.removeprefix("on_")) in known:
            continue
        for meant in difflib.get_close_matches(kind, known, 1, MISSPELLING_SIMILARITY):
            message = f"{rule.__name__}.{hook} was never called; did you mean on_{meant}?"
            warnings.warn(message, stacklevel=1)
