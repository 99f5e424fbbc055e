"""Building a device's configuration from a profile, a file and single settings."""

import os
import tomllib
from collections.abc import Callable, Iterator, Mapping
from importlib import resources
from pathlib import Path
from typing import Any

import msgspec

from systemserver.app_sources import read_app
from systemserver_binder.errors import IllegalArgumentError, ServiceSpecificError, SystemServerError
from systemserver_binder.hints import nearest
from systemserver_protos.rpc import snake_case
from systemserver_services.api.config import Config
from systemserver_services.api.formats.text_files import TextError, decode_text
from systemserver_services.api.roster import CORE_SERVICES, OPTIONAL_SERVICES
from systemserver_services.api.vendor_types import user_types_of
from systemserver_services.package.allowlist import parse_allowlist
from systemserver_services.package.catalog import check_coexistence, system_image
from systemserver_services.package.stock import STOCK_PACKAGES

_PROFILES = resources.files("systemserver_services.api") / "profiles"

# Only `serve` and its clients read it, so the same file also boots a local device.
CLUSTER_TABLE = "cluster"
FILE_BYTES_MAX = 256 * 1024
# Every adb public key begins with its length in words, 64, in base64.
ADB_KEY_PREFIX = "QAAAA"
# On Android these are set when the system is built, so they are other names for our keys.
_KEYS_BY_PROPERTY = {
    "fw.max_users": "max_users",
    "ro.fw.mu.headless_system_user": "headless_system_user",
}
# Fault rules, traces, sweeps and certificates give these other meanings.
_RESERVED_NAMES = ("supervisor", "zygote", "client", "app", "grpc", "power", "ca")

ConfigSource = str | os.PathLike[str] | Mapping[str, object] | None


class ConfigError(SystemServerError):
    """A profile, a config file or a setting is wrong."""


def profile_names() -> list[str]:
    return sorted(file.name.removesuffix(".toml") for file in _PROFILES.iterdir())


def load_config(profile: str = "phone", *layers: ConfigSource) -> Config:
    """Each layer is a TOML file or a mapping, and overrides those before it.

    A mapping's keys may be dotted, as in `{"timeouts.user_switch": 0.5}`.
    """
    if profile not in profile_names():
        raise ConfigError(f"unknown profile {profile!r}; {nearest(profile, profile_names())}")
    values = tomllib.loads((_PROFILES / f"{profile}.toml").read_text())
    for layer in layers:
        if isinstance(layer, Mapping):
            _merge(values, layer, "")
        elif layer is not None:
            _merge(values, _with_paths_from(Path(layer), read_toml(Path(layer))), f" in {layer}")
    source = _inline_user_types(values)
    _anchor_adb_keys(values, Path())
    _convert_each(values, "apps", _inline_app)
    _convert_each(values, "package_allowlists", _inline_allowlist)
    _convert_each(values, "services", lambda entry: _service_entry(entry, Path()))
    try:
        config = msgspec.convert(values, Config)
        user_types_of(config)
    except msgspec.ValidationError as error:
        raise ConfigError(_explain(error)) from None
    except TextError as error:
        raise ConfigError(f"{source} is not a usable config_user_types.xml: {error}") from None
    _check_apps(config)
    _check_services(config)
    return config


def differences(config: Config, profile: str) -> dict[str, object]:
    """The settings that make that config of that profile."""
    base = dict(_flatten(msgspec.to_builtins(load_config(profile))))
    return {
        key: value for key, value in _flatten(msgspec.to_builtins(config)) if value != base[key]
    }


def parse_setting(text: str) -> tuple[str, object]:
    """Splits `KEY=VALUE`. The value is TOML, or else a plain string."""
    key, separator, value = text.partition("=")
    if not separator:
        raise ConfigError(f"{text!r} is not a setting; write KEY=VALUE")
    try:
        return key.strip(), tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return key.strip(), value


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(_read_text("config file", path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ConfigError(f"{path} is not valid TOML: {error}") from None


def _read_text(what: str, path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(FILE_BYTES_MAX + 1)
        if len(content) > FILE_BYTES_MAX:
            raise TextError(f"it is larger than {FILE_BYTES_MAX} bytes")
        return decode_text(content).replace("\r\n", "\n").replace("\r", "\n")
    except OSError as error:
        raise ConfigError(f"cannot read the {what} {path}: {error.strerror}") from None
    except ValueError as error:
        raise ConfigError(f"cannot read the {what} {path}: {error}") from None


def _is_path(value: object) -> bool:
    """A key that takes a file also takes the file's text."""
    is_text = isinstance(value, str) and value.lstrip()[:1] in ("", "<")
    return isinstance(value, str | os.PathLike) and not is_text


def _with_paths_from(file: Path, layer: dict[str, Any]) -> dict[str, Any]:
    if _is_path(layer.get("user_types")):
        layer["user_types"] = file.parent / Path(layer["user_types"]).expanduser()
    _anchor_adb_keys(layer, file.parent)

    def anchored(value: Any) -> object:
        return file.parent / Path(value).expanduser() if _is_path(value) else value

    for key in ("apps", "package_allowlists"):
        _convert_each(layer, key, anchored)
    _convert_each(layer, "services", lambda entry: _service_entry(entry, file.parent))
    return layer


def _anchor_adb_keys(values: dict[str, Any], directory: Path) -> None:
    """A key's file is read when it is needed, by a process with another working directory."""

    def anchored(key: object) -> object:
        is_line = isinstance(key, str) and key.startswith(ADB_KEY_PREFIX)
        if is_line or not isinstance(key, str | os.PathLike):
            return key
        return str((directory / Path(key).expanduser()).absolute())

    _convert_each(values, "adb_keys", anchored)


def _convert_each(values: dict[str, Any], key: str, convert: Callable[[Any], object]) -> None:
    """A key that takes a list of files also takes one."""
    given = values.get(key)
    if isinstance(given, str | os.PathLike):
        given = [given]
    if isinstance(given, list | tuple):
        values[key] = [convert(each) for each in given]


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


def _check_services(config: Config) -> None:
    ours = (*CORE_SERVICES, *OPTIONAL_SERVICES.values())
    taken = {*_RESERVED_NAMES, *(name for s in ours for name in (s.name, *s.android_names))}
    for entry in config.services:
        if entry.name in taken:
            raise ConfigError(f"the service name {entry.name!r} is taken; give its entry a `name`")
        taken.add(entry.name)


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


def _check_apps(config: Config) -> None:
    directories = dict.fromkeys(STOCK_PACKAGES, "the stock image")
    for app in config.apps:
        if app.package in directories:
            places = f"{directories[app.package]} and {app.directory}"
            raise ConfigError(f"{places} both have the package {app.package}")
        directories[app.package] = app.directory
    try:
        check_coexistence(system_image(config).values())
    except (TextError, ServiceSpecificError) as error:
        raise ConfigError(f"bad value for config key 'apps': {error}") from None


def _inline_allowlist(value: Any) -> object:
    source, text = "a value of package_allowlists", value
    if _is_path(value):
        source, text = value, _read_text("allowlist", Path(value).expanduser())
    if isinstance(text, str):
        try:
            parse_allowlist(text)
        except TextError as error:
            raise ConfigError(f"{source} is not a usable allowlist: {error}") from None
    return text


def _inline_user_types(values: dict[str, Any]) -> str:
    """Services read no file of the host's, and a failure file has to work elsewhere.

    Returns what to call the text in an error.
    """
    if not _is_path(values.get("user_types")):
        return "the value of user_types"
    path = Path(values["user_types"]).expanduser()
    values["user_types"] = _read_text("user_types file", path)
    if not values["user_types"].lstrip().startswith("<"):
        raise ConfigError(f"{path} is not XML, so it is no config_user_types.xml")
    return str(path)


def _merge(values: dict[str, Any], layer: Mapping[str, object], where: str) -> None:
    known = _keys(Config)
    for key, value in _flatten(layer):
        key = _KEYS_BY_PROPERTY.get(key, key)
        if key.partition(".")[0] == CLUSTER_TABLE:
            continue
        if key not in known:
            raise ConfigError(f"unknown config key {key!r}{where}; {nearest(key, known)}")
        *tables, name = key.split(".")
        table = values
        for table_name in tables:
            table = table.setdefault(table_name, {})
        table[name] = value


def _flatten(layer: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in layer.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _keys(struct: type[msgspec.Struct]) -> list[str]:
    keys = []
    for field in msgspec.structs.fields(struct):
        if isinstance(field.default, msgspec.Struct):
            keys += [f"{field.name}.{key}" for key in _keys(type(field.default))]
        else:
            keys.append(field.name)
    return keys


def _explain(error: msgspec.ValidationError) -> str:
    fault, _, location = str(error).partition(" - at `$.")
    key = location.rstrip("`")
    if not key:
        return f"bad configuration: {fault}"
    for field in msgspec.structs.fields(Config):
        field_type = msgspec.inspect.type_info(field.type)
        if field.name == key and isinstance(field_type, msgspec.inspect.LiteralType):
            fault += f"; choose from {', '.join(map(str, field_type.values))}"
    return f"bad value for config key {key!r}: {fault[0].lower()}{fault[1:]}"
