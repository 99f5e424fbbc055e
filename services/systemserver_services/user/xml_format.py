"""`userlist.xml` and `<id>.xml`, as Android writes them."""

from collections.abc import Iterable
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement

from systemserver_services.api import USER_NULL, UserFlag
from systemserver_services.api.restriction_keys import NEVER_SAVED, RESTRICTIONS
from systemserver_services.api.xml_files import (
    int_attribute,
    parse_xml,
    serialize_xml,
    text_attribute,
)
from systemserver_services.api.xml_reading import fault_in
from systemserver_services.user import bundles
from systemserver_services.user.record import SeedAccount, UserRecord

LIST_VERSION = 11


@dataclass(frozen=True)
class UserList:
    next_serial: int
    user_ids: tuple[int, ...]
    guest_restrictions: tuple[str, ...]
    user_type_version: int
    # The guests that exist have yet to be given those restrictions.
    guests_are_behind: bool = False


def serialize_list(user_list: UserList) -> bytes:
    root = Element("users", nextSerialNumber=str(user_list.next_serial))
    root.set("version", str(LIST_VERSION))
    root.set("userTypeConfigVersion", str(user_list.user_type_version))
    guest = SubElement(root, "guestRestrictions")
    if user_list.guests_are_behind:
        guest.set("pending", "true")
    _add_restrictions(guest, "restrictions", user_list.guest_restrictions)
    for user_id in user_list.user_ids:
        SubElement(root, "user", id=str(user_id))
    return serialize_xml(root)


def parse_list(content: bytes) -> UserList:
    root = parse_xml(content, "users")
    version = int_attribute(root, "version")
    if version != LIST_VERSION:
        raise fault_in(root, f"its version is {version}, not {LIST_VERSION}")
    return UserList(
        next_serial=int_attribute(root, "nextSerialNumber"),
        user_ids=tuple(int_attribute(user, "id") for user in root.iterfind("user")),
        guest_restrictions=_restrictions(root.find("guestRestrictions/restrictions")),
        user_type_version=int_attribute(root, "userTypeConfigVersion", 0),
        guests_are_behind=root.find("guestRestrictions[@pending]") is not None,
    )


def serialize_user(user: UserRecord) -> bytes:
    seed = user.seed_account
    attributes = {
        "id": user.id,
        "serialNumber": user.serial,
        "flags": int(user.flags),
        "type": user.type,
        "created": user.created_ms,
        "lastLoggedIn": user.last_logged_in_ms,
        "lastLoggedInFingerprint": user.last_logged_in_fingerprint or None,
        "lastEnteredForeground": user.last_entered_foreground_ms,
        "icon": f"/data/system/users/{user.id}/photo.png" if user.has_icon else None,
        "partial": _if_true(user.partial),
        "preCreated": _if_true(user.pre_created),
        "convertedFromPreCreated": _if_true(user.converted_from_pre_created),
        "guestToRemove": _if_true(user.guest_to_remove),
        "profileGroupId": user.profile_group_id,
        "profileBadge": user.badge,
        "restrictedProfileParentId": user.restricted_parent_id,
        "seedAccountName": seed.name if seed else None,
        "seedAccountType": seed.type if seed else None,
    }
    root = Element(
        "user", {key: str(value) for key, value in attributes.items() if value is not None}
    )
    if user.name is not None:
        SubElement(root, "name").text = user.name
    _add_restrictions(root, "restrictions", user.restrictions)
    if user.global_policy:
        _add_restrictions(root, "device_policy_global_restrictions", user.global_policy)
    if user.local_policy:
        _add_restrictions(root, "device_policy_local_restrictions", user.local_policy)
    if user.by_device_owner:
        _add_restrictions(root, "set_by_device_owner", user.by_device_owner)
    if seed and seed.options:
        bundles.add_options(SubElement(root, "seedAccountOptions"), seed.options)
    SubElement(root, "userProperties")
    SubElement(root, "ignorePrepareStorageErrors").text = "false"
    return serialize_xml(root)


def parse_user(content: bytes, user_id: int) -> UserRecord:
    root = parse_xml(content, "user")
    if int_attribute(root, "id") != user_id:
        raise fault_in(root, f"it holds user {root.get('id')}")
    return UserRecord(
        id=user_id,
        serial=int_attribute(root, "serialNumber", user_id),
        type=text_attribute(root, "type"),
        flags=UserFlag(int_attribute(root, "flags")),
        name=root.findtext("name"),
        created_ms=int_attribute(root, "created", 0, bits=64),
        last_logged_in_ms=int_attribute(root, "lastLoggedIn", 0, bits=64),
        last_logged_in_fingerprint=root.get("lastLoggedInFingerprint", ""),
        last_entered_foreground_ms=int_attribute(root, "lastEnteredForeground", 0, bits=64),
        has_icon="icon" in root.attrib,
        partial=root.get("partial") == "true",
        pre_created=root.get("preCreated") == "true",
        converted_from_pre_created=root.get("convertedFromPreCreated") == "true",
        guest_to_remove=root.get("guestToRemove") == "true",
        profile_group_id=_optional_id(root, "profileGroupId"),
        restricted_parent_id=_optional_id(root, "restrictedProfileParentId"),
        badge=int_attribute(root, "profileBadge", 0),
        seed_account=_seed_account(root),
        restrictions=_restrictions(root.find("restrictions")),
        global_policy=_restrictions(root.find("device_policy_global_restrictions")),
        local_policy=_restrictions(root.find("device_policy_local_restrictions")),
        by_device_owner=_restrictions(root.find("set_by_device_owner")),
    )


def _if_true(value: bool) -> str | None:
    return "true" if value else None


def _optional_id(root: Element, name: str) -> int | None:
    user_id = int_attribute(root, name, USER_NULL)
    return None if user_id == USER_NULL else user_id


def _seed_account(root: Element) -> SeedAccount | None:
    if "seedAccountName" not in root.attrib:
        return None
    options = bundles.read_options(root.iterfind("seedAccountOptions/*"))
    return SeedAccount(root.attrib["seedAccountName"], root.get("seedAccountType", ""), options)


def _add_restrictions(parent: Element, tag: str, keys: Iterable[str]) -> None:
    SubElement(parent, tag, {key: "true" for key in keys if key != NEVER_SAVED})


def _restrictions(element: Element | None) -> tuple[str, ...]:
    pairs = () if element is None else element.items()
    return tuple(key for key, value in pairs if value == "true" and key in RESTRICTIONS)
