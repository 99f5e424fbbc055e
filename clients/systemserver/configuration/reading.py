"""Reading the files that a configuration is made of."""

import re
import tomllib
from pathlib import Path
from typing import Any

from systemserver.configuration.error import ConfigError
from systemserver_services.api.formats.text_files import TextError, decode_text

FILE_BYTES_MAX = 256 * 1024
# What tomllib needs for a key grows with the square of its dots.
KEY_DOTS_MAX = 32
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:\.{_KEY_PART}){{{KEY_DOTS_MAX + 1}}}")


def parse_toml(text: str) -> dict[str, Any]:
    """Raises `ValueError`."""
    if _DEEP_KEY.search(text):
        raise ValueError(f"a key has more than {KEY_DOTS_MAX} dots")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise ValueError("its values are nested too deeply") from None


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text("config file", path)
    try:
        return parse_toml(text)
    except ValueError as error:
        raise ConfigError(f"{path} is not valid TOML: {error}") from None


def read_text(what: str, path: Path) -> str:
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
