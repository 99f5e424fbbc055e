"""The INTENT that ends a command of `am` or `pm`."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from systemserver.shell.arguments import Arguments
from systemserver.shell.values import LONG, NumberFormatError, decode_int, parse_float, parse_int
from systemserver_binder.errors import IllegalArgumentError
from systemserver_services.api import IntentFlag
from systemserver_services.api.app_intents import Intent, split_component
from systemserver_services.api.intent_filters import ACTION_MAIN, CATEGORY_LAUNCHER
from systemserver_services.api.intents import ExtraValue

# The top bit may be written as Java's negative int, or plainly.
_FLAG_VALUES = range(-(2**31), 2**32)
_FLAG_BY_OPTION: dict[str, int] = {
    "--activity-clear-task": 0x0000_8000,
    "--activity-clear-top": 0x0400_0000,
    "--activity-single-top": 0x2000_0000,
    "--exclude-stopped-packages": 0x10,
    "--include-stopped-packages": 0x20,
    "--receiver-foreground": IntentFlag.FOREGROUND,
    "--receiver-include-background": IntentFlag.INCLUDE_BACKGROUND,
    "--receiver-no-abort": IntentFlag.NO_ABORT,
    "--receiver-registered-only": IntentFlag.REGISTERED_ONLY,
}
_BOOLEANS = {"true": True, "t": True, "false": False, "f": False}


def parse_intent(
    args: Arguments, *, switches: tuple[str, ...] = (), valued: tuple[str, ...] = ()
) -> tuple[Intent, Mapping[str, str]]:
    """The intent, and those of the command's own options that were mixed in. A switch has ""."""
    intent = Intent()
    own = {}
    for option in args.options():
        if option in switches:
            own[option] = ""
        elif option in valued:
            own[option] = args.required()
        else:
            intent = _with_option(intent, option, args)
    if (target := args.optional()) is not None:
        intent = _with_target(intent, target)
    # Android ignores the rest, and so would start in the wrong user for a late `--user`.
    if (surplus := args.optional()) is not None:
        raise IllegalArgumentError(f"Unexpected argument after {target}: {surplus}")
    if replace(intent, extras={}, flags=0) == Intent():
        raise IllegalArgumentError("No intent supplied")
    return intent, own


def _with_option(intent: Intent, option: str, args: Arguments) -> Intent:
    match option:
        case "-a":
            return replace(intent, action=args.required())
        case "-d":
            return replace(intent, data=args.required())
        case "-t":
            return replace(intent, mime_type=args.required())
        case "-c":
            categories = dict.fromkeys((*intent.categories, args.required()))
            return replace(intent, categories=tuple(categories))
        case "-n":
            return replace(intent, component=_checked_component(args.required()))
        case "-p":
            return replace(intent, package=args.required())
        case "-f":
            return replace(intent, flags=decode_int(args.required(), _FLAG_VALUES) & 0xFFFF_FFFF)
    if option in _FLAG_BY_OPTION:
        return replace(intent, flags=int(intent.flags | _FLAG_BY_OPTION[option]))
    if option in _EXTRA_PARSERS:
        key = args.required()
        value = _EXTRA_PARSERS[option](args.required())
        return replace(intent, extras={**intent.extras, key: value})
    raise IllegalArgumentError(f"Unknown option: {option}")


def _with_target(intent: Intent, target: str) -> Intent:
    """A URI is viewed, and a package or component launched, unless the options say otherwise."""
    if ":" in target:
        action = intent.action or "android.intent.action.VIEW"
        return replace(intent, action=action, data=intent.data or target)
    if "/" in target:
        intent = replace(intent, component=intent.component or _checked_component(target))
    else:
        intent = replace(intent, package=intent.package or target)
    return replace(
        intent,
        action=intent.action or ACTION_MAIN,
        categories=intent.categories or (CATEGORY_LAUNCHER,),
    )


def _checked_component(word: str) -> str:
    split_component(word)
    return word


def _parse_boolean(word: str) -> bool:
    if word.lower() in _BOOLEANS:
        return _BOOLEANS[word.lower()]
    try:
        return decode_int(word) != 0
    except NumberFormatError:
        raise IllegalArgumentError(f"Invalid boolean value: {word}") from None


_EXTRA_PARSERS: dict[str, Callable[[str], ExtraValue]] = {
    "-e": str,
    "--es": str,
    "--ei": decode_int,
    "--el": partial(parse_int, allowed=LONG),
    "--ez": _parse_boolean,
    "--ef": parse_float,
}
