"""System properties. They last until the next boot."""

import re

from systemserver_binder.errors import IllegalArgumentError
from systemserver_services.api import Config

_NAME = re.compile(r"[\w@:-]+(\.[\w@:-]+)*", re.ASCII)
NAME_LENGTH_MAX = 256
# Android's PROP_VALUE_MAX, less the terminator. It does not apply to `ro.` properties.
VALUE_BYTES_MAX = 91
PROPERTIES_MAX = 32_768


def build_properties(config: Config) -> dict[str, str]:
    return {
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
        "ro.product.device": "generic",
        "ro.product.model": "systemserver",
        "ro.product.name": "systemserver",
    }


class Properties:
    def __init__(self, config: Config) -> None:
        self.values = build_properties(config)

    def set(self, name: str, value: str) -> None:
        if len(name) > NAME_LENGTH_MAX or not _NAME.fullmatch(name):
            raise IllegalArgumentError(f"{name[:NAME_LENGTH_MAX]!r} is not a property name")
        if name.startswith("ro.") and name in self.values:
            raise IllegalArgumentError(f"{name} is read-only")
        if len(value.encode()) > VALUE_BYTES_MAX:
            raise IllegalArgumentError(f"a property's value holds {VALUE_BYTES_MAX} bytes at most")
        if not value:
            self.values.pop(name, None)
        elif name in self.values or len(self.values) < PROPERTIES_MAX:
            self.values[name] = value
        else:
            raise IllegalArgumentError(f"there are {PROPERTIES_MAX} properties already")
