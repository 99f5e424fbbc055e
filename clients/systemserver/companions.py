"""Which programs to start beside a device."""

from pathlib import Path

from systemserver.configuration import ConfigError

MODULES = {"adb": "systemserver.adb", "web": "systemserver.console"}


def companions_for(directory: Path, **ports: int | None) -> dict[str, list[str]]:
    """The arguments for Python that start each of `MODULES` that is given a port."""
    companions = {}
    for name, port in ports.items():
        if port is None:
            continue
        if isinstance(port, bool) or not isinstance(port, int) or port not in range(65536):
            raise ConfigError(f"{port!r} is not a port; give 0 for any free one")
        companions[name] = ["-m", MODULES[name], str(directory), str(port)]
    return companions
