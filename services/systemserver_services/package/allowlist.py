"""The preinstall allowlist: which system packages each type of user gets."""

import functools
from collections.abc import Collection, Mapping
from enum import IntFlag
from typing import NamedTuple
from xml.etree.ElementTree import Element

from systemserver_services.api import Config, UserFlag
from systemserver_services.api.formats.xml_files import text_attribute
from systemserver_services.api.formats.xml_reading import parse_text
from systemserver_services.api.vendor_types import user_types_of
from systemserver_services.package.manifest import Manifest
from systemserver_services.package.stock import PLATFORM_PACKAGE

_BASE_TYPES = {"FULL": UserFlag.FULL, "SYSTEM": UserFlag.SYSTEM, "PROFILE": UserFlag.PROFILE}


class Mode(IntFlag):
    """Android's `config_userTypePackageWhitelistMode`."""

    ENFORCE = 1
    LOG = 2
    UNMENTIONED_TO_ALL = 4
    UNMENTIONED_TO_SYSTEM = 8
    IGNORE_UPGRADES = 16


class Entry(NamedTuple):
    package: str
    # Names of types and base types.
    install_in: tuple[str, ...]
    do_not_install_in: tuple[str, ...]


@functools.lru_cache(maxsize=64)
def parse_allowlist(text: str) -> tuple[Entry, ...]:
    """Raises `TextError`."""
    # Android reads either root in any of its system configuration files.
    root = parse_text(text, "config", "permissions")
    return tuple(map(_entry, root.findall("install-in-user-type")))


def _entry(element: Element) -> Entry:
    def types(tag: str) -> tuple[str, ...]:
        return tuple(text_attribute(each, "user-type").strip() for each in element.findall(tag))

    package = text_attribute(element, "package").strip()
    return Entry(package, types("install-in"), types("do-not-install-in"))


class Allowlist:
    """The configured lists, merged."""

    def __init__(self, config: Config) -> None:
        self.mode = Mode(config.package_allowlist_mode)
        self._flags = {name: each.flags for name, each in user_types_of(config).by_name.items()}
        entries = [entry for text in config.package_allowlists for entry in parse_allowlist(text)]
        named = (name for each in entries for name in (*each.install_in, *each.do_not_install_in))
        self.unknown_types = [name for name in dict.fromkeys(named) if not self._expand([name])]
        # Only the packages that are mentioned are here.
        self._types_by_package: dict[str, set[str]] = {}
        for entry in entries:
            if types := self._expand(entry.install_in):
                self._types_by_package.setdefault(entry.package, set()).update(types)
        for entry in entries:
            if types := self._expand(entry.do_not_install_in):
                self._types_by_package.setdefault(entry.package, set()).difference_update(types)

    def allows(self, manifest: Manifest, user_type: str) -> bool:
        name = manifest.overlay_target or manifest.package
        if Mode.ENFORCE not in self.mode or name == PLATFORM_PACKAGE:
            return True
        if name in self._types_by_package:
            return user_type in self._types_by_package[name]
        is_system_user = UserFlag.SYSTEM in self._flags.get(user_type, UserFlag(0))
        is_implied = is_system_user and Mode.UNMENTIONED_TO_SYSTEM in self.mode
        return is_implied or Mode.UNMENTIONED_TO_ALL in self.mode

    def errors(self, system: Mapping[str, Manifest]) -> list[str]:
        return [
            f"{name} is not whitelisted for any user types."
            for name, manifest in system.items()
            if name not in self._types_by_package
            and name != PLATFORM_PACKAGE
            and not manifest.overlay_target
        ]

    def warnings(self, system: Mapping[str, Manifest], present: Collection[str]) -> list[str]:
        found = []
        for name in self._types_by_package:
            if name not in present:
                found.append(f"{name} is allowlisted but not present.")
            elif name not in system:
                found.append(f"{name} is allowlisted and present but not a system package.")
            elif system[name].overlay_target:
                found.append(f"{name} is allowlisted unnecessarily since it's a static overlay.")
        return found

    def _expand(self, names: Collection[str]) -> set[str]:
        bases = UserFlag(0)
        for name in names:
            bases |= _BASE_TYPES.get(name, 0)
        return {name for name, flags in self._flags.items() if name in names or flags & bases}
