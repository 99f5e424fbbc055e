"""The keys that name files.

A path is relative to the config file that gives it. Most files are read into the configuration,
because services read no file of the host's, and a failure file has to work elsewhere.
"""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import msgspec

from systemserver.app_sources import read_app
from systemserver.configuration.error import ConfigError
from systemserver.configuration.reading import read_text
from systemserver_binder.errors import IllegalArgumentError
from systemserver_protos.rpc import snake_case
from systemserver_services.api.formats.text_files import TextError
from systemserver_services.package.allowlist import parse_allowlist

# Every adb public key begins with its length in words, 64, in base64.
ADB_KEY_PREFIX = "QAAAA"


def anchor_paths(file: Path, layer: dict[str, Any]) -> dict[str, Any]:
    """Makes the paths in a config file's values start from that file's directory."""
    if _is_path(layer.get("user_types")):
        layer["user_types"] = file.parent / Path(layer["user_types"]).expanduser()
    _anchor_adb_keys(layer, file.parent)

    def anchored(value: Any) -> object:
        return file.parent / Path(value).expanduser() if _is_path(value) else value

    for key in ("apps", "package_allowlists"):
        _convert_each(layer, key, anchored)
    _convert_each(layer, "services", lambda entry: _service_entry(entry, file.parent))
    return layer


def inline_files(values: dict[str, Any]) -> None:
    """Puts each file's content in the place of its path, or makes that path absolute."""
    _inline_user_types(values)
    _anchor_adb_keys(values, Path())
    _convert_each(values, "apps", _inline_app)
    _convert_each(values, "package_allowlists", _inline_allowlist)
    _convert_each(values, "services", lambda entry: _service_entry(entry, Path()))


def user_types_source(values: Mapping[str, Any]) -> str:
    """What an error should call the text of `user_types`. Ask before `inline_files`."""
    given = values.get("user_types", "")
    return str(Path(given).expanduser()) if _is_path(given) else "the value of user_types"


def _is_path(value: object) -> bool:
    """A key that takes a file also takes the file's text."""
    is_text = isinstance(value, str) and value.lstrip()[:1] in ("", "<")
    return isinstance(value, str | os.PathLike) and not is_text


def _convert_each(values: dict[str, Any], key: str, convert: Callable[[Any], object]) -> None:
    """A key that takes a list of files also takes one."""
    given = values.get(key)
    if isinstance(given, str | os.PathLike):
        given = [given]
    if isinstance(given, list | tuple):
        values[key] = [convert(each) for each in given]


def _anchor_adb_keys(values: dict[str, Any], directory: Path) -> None:
    """A key's file is read when it is needed, by a process with another working directory."""

    def anchored(key: object) -> object:
        is_line = isinstance(key, str) and key.startswith(ADB_KEY_PREFIX)
        if is_line or not isinstance(key, str | os.PathLike):
            return key
        return str((directory / Path(key).expanduser()).absolute())

    _convert_each(values, "adb_keys", anchored)


def _service_entry(entry: object, directory: Path) -> object:
    """A string stands for a table with that implementation. `WeatherService` is named `weather`."""
    table = {"implementation": entry} if isinstance(entry, str) else entry
    if not isinstance(table, Mapping) or not isinstance(table.get("implementation"), str):
        return entry
    source, _, class_name = table["implementation"].rpartition(":")
    if not source or not class_name.isidentifier():
        raise ConfigError(
            f"{table['implementation'][:200]!r} is no service; write FILE.py:Class or module:Class"
        )
    if source.endswith(".py"):
        source = os.path.abspath(directory / Path(source).expanduser())
        if not os.path.isfile(source):
            raise ConfigError(f"config key 'services' names {source}, and there is no such file")
    name = snake_case(class_name).removesuffix("_service")
    return {"name": name, **table, "implementation": f"{source}:{class_name}"}


def _inline_app(value: object) -> object:
    """A saved configuration has its apps as tables already."""
    if not isinstance(value, str | os.PathLike):
        return value
    directory = Path(value).expanduser().absolute()
    if not value or not os.path.isdir(directory):
        raise ConfigError(f"config key 'apps' takes directories, and {str(value)[:200]!r} is none")
    try:
        return msgspec.to_builtins(read_app(directory))
    except IllegalArgumentError as error:
        raise ConfigError(str(error)) from None


def _inline_allowlist(value: Any) -> object:
    source, text = "a value of package_allowlists", value
    if _is_path(value):
        source, text = value, read_text("allowlist", Path(value).expanduser())
    if isinstance(text, str):
        try:
            parse_allowlist(text)
        except TextError as error:
            raise ConfigError(f"{source} is not a usable allowlist: {error}") from None
    return text


def _inline_user_types(values: dict[str, Any]) -> None:
    if not _is_path(values.get("user_types")):
        return
    path = Path(values["user_types"]).expanduser()
    values["user_types"] = read_text("user_types file", path)
    if not values["user_types"].lstrip().startswith("<"):
        raise ConfigError(f"{path} is not XML, so it is no config_user_types.xml")
