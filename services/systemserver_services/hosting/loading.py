"""Finding a service's class, from its entry in the config."""

import importlib
import posixpath
import sys

from systemserver_binder.errors import (
    DeviceError,
)
from systemserver_services.api.source_files import run_afresh
from systemserver_services.hosting.tracebacks import with_own_traceback
from systemserver_services.sdk import SystemService

_ATTRIBUTES = ("ctx", "config", "users", "peers", "options")


def load_system_service(name: str, implementation: str) -> type[SystemService]:
    source, _, class_name = implementation.rpartition(":")
    with with_own_traceback(f"{name} could not be imported"):
        if source.endswith(".py"):
            # As for a script, its neighbours can be imported.
            if (folder := posixpath.dirname(source)) not in sys.path:
                sys.path.append(folder)
            module = run_afresh(f"service_{name}", source)
        else:
            module = importlib.import_module(source)
    found = getattr(module, class_name, None)
    if not (isinstance(found, type) and issubclass(found, SystemService)):
        raise DeviceError(f"{source} has no class {class_name} that inherits SystemService")
    for method in found.METHODS.values():
        if method.handler_name in (*vars(SystemService), *_ATTRIBUTES):
            raise DeviceError(
                f"{name} cannot have an rpc named {method.name}: "
                f"its handler would replace SystemService.{method.handler_name}"
            )
    return found
