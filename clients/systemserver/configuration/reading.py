"""Reading the files that a configuration is made of."""

import tomllib
from pathlib import Path
from typing import Any

from systemserver.configuration.error import ConfigError
from systemserver_services.api.formats.text_files import TextError, decode_text

FILE_BYTES_MAX = 256 * 1024


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text("config file", path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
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
