"""`package-restrictions.xml`: one user's state of each package, and its routes for intents."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from xml.etree.ElementTree import Element, SubElement

from systemserver_services.api import Disk
from systemserver_services.api.formats.xml_files import (
    int_attribute,
    parse_xml,
    reading,
    serialize_xml,
    text_attribute,
)
from systemserver_services.api.formats.xml_reading import fault_in, parse_text
from systemserver_services.package import routes_format
from systemserver_services.package.routes import Routes
from systemserver_services.package.state import EnabledState, PackageState

USERS_DIRECTORY = "data/system/users"
ROOT_TAG = "package-restrictions"

# Fields by their names in the file. `keep-data`, `wipes` and `granted-permissions` are ours.
_FLAGS = {
    "stopped": "stopped",
    "nl": "never_launched",
    "hidden": "hidden",
    "suspended": "suspended",
    "keep-data": "keeps_data",
}
_NUMBERS = {"enabled": "enabled", "uninstall-reason": "uninstall_reason", "wipes": "wipes"}
_LISTS = {
    "enabled-components": "enabled_components",
    "disabled-components": "disabled_components",
    "granted-permissions": "granted",
}
_ATTRIBUTES = {"name", "inst", "blocked", "enabledCaller", "first-install-time", *_FLAGS, *_NUMBERS}
_SUSPENSION_TAG = "suspend-params"


@dataclass(frozen=True)
class UserFile:
    # Also of packages that this device lacks, so that a rewrite loses nothing.
    states: Mapping[str, PackageState]
    # The root's other children, and its attributes.
    sections: tuple[Element, ...] = routes_format.EMPTY_SECTIONS
    attributes: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def routes(self) -> Routes:
        return routes_format.read_routes(self.sections)


def path_of(user_id: int) -> str:
    return f"{USERS_DIRECTORY}/{user_id}/{ROOT_TAG}.xml"


def remove(disk: Disk, user_id: int) -> None:
    """The folder is `user`'s to delete, unless that is on another host."""
    shares_disk_with_user = disk.status(f"{USERS_DIRECTORY}/userlist.xml") is not None
    disk.remove(path_of(user_id) if shares_disk_with_user else f"{USERS_DIRECTORY}/{user_id}")


def read_all(disk: Disk) -> dict[int, UserFile]:
    """Of every user that has a file."""
    files = {}
    for user_id in sorted(int(name) for name in disk.list(USERS_DIRECTORY) if name.isdecimal()):
        if (content := disk.read(path_of(user_id))) is not None:
            with reading(path_of(user_id)):
                files[user_id] = read_file(parse_xml(content, ROOT_TAG))
    return files


def read_file(root: Element) -> UserFile:
    states = {text_attribute(element, "name"): _state(element) for element in root.iterfind("pkg")}
    sections = tuple(child for child in root if child.tag != "pkg")
    # A fault in them is to show now, with its file.
    routes_format.read_routes(sections)
    return UserFile(states, sections, root.attrib)


def serialize(file: UserFile) -> bytes:
    root = Element(ROOT_TAG, dict(file.attributes))
    root.extend([_element(name, state) for name, state in file.states.items()])
    root.extend(file.sections)
    return serialize_xml(root)


def without_suspension_details(state: PackageState) -> tuple[str, ...]:
    """Its other children. To Android, one that names a suspender means that it is suspended."""
    return tuple(xml for xml in state.other_children if not xml.startswith(f"<{_SUSPENSION_TAG}"))


def _state(element: Element) -> PackageState:
    def is_set(name: str) -> bool:
        return element.get(name, "").strip().lower() == "true"

    def items(tag: str) -> tuple[str, ...]:
        lists = (child for child in element if child.tag == tag)
        return tuple(text_attribute(item, "name") for each in lists for item in each)

    enabled = int_attribute(element, "enabled", 0)
    if not 0 <= enabled < len(EnabledState):
        raise fault_in(element, f"<pkg> has enabled={enabled}, which is not one of 0 to 4")
    return PackageState(
        installed=element.get("inst", "").strip().lower() != "false",
        first_install_ms=int_attribute(element, "first-install-time", 0, bits=64, base=16),
        uninstall_reason=int_attribute(element, "uninstall-reason", 0),
        stopped=is_set("stopped"),
        never_launched=is_set("nl"),
        hidden=is_set("hidden") or is_set("blocked"),
        suspended=is_set("suspended") or element.find(_SUSPENSION_TAG) is not None,
        enabled=EnabledState(enabled),
        enabled_by=element.get("enabledCaller"),
        enabled_components=items("enabled-components"),
        disabled_components=items("disabled-components"),
        granted=items("granted-permissions"),
        wipes=int_attribute(element, "wipes", 0),
        keeps_data=is_set("keep-data"),
        other_attributes=tuple(pair for pair in element.items() if pair[0] not in _ATTRIBUTES),
        other_children=tuple(_as_text(child) for child in element if child.tag not in _LISTS),
    )


def _as_text(element: Element) -> str:
    _declaration, _, text = serialize_xml(element).decode().partition("\n")
    return text


def _element(name: str, state: PackageState) -> Element:
    element = Element("pkg", {"name": name, **dict(state.other_attributes)})
    if not state.installed:
        element.set("inst", "false")
    for attribute, field_name in _FLAGS.items():
        if getattr(state, field_name):
            element.set(attribute, "true")
    for attribute, field_name in _NUMBERS.items():
        if number := getattr(state, field_name):
            element.set(attribute, f"{number:d}")
    if state.enabled_by is not None:
        element.set("enabledCaller", state.enabled_by)
    element.set("first-install-time", f"{state.first_install_ms:x}")
    element.extend([parse_text(xml) for xml in state.other_children])
    for tag, field_name in _LISTS.items():
        if names := getattr(state, field_name):
            SubElement(element, tag).extend([Element("item", name=each) for each in names])
    return element
