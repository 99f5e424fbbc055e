"""Which programs to start beside a device."""

from pathlib import Path

from systemserver.configuration import ConfigError


def companions_for(directory: Path, adb_port: int | None) -> dict[str, list[str]]:
    if adb_port is None:
        return {}
    if isinstance(adb_port, bool) or adb_port not in range(65536):
        raise ConfigError(f"{adb_port!r} is not a port; give 0 for any free one")
    return {"adb": ["-m", "systemserver.adb", str(directory), str(adb_port)]}
