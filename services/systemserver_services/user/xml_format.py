"""`userlist.xml` and `<id>.xml`, as Android writes them."""

from collections.abc import Iterable
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement

from systemserver_services.api import DamagedFileError, UserFlag
from systemserver_services.api.xml_files import int_attribute, parse_xml, serialize_xml
from systemserver_services.user.record import UserRecord

LIST_VERSION = 11


@dataclass(frozen=True)
class UserList:
    next_serial: int
    user_ids: tuple[int, ...]
    guest_restrictions: tuple[str, ...]


def serialize_list(user_list: UserList) -> bytes:
    root = Element("users", nextSerialNumber=str(user_list.next_serial))
    root.set("version", str(LIST_VERSION))
    root.set("userTypeConfigVersion", "0")
    _add_restrictions(SubElement(root, "guestRestrictions"), user_list.guest_restrictions)
    for user_id in user_list.user_ids:
        SubElement(root, "user", id=str(user_id))
    return serialize_xml(root)


def parse_list(path: str, content: bytes) -> UserList:
    root = parse_xml(path, content, "users")
    version = int_attribute(path, root, "version")
    if version != LIST_VERSION:
        raise DamagedFileError(path, f"its version is {version}, not {LIST_VERSION}")
    return UserList(
        next_serial=int_attribute(path, root, "nextSerialNumber"),
        user_ids=tuple(int_attribute(path, user, "id") for user in root.iterfind("user")),
        guest_restrictions=_restrictions(root.find("guestRestrictions/restrictions")),
    )


def serialize_user(user: UserRecord) -> bytes:
    attributes = {
        "id": user.id,
        "serialNumber": user.serial,
        "flags": int(user.flags),
        "type": user.type,
        "created": user.created_ms,
        "lastLoggedIn": user.last_logged_in_ms,
        "lastLoggedInFingerprint": user.last_logged_in_fingerprint or None,
        "lastEnteredForeground": user.last_entered_foreground_ms,
        "partial": "true" if user.partial else None,
        "profileBadge": 0,
    }
    root = Element(
        "user", {key: str(value) for key, value in attributes.items() if value is not None}
    )
    if user.name is not None:
        SubElement(root, "name").text = user.name
    _add_restrictions(root, user.restrictions)
    SubElement(root, "userProperties")
    SubElement(root, "ignorePrepareStorageErrors").text = "false"
    return serialize_xml(root)


def parse_user(path: str, content: bytes, user_id: int) -> UserRecord:
    root = parse_xml(path, content, "user")
    if int_attribute(path, root, "id") != user_id:
        raise DamagedFileError(path, f"it holds user {root.get('id')}")
    if "type" not in root.attrib:
        raise DamagedFileError(path, "<user> has no type")
    return UserRecord(
        id=user_id,
        serial=int_attribute(path, root, "serialNumber", user_id),
        type=root.attrib["type"],
        flags=UserFlag(int_attribute(path, root, "flags")),
        name=root.findtext("name"),
        created_ms=int_attribute(path, root, "created", 0),
        last_logged_in_ms=int_attribute(path, root, "lastLoggedIn", 0),
        last_logged_in_fingerprint=root.get("lastLoggedInFingerprint", ""),
        last_entered_foreground_ms=int_attribute(path, root, "lastEnteredForeground", 0),
        partial=root.get("partial") == "true",
        restrictions=_restrictions(root.find("restrictions")),
    )


def _add_restrictions(parent: Element, keys: Iterable[str]) -> None:
    SubElement(parent, "restrictions", dict.fromkeys(keys, "true"))


def _restrictions(element: Element | None) -> tuple[str, ...]:
    pairs = () if element is None else element.items()
    return tuple(key for key, value in pairs if value == "true")
