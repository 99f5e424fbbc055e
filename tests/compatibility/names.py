"""Everything that a user's program may name, as one line for each fact that it may rely on."""

import enum
import importlib
import inspect
import typing
from unittest.mock import Mock

import msgspec
import typer

from docs.declarations import CONSTRUCTED, member_items
from systemserver import pytest_plugin
from systemserver.cli import app
from systemserver.configuration.loading import profile_names
from systemserver.console import web
from systemserver.device.device import Device
from systemserver.scenarios.loading import BUILT_IN
from systemserver.scenarios.mixed import workload
from systemserver.tracing.events import KINDS
from systemserver.tracing.operations import OPERATION_KINDS
from systemserver_supervisor.fault_rules import ACTIONS, FILTERS
from systemserver_supervisor.remote.cluster import Cluster

MODULES = ("systemserver", "systemserver.apps", "systemserver.services")
# Users only receive the other classes, whose constructors are therefore ours to change.
MADE_BY_USERS = {*CONSTRUCTED, "Intent", "IntentFilter", "ServiceSpecificError"}
POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)


def public_names():
    device = Device(Mock())
    config = typing.get_type_hints(Device.config.fget)["return"]
    names = {*_command_line(typer.main.get_command(app), "systemserver"), *_pytest_plugin()}
    names |= {*_config_keys(config, "config "), *_config_keys(Cluster, "config cluster.")}
    names |= set(_console_routes())
    words = {
        "scenario": BUILT_IN,
        "profile": profile_names(),
        "event": KINDS,
        "operation": OPERATION_KINDS,
        "workload operation": workload.OPERATION_KINDS,
        "fault action": ACTIONS,
        "fault filter": {each for filters in FILTERS.values() for each in filters},
    }
    names |= {f"{kind} {word}" for kind, each in words.items() for word in each}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            names.update(_python(f"{module.__name__}.{name}", getattr(module, name)))
    for name, part in vars(device).items():
        if not name.startswith("_"):
            names.update(_members(f"device.{name}", type(part)))
    return names


def _python(name, thing):
    yield f"python {name}"
    if inspect.isclass(thing):
        yield from _members(name, thing)
        bases = (base for base in thing.__mro__[1:] if issubclass(base, Exception))
        yield from (f"python {name} is a {base.__name__}" for base in bases)
    elif inspect.isfunction(thing):
        yield from _parameters(name, thing)
    elif isinstance(thing, int | str):
        yield f"python {name} = {thing!r}"


def _members(name, cls):
    if issubclass(cls, enum.Enum):
        yield from (
            f"python {name}.{key} = {each.value!r}" for key, each in cls.__members__.items()
        )
        return
    for member in member_items(cls):
        yield f"python {name}.{member}"
        found = getattr(cls, member, None)
        if inspect.isfunction(found) or inspect.ismethod(found):
            yield from _parameters(f"{name}.{member}", found)
    if cls.__name__ in MADE_BY_USERS:
        yield from _parameters(name, cls)


def _parameters(name, function):
    if inspect.iscoroutinefunction(function):
        yield f"python {name} is awaited"
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for number, parameter in enumerate(parameters):
        place = f" at {number}" if parameter.kind in POSITIONAL else ""
        is_optional = parameter.default is not parameter.empty
        yield f"python {name}({parameter.name}{'=' * is_optional}){place}"
        if type(parameter.default) in (bool, int, float, str):
            yield f"python {name}({parameter.name}=) is by default {parameter.default!r}"


def _command_line(command, path):
    yield f"command {path}"
    for parameter in command.params:
        yield from (f"command {path} {flag}" for flag in parameter.opts if flag.startswith("-"))
        choices = getattr(parameter.type, "choices", ())
        yield from (f"command {path} {parameter.opts[-1]} {choice}" for choice in choices)
    arguments = [each for each in command.params if not each.opts[0].startswith("-")]
    for number, argument in enumerate(arguments):
        yield f"command {path} argument {number}"
        if not argument.required:
            yield f"command {path} argument {number} is optional"
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from _command_line(subcommand, f"{path} {name}")


def _config_keys(struct, prefix):
    for field in msgspec.structs.fields(struct):
        if isinstance(field.default, msgspec.Struct):
            yield from _config_keys(type(field.default), f"{prefix}{field.name}.")
        else:
            yield f"{prefix}{field.name}"
            if typing.get_origin(field.type) is typing.Literal:
                yield from (f"{prefix}{field.name} = {v!r}" for v in typing.get_args(field.type))


def _pytest_plugin():
    parser = Mock()
    pytest_plugin.pytest_addoption(parser)
    yield from (f"pytest {call.args[0]}" for call in parser.getgroup().addoption.call_args_list)
    yield from (f"pytest marker {option}=" for option in pytest_plugin.MARKER_OPTIONS)
    fixture_type = type(pytest_plugin.device)
    for name, thing in vars(pytest_plugin).items():
        if type(thing) is fixture_type:
            yield f"pytest fixture {name}"


def _console_routes():
    for route in web.make_app(Mock(), Mock(), 0, "")._app.routes:
        yield from (f"route {method} {route.path}" for method in getattr(route, "methods", ()))
