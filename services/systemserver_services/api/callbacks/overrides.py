"""Refusing an observer or a listener whose callbacks would never run, or fail far from home."""

import difflib
import inspect

from systemserver_binder.errors import IllegalArgumentError

# Near enough for `on_switch_complete` or `onUserSwitching`, and not for a helper like `on_tap`.
MISSPELLING_SIMILARITY = 0.8


def check_overrides(given: object, base: type) -> None:
    if not isinstance(given, base):
        raise IllegalArgumentError(
            f"{given!r} is no {base.__name__}; subclass that, and pass an instance"
        )
    kind = type(given)
    callbacks = [name for name in vars(base) if name.startswith("on_")]
    for name in callbacks:
        if not _is_async(getattr(given, name)):
            raise IllegalArgumentError(f"{kind.__name__}.{name} must be an `async def`")
    inherited = [name for name in callbacks if getattr(kind, name) is getattr(base, name)]
    for name in _own_handlers(kind):
        for meant in difflib.get_close_matches(name.lower(), inherited, 1, MISSPELLING_SIMILARITY):
            raise IllegalArgumentError(
                f"{kind.__name__}.{name} would never be called; did you mean {meant}?"
            )


def _is_async(callback: object) -> bool:
    is_async = inspect.iscoroutinefunction
    return callable(callback) and (is_async(callback) or is_async(type(callback).__call__))


def _own_handlers(kind: type) -> list[str]:
    """Without those of our other base classes, such as a service's `on_user_starting`."""
    ours = [each for each in kind.__mro__ if each.__module__.startswith("systemserver_")]
    known = {name for each in ours for name in vars(each)}
    return [name for name in dir(kind) if name.startswith("on") and name not in known]
