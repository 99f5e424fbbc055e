"""Which keys there are, and laying one source's values over another's."""

from collections.abc import Iterator, Mapping
from typing import Any

import msgspec

from systemserver.configuration.error import ConfigError
from systemserver.configuration.reading import KEY_DOTS_MAX, parse_toml
from systemserver_binder.hints import nearest
from systemserver_services.api.config import Config

# Only `serve` and its clients read it, so the same file also boots a local device.
CLUSTER_TABLE = "cluster"
# On Android these are set when the system is built, so they are other names for our keys.
_KEYS_BY_PROPERTY = {
    "fw.max_users": "max_users",
    "ro.fw.mu.headless_system_user": "headless_system_user",
}


def parse_setting(text: str) -> tuple[str, object]:
    """Splits `KEY=VALUE`. The value is TOML, or else a plain string."""
    key, separator, value = text.partition("=")
    if not separator:
        raise ConfigError(f"{text!r} is not a setting; write KEY=VALUE")
    try:
        return key.strip(), parse_toml(f"value = {value}")["value"]
    except ValueError:
        return key.strip(), value


def merge(values: dict[str, Any], layer: Mapping[str, object], where: str) -> None:
    """`where` follows an unknown key in the error, as in " in device.toml"."""
    known = _keys(Config)
    for key, value in flatten(layer):
        key = _KEYS_BY_PROPERTY.get(key, key)
        is_empty_table = value == {} and any(each.startswith(f"{key}.") for each in known)
        if is_empty_table or key.partition(".")[0] == CLUSTER_TABLE:
            continue
        if key not in known:
            raise ConfigError(f"unknown config key {key!r}{where}; {nearest(key, known)}")
        *tables, name = key.split(".")
        table = values
        for table_name in tables:
            table = table.setdefault(table_name, {})
        table[name] = value


def flatten(layer: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    """Each value that is not a table with keys, under its dotted key."""
    if prefix.count(".") > KEY_DOTS_MAX:
        raise ConfigError(f"the config key {prefix[:100]}... has more than {KEY_DOTS_MAX} dots")
    for key, value in layer.items():
        if isinstance(value, Mapping) and value:
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def explain_bad_value(error: msgspec.ValidationError) -> str:
    fault, _, location = str(error).partition(" - at `$.")
    key = location.rstrip("`")
    if not key:
        return f"bad configuration: {fault}"
    for field in msgspec.structs.fields(Config):
        field_type = msgspec.inspect.type_info(field.type)
        if field.name == key and isinstance(field_type, msgspec.inspect.LiteralType):
            fault += f"; choose from {', '.join(map(str, field_type.values))}"
    return f"bad value for config key {key!r}: {fault[0].lower()}{fault[1:]}"


def _keys(struct: type[msgspec.Struct]) -> list[str]:
    keys = []
    for field in msgspec.structs.fields(struct):
        if isinstance(field.default, msgspec.Struct):
            keys += [f"{field.name}.{key}" for key in _keys(type(field.default))]
        else:
            keys.append(field.name)
    return keys
