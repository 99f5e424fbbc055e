"""`package-restrictions.xml`: one user's state of each package."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement

from systemserver_services.api import Disk
from systemserver_services.api.xml_files import (
    int_attribute,
    parse_xml,
    reading,
    serialize_xml,
    text_attribute,
)

USERS_DIRECTORY = "data/system/users"


@dataclass(frozen=True)
class PackageState:
    installed: bool = True
    first_install_ms: int = 0
    stopped: bool = False
    # 0 the default, 1 on, 2 off, 3 off by the user, 4 off until used.
    enabled: int = 0
    enabled_by: str | None = None
    enabled_components: tuple[str, ...] = ()
    disabled_components: tuple[str, ...] = ()


def path_of(user_id: int) -> str:
    return f"{USERS_DIRECTORY}/{user_id}/package-restrictions.xml"


def read_all(disk: Disk) -> dict[int, dict[str, PackageState]]:
    """The states of every user that has a file."""
    user_ids = sorted(int(name) for name in disk.list(USERS_DIRECTORY) if name.isdecimal())
    contents = {user_id: disk.read(path_of(user_id)) for user_id in user_ids}
    return {
        user_id: _parse_file(path_of(user_id), content)
        for user_id, content in contents.items()
        if content is not None
    }


def write(disk: Disk, user_id: int, states: dict[str, PackageState]) -> None:
    root = Element("package-restrictions")
    for name, state in states.items():
        element = SubElement(root, "pkg", name=name)
        if not state.installed:
            element.set("inst", "false")
        element.set("first-install-time", f"{state.first_install_ms:x}")
    for section in ("preferred-activities", "persistent-preferred-activities"):
        SubElement(root, section)
    SubElement(root, "crossProfile-intent-filters")
    disk.write(path_of(user_id), serialize_xml(root))


def read_states(root: Element) -> dict[str, PackageState]:
    return {text_attribute(element, "name"): _state(element) for element in root.iterfind("pkg")}


def _parse_file(path: str, content: bytes) -> dict[str, PackageState]:
    with reading(path):
        return read_states(parse_xml(content, "package-restrictions"))


def _state(element: Element) -> PackageState:
    def components(tag: str) -> tuple[str, ...]:
        return tuple(text_attribute(item, "name") for item in element.iterfind(f"{tag}/item"))

    return PackageState(
        installed=element.get("inst") != "false",
        first_install_ms=int_attribute(element, "first-install-time", 0, bits=64, base=16),
        stopped=element.get("stopped") == "true",
        enabled=int_attribute(element, "enabled", 0),
        enabled_by=element.get("enabledCaller"),
        enabled_components=components("enabled-components"),
        disabled_components=components("disabled-components"),
    )
