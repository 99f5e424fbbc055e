"""Prints docs/python.md, for `make docs`."""

import inspect
from enum import Enum

import systemserver
import systemserver.apps
import systemserver.services
from docs.declarations import CONSTRUCTED, function_item, member_items, summary_of

INTRODUCTION = """\
# Python

Every public name, and the parts of a `Device`. Any other module is
[private](formats.md#what-is-public). This page is generated from the code, by `make docs`.

[Getting a device](#getting-a-device) · [The device](#the-device) · [Classes](#classes) ·
[Enumerations](#enumerations) · [Errors](#errors) · [Constants](#constants) ·
[For apps](#for-apps) · [For services](#for-services)

A lifecycle call returns when its operation has finished, and raises one of the [errors](#errors) if
that is refused. [Testing](testing.md#with-pytest) has the pytest fixtures, and
[Configuration](configuration.md) the attributes of a `Config`."""


def page():
    public = _exports(systemserver)
    classes = _only(public, inspect.isclass)
    errors = _only(classes, lambda each: issubclass(each, Exception))
    enumerations = _only(classes, lambda each: issubclass(each, Enum))
    others = _without(classes, {*errors, *enumerations, "Device"})
    sections = [
        INTRODUCTION,
        "## Getting a device",
        *_functions(public),
        "## The device",
        *_device(),
        "## Classes",
        *_classes(others),
        "## Enumerations",
        *_classes(enumerations),
        "## Errors",
        _error_table(errors),
        "## Constants",
        *_constants(public),
        "## For apps",
        "`systemserver.apps` is what an [app's handlers](apps.md#handlers) import.",
        *_module(systemserver.apps, public),
        "## For services",
        "`systemserver.services` is what [a service of your own](services.md) imports.",
        *_module(systemserver.services, public),
    ]
    return "\n\n".join(filter(None, sections))


def _device():
    parts = {}

    async def find_parts(device):
        parts.update({name: type(part) for name, part in vars(device).items() if name[0] != "_"})

    systemserver.simulate(find_parts)
    yield summary_of(systemserver.Device)
    yield "Its parts: " + ", ".join(f"[`{name}`](#device{name})" for name in parts) + "."
    yield "\n".join(_without(member_items(systemserver.Device), parts).values())
    yield from _classes({f"device.{name}": part for name, part in parts.items()})


def _module(module, described):
    exports = _exports(module)
    shared = [name for name, thing in exports.items() if described.get(name) is thing]
    own = _without(exports, shared)
    yield "As above: " + ", ".join(f"`{name}`" for name in shared) + "."
    yield from _constants(own)
    yield from _functions(own)
    yield from _classes(_only(own, inspect.isclass))


def _classes(classes):
    for name, each in classes.items():
        yield f"### `{name}`"
        yield summary_of(each)
        yield "\n".join(_members(name, each))


def _members(name, owner):
    if issubclass(owner, Enum):
        return [", ".join(f"`{member}`" for member in owner.__members__)]
    constructor = [function_item(name, owner.__init__)] if name in CONSTRUCTED else []
    return constructor + list(member_items(owner).values())


def _functions(exports):
    functions = _only(exports, inspect.isfunction)
    yield "\n".join(function_item(name, each) for name, each in functions.items())


def _constants(exports):
    constants = _only(exports, lambda each: not callable(each))
    yield "\n".join(f"- `{name} = {value!r}`" for name, value in constants.items())


def _error_table(errors):
    rows = ["| error | is a | when |", "| --- | --- | --- |"]
    for name, error in errors.items():
        bases = ", ".join(f"`{base.__name__}`" for base in error.__bases__)
        rows.append(f"| `{name}` | {bases} | {summary_of(error)} |")
    return "\n".join(rows)


def _exports(module):
    return {name: getattr(module, name) for name in module.__all__}


def _only(exports, is_wanted):
    return {name: thing for name, thing in exports.items() if is_wanted(thing)}


def _without(exports, names):
    return {name: thing for name, thing in exports.items() if name not in names}


if __name__ == "__main__":
    print(page())
