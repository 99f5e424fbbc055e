"""A device's configuration: from a profile, config files and single settings."""

from systemserver.configuration.error import ConfigError
from systemserver.configuration.file_keys import ADB_KEY_PREFIX
from systemserver.configuration.keys import parse_setting
from systemserver.configuration.loading import ConfigSource, differences, load_config

__all__ = [
    "ADB_KEY_PREFIX",
    "ConfigError",
    "ConfigSource",
    "differences",
    "load_config",
    "parse_setting",
]
