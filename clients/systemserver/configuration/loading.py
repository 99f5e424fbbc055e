"""Building a device's configuration from a profile, a file and single settings."""

import os
import tomllib
from collections.abc import Mapping
from importlib import resources
from pathlib import Path

import msgspec

from systemserver.configuration.conflicts import check_apps, check_services
from systemserver.configuration.error import ConfigError
from systemserver.configuration.file_keys import anchor_paths, inline_files, user_types_source
from systemserver.configuration.keys import explain_bad_value, flatten, merge
from systemserver.configuration.reading import read_toml
from systemserver_binder.hints import nearest
from systemserver_services.api.config import Config
from systemserver_services.api.formats.text_files import TextError
from systemserver_services.api.vendor_types import user_types_of

_PROFILES = resources.files("systemserver_services.api") / "profiles"


ConfigSource = str | os.PathLike[str] | Mapping[str, object] | None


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
            merge(values, layer, "")
        elif layer is not None:
            merge(values, anchor_paths(Path(layer), read_toml(Path(layer))), f" in {layer}")
    source = user_types_source(values)
    inline_files(values)
    try:
        config = msgspec.convert(values, Config)
        user_types_of(config)
    except msgspec.ValidationError as error:
        raise ConfigError(explain_bad_value(error)) from None
    except TextError as error:
        raise ConfigError(f"{source} is not a usable config_user_types.xml: {error}") from None
    check_apps(config)
    check_services(config)
    return config


def differences(config: Config, profile: str) -> dict[str, object]:
    """The settings that make that config of that profile."""
    base = dict(flatten(msgspec.to_builtins(load_config(profile))))
    return {key: value for key, value in flatten(msgspec.to_builtins(config)) if value != base[key]}
