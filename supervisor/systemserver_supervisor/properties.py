"""System properties. They last until the next boot, but for those named `persist.`."""

import re

from systemserver_binder.errors import IllegalArgumentError
from systemserver_binder.identity import SHELL_UID
from systemserver_services.api import Config, DamagedFileError, Disk, Identity, tunables
from systemserver_services.api.formats.json_files import Versioned, read_json, write_json

_NAME = re.compile(r"[\w@:-]+(\.[\w@:-]+)*", re.ASCII)
NAME_LENGTH_MAX = 256
# Android's PROP_VALUE_MAX, less the terminator. It does not apply to `ro.` properties.
VALUE_BYTES_MAX = 91
PROPERTIES_MAX = 2048
PERSISTENT_PATH = "data/property/persistent_properties"
_OPEN_TO_THE_SHELL = ("debug.", "persist.debug.", "log.tag", "persist.log.tag")


def build_properties(config: Config) -> dict[str, str]:
    return {
        "ro.adb.secure": "1",
        "ro.build.characteristics": config.characteristics,
        "ro.build.fingerprint": config.build_fingerprint,
        "ro.build.id": "AP3A.240905.015",
        "ro.build.product": "generic",
        "ro.build.type": "eng",
        "ro.build.version.codename": "REL",
        "ro.build.version.incremental": "1",
        "ro.build.version.release": "15",
        "ro.build.version.sdk": "35",
        "ro.crypto.state": "encrypted",
        "ro.crypto.type": "file",
        "ro.debuggable": "1",
        "ro.fw.mu.headless_system_user": str(config.headless_system_user).lower(),
        "ro.hardware": "systemserver",
        "ro.product.brand": "systemserver",
        "ro.product.cpu.abi": "x86_64",
        "ro.product.manufacturer": "systemserver",
        "ro.product.device": "generic",
        "ro.product.model": "systemserver",
        "ro.product.name": "systemserver",
    }


class PersistentFile(Versioned, frozen=True):
    properties: dict[str, str]


class Properties:
    def __init__(self, disk: Disk) -> None:
        self._disk = disk
        file = read_json(disk, PERSISTENT_PATH, PersistentFile)
        self.values = dict(file.properties) if file else {}
        try:
            for name, value in self.values.items():
                tunables.require_usable(name, value)
        except IllegalArgumentError as error:
            raise DamagedFileError(PERSISTENT_PATH, str(error)) from error

    def begin_boot(self, config: Config) -> None:
        self.values = build_properties(config) | _persistent(self.values)

    def set(self, name: str, value: str) -> None:
        if len(name) > NAME_LENGTH_MAX or not _NAME.fullmatch(name):
            raise IllegalArgumentError(f"{name[:NAME_LENGTH_MAX]!r} is not a property name")
        if name.startswith("ro.") and name in self.values:
            raise IllegalArgumentError(f"{name} is read-only")
        if len(value.encode()) > VALUE_BYTES_MAX:
            raise IllegalArgumentError(f"a property's value holds {VALUE_BYTES_MAX} bytes at most")
        if name not in self.values and len(self.values) >= PROPERTIES_MAX:
            raise IllegalArgumentError(f"there are {PROPERTIES_MAX} properties already")
        tunables.require_usable(name, value)
        if name.startswith("persist."):
            kept = _persistent(self.values | {name: value})
            write_json(self._disk, PERSISTENT_PATH, PersistentFile(kept))
        if value:
            self.values[name] = value
        else:
            self.values.pop(name, None)


def require_may_set(caller: Identity, name: str) -> None:
    if not (caller.uid == SHELL_UID and name.startswith(_OPEN_TO_THE_SHELL)):
        caller.require("SYSTEM", f"setting {name[:NAME_LENGTH_MAX]}")


def _persistent(values: dict[str, str]) -> dict[str, str]:
    return {name: value for name, value in values.items() if value and name.startswith("persist.")}
