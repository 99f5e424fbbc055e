"""Running the Python files that a device's owner has configured."""

import sys
from importlib.machinery import SourceFileLoader
from types import ModuleType


def read_source(path: str) -> bytes:
    return SourceFileLoader("source", path).get_data(path)


def run_afresh(name: str, path: str, source: bytes | None = None) -> ModuleType:
    """Each call makes a new module, so that simulated processes share no globals either."""
    module = ModuleType(name)
    module.__file__ = path
    code = compile(read_source(path) if source is None else source, path, "exec")
    # Dataclasses and msgspec look a class's module up, to resolve its annotations.
    sys.modules[name] = module
    exec(code, vars(module))
    return module
