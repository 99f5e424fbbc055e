"""Finding the user's own files that a case needs."""

import ast
import hashlib
import importlib.util
import os
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from systemserver.chaos.build import PACKAGES
from systemserver.chaos.case import Case
from systemserver.configuration import load_config
from systemserver.scenarios.loading import BUILT_IN, split_name


@dataclass(frozen=True)
class Inputs:
    # All of these are absolute.
    files: tuple[Path, ...]
    import_roots: tuple[Path, ...]

    def digest(self) -> str:
        digest = hashlib.sha256()
        for file in self.files:
            digest.update(os.fsencode(file) + hashlib.sha256(file.read_bytes()).digest())
        return digest.hexdigest()


def find_inputs(template: Case, extras: Iterable[Path], out: Path) -> Inputs:
    """The scenario, services, apps and extras, and what they import that is not installed.

    A script's other neighbours are left alone, because its folder may be a home directory.
    """
    config, search = load_config(template.profile, template.config), _Search(out)
    sources = [entry.implementation.rpartition(":")[0] for entry in config.services]
    scripts = [_absolute(source) for source in sources if source.endswith(".py")]
    if template.scenario not in BUILT_IN:
        scripts.insert(0, _absolute(split_name(template.scenario)[0]))
    # As their loaders do.
    sys.path += [str(script.parent) for script in scripts if str(script.parent) not in sys.path]
    for path in (*scripts, *(Path(app.directory) for app in config.apps), *extras):
        search.add(_absolute(path))
    for source in sources:
        if not source.endswith(".py"):
            search.add_module(source)
    return Inputs(tuple(sorted(search.files)), tuple(search.import_roots))


class _Search:
    def __init__(self, out: Path) -> None:
        self.files: set[Path] = set()
        self.import_roots: list[Path] = []
        self._out = _absolute(out)
        self._modules = {*PACKAGES, *sys.stdlib_module_names, "__main__"}
        libraries = [sysconfig.get_path("stdlib"), site.getusersitepackages()]
        self._libraries = [*libraries, *site.getsitepackages()]

    def add(self, path: Path) -> None:
        for file in self._files_in(path) if path.is_dir() else [path]:
            if file not in self.files and file.is_file() and os.access(file, os.R_OK):
                self.files.add(file)
                for name in _imports_of(file) if file.suffix == ".py" else ():
                    self.add_module(name)

    def add_module(self, dotted_name: str) -> None:
        """A package comes whole."""
        name = dotted_name.partition(".")[0]
        if not name or name in self._modules:
            return
        self._modules.add(name)
        for place in _places_of(name):
            if not any(place.is_relative_to(library) for library in self._libraries):
                if place.parent not in self.import_roots:
                    self.import_roots.append(place.parent)
                self.add(place)

    def _files_in(self, directory: Path) -> Iterator[Path]:
        for folder, folders, names in os.walk(directory, followlinks=True):
            here = Path(folder)
            folders[:] = [name for name in folders if self._is_worth_entering(here / name)]
            yield from (here / name for name in names if not name.startswith("."))

    def _is_worth_entering(self, folder: Path) -> bool:
        is_loop = folder.is_symlink() and any(map(folder.samefile, folder.parents))
        is_litter = folder.name.startswith(".") or folder.name == "__pycache__"
        return not (is_loop or is_litter or folder == self._out)


def _imports_of(file: Path) -> Iterator[str]:
    try:
        tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):
        return  # The run that imports it will say so.
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module


def _places_of(module: str) -> list[Path]:
    try:
        spec = importlib.util.find_spec(module)
    except ValueError:
        return []  # It was made at run time, and has no file.
    if spec is None:
        return []
    file = [spec.origin] if spec.has_location and spec.origin else []
    return [_absolute(place) for place in spec.submodule_search_locations or file]


def _absolute(path: str | Path) -> Path:
    return Path(os.path.abspath(path))
