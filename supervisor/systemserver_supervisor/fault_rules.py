"""The language of fault rules: an action, its value if it has one, and filters."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from systemserver_binder.binder import CLIENT_NAME, SUPERVISOR
from systemserver_binder.dispatch import PLAIN_CALLER
from systemserver_binder.errors import (
    WIRE_ERRORS,
    IllegalArgumentError,
    InjectedFaultError,
    to_wire,
)
from systemserver_binder.hints import nearest
from systemserver_protos.faults_pb2 import FaultRule
from systemserver_protos.rpc import AnyMethod
from systemserver_services.api import Config
from systemserver_supervisor.fault_targets import Targets, targets_of

RULE_LENGTH_MAX = 1000
COUNT_MAX = 10**9
_PACKAGE = r"[A-Za-z]\w{0,222}(\.[A-Za-z]\w{0,222}){1,100}"
APP_NAME = re.compile(rf"{_PACKAGE}@\d{{1,5}}", re.ASCII)
_APPS = re.compile(rf"app|{_PACKAGE}(@\d{{1,5}})?", re.ASCII)
_DURATION = re.compile(r"(\d{1,9}(?:\.\d*)?|\.\d+)(ms|s|m|)")
_UNITS_S = {"ms": 0.001, "s": 1.0, "m": 60.0, "": 1.0}


@dataclass(frozen=True)
class ActionKind:
    # The kinds of point where it can fire. The first is the default.
    points: tuple[str, ...]
    values: tuple[str, ...] = ()
    # A step is repeated after a kill, so a rule that fired every time would never let it finish.
    fires_once: bool = False


ACTIONS = {
    "delay": ActionKind(("call",), ("duration",)),
    "drop": ActionKind(("call",)),
    "fail": ActionKind(("call",), ("error",)),
    "hold": ActionKind(("call",), fires_once=True),
    "kill": ActionKind(("call", "write", "journal"), ("victim",), fires_once=True),
    "pause": ActionKind(("call",), ("victim", "duration"), fires_once=True),
    "power-cut": ActionKind(("call", "write"), fires_once=True),
    "partition": ActionKind(("call",), ("duration",)),
    "heal": ActionKind(("call",)),
    "disk-full": ActionKind(("write",)),
    "io-error": ActionKind(("write",)),
}
_COMMON_FILTERS = ("to", "at", "when", "nth", "times", "chance")
FILTERS = {
    "call": ("from", "method", "user", *_COMMON_FILTERS),
    "write": ("path", *_COMMON_FILTERS),
    "journal": ("path", *_COMMON_FILTERS),
}
WHENS = {
    "call": ("before", "after"),
    "write": ("before", "during", "after"),
    "journal": ("before", "after"),
}


def parse_rule(text: str, config: Config) -> FaultRule:
    """Raises `IllegalArgumentError`, with the nearest name, for a rule that could never work."""
    words = re.sub(r"^\s*(disk|io|power)[ _](full|error|cut)\b", r"\1-\2", text).split()
    targets = targets_of(config)
    try:
        if not words or len(text) > RULE_LENGTH_MAX:
            raise ValueError(f"a rule is an action and its filters; {nearest('', ACTIONS)}")
        rule = FaultRule(text=" ".join(words), action=_one_of("action", words[0], ACTIONS))
        _set_values(rule, [word for word in words[1:] if "=" not in word], targets)
        _set_filters(rule, [word for word in words[1:] if "=" in word], targets)
        _check_sense(rule, targets)
    except ValueError as error:
        raise IllegalArgumentError(f"bad fault rule {text[:200]!r}: {error}") from None
    return rule


def _set_values(rule: FaultRule, words: list[str], targets: Targets) -> None:
    kinds = list(ACTIONS[rule.action].values)
    for word in words:
        if not kinds:
            raise ValueError(f"{word!r} is out of place; a filter is written NAME=VALUE")
        kind = "duration" if "duration" in kinds and not word[0].isalpha() else kinds[0]
        kinds.remove(kind)
        if kind == "duration":
            rule.duration_s = _duration(word)
        elif kind == "victim":
            rule.victim = _victim(word, targets)
        else:
            error_type = WIRE_ERRORS[_one_of("error", word, WIRE_ERRORS)]
            rule.error.CopyFrom(to_wire(error_type("a fault rule failed this call")))
    if rule.action == "fail" and not words:
        rule.error.CopyFrom(to_wire(InjectedFaultError("a fault rule failed this call")))


def _set_filters(rule: FaultRule, words: list[str], targets: Targets) -> None:
    filters = dict(word.split("=", 1) for word in words)
    if len(filters) < len(words):
        raise ValueError("a filter is given twice")
    kind = ACTIONS[rule.action]
    if rule.action == "heal" and not filters.keys() <= {"from", "to"}:
        raise ValueError("heal acts at once, and takes only from= and to=")
    rule.at = _one_of(f"point for {rule.action}", filters.get("at", kind.points[0]), kind.points)
    for name in filters:
        _one_of(f"filter for a {rule.at}", name, FILTERS[rule.at])
    rule.when = _one_of("`when`", filters.get("when", "before"), WHENS[rule.at])
    if "from" in filters:
        rule.caller = _process(filters["from"], [*targets.services, SUPERVISOR, PLAIN_CALLER])
    if "to" in filters:
        rule.callee = _process(filters["to"], list(targets.services))
    if "method" in filters:
        rule.method = _one_of("method", filters["method"], targets.methods)
    if "user" in filters:
        rule.user_id = int(_number("user", filters["user"], int, -1, COUNT_MAX))
    if "chance" in filters:
        rule.chance = _number("chance", filters["chance"], float, 0, 1)
    rule.path = filters.get("path", "")
    rule.nth = int(_number("nth", filters.get("nth", "1"), int, 1, COUNT_MAX))
    if "times" in filters:
        rule.times = int(_number("times", filters["times"], int, 1, COUNT_MAX))
    elif "nth" in filters or (kind.fires_once and "chance" not in filters):
        rule.times = 1


def _check_sense(rule: FaultRule, targets: Targets) -> None:
    methods = targets.methods.get(rule.method, [])
    is_client = bool(CLIENT_NAME.fullmatch(rule.callee))
    if rule.action == "delay" and not rule.HasField("duration_s"):
        raise ValueError("say for how long, as in `delay 4s`")
    if rule.action == "partition" and not (rule.caller or rule.callee):
        raise ValueError("say whom to cut off, with to= or with both from= and to=")
    if rule.action in ("kill", "pause") and is_client and not rule.victim:
        raise ValueError(
            f"a client cannot be the victim; name a service, as in `{rule.action} user`"
        )
    if rule.action == "fail" and methods and all(method.oneway for method in methods):
        raise ValueError(f"{rule.method} is oneway, so it has no caller to fail; use drop")
    if rule.HasField("user_id") and methods and not any(map(_has_user, methods)):
        raise ValueError(f"{rule.method} has no user in its request, so user= would never match")
    if rule.at != "call" and is_client:
        raise ValueError("a client has no disk")
    if rule.at != "call" and _APPS.fullmatch(rule.callee):
        raise ValueError("an app has no disk; its files are written with to=storage")
    if rule.at != "call" and rule.times and not rule.callee:
        raise ValueError("each service counts its own writes, so say whose, with to=")
    if rule.action in ("disk-full", "io-error") and rule.when == "after":
        raise ValueError("a write that has succeeded cannot fail")
    if methods and rule.callee and not targets.may_serve(rule.callee, methods):
        owners = [name for name in targets.services if targets.may_serve(name, methods)]
        raise ValueError(f"{rule.callee} has no {rule.method}; {', '.join(owners)} has")


def _one_of(what: str, word: str, choices: Collection[str]) -> str:
    if word not in choices:
        raise ValueError(f"unknown {what} {word[:100]!r}; {nearest(word, choices)}")
    return word


def _process(word: str, names: list[str]) -> str:
    if CLIENT_NAME.fullmatch(word) or _APPS.fullmatch(word):
        return word
    return _one_of("process", word, [*names, "client", "app"])


def _victim(word: str, targets: Targets) -> str:
    if _APPS.fullmatch(word) and not APP_NAME.fullmatch(word):
        raise ValueError("a victim is one process; name an app with its user, as in com.example@10")
    return word if APP_NAME.fullmatch(word) else _one_of("service", word, targets.services)


def _duration(word: str) -> float:
    found = _DURATION.fullmatch(word)
    if found is None:
        raise ValueError(f"{word!r} is not a duration, such as 4s or 250ms")
    return float(found[1]) * _UNITS_S[found[2]]


def _number(name: str, word: str, kind: Callable[[str], float], low: float, high: float) -> float:
    try:
        if low <= kind(word) <= high:
            return kind(word)
    except ValueError:
        raise ValueError(f"{name}={word} is not a {'whole ' * (kind is int)}number") from None
    raise ValueError(f"{name} must be from {low} to {high}")


def _has_user(method: AnyMethod) -> bool:
    return hasattr(method.request(), "user_id")
