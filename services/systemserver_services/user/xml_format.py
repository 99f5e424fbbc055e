"""`userlist.xml` and `<id>.xml`, as Android writes them."""

from collections.abc import Iterable
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement

from msgspec import structs

from systemserver_services.api import USER_NULL, UserFlag
from systemserver_services.api.formats.xml_files import (
    bool_attribute,
    int_attribute,
    parse_xml,
    serialize_xml,
    text_attribute,
)
from systemserver_services.api.formats.xml_leftovers import Known, leftovers, put_back
from systemserver_services.api.formats.xml_reading import fault_in, is_xml_name
from systemserver_services.api.restriction_keys import NEVER_SAVED, RESTRICTIONS
from systemserver_services.api.user_types import UserProperties
from systemserver_services.api.vendor_types import read_properties
from systemserver_services.user import bundles
from systemserver_services.user.record import SeedAccount, UserRecord, icon_path

LIST_VERSION = 11

_PROPERTY_NAMES = {field.name: field.encode_name for field in structs.fields(UserProperties)}
_LAYER = Known(RESTRICTIONS)
_GUEST_DEFAULTS = Known(["pending"], {"restrictions": _LAYER})
_LOCAL_POLICY_TAGS = ("device_policy_local_restrictions", "device_policy_restrictions")
_LAYER_TAGS = ("restrictions", "device_policy_global_restrictions", *_LOCAL_POLICY_TAGS)
_LIST = Known(
    ("nextSerialNumber", "version", "userTypeConfigVersion"),
    {"guestRestrictions": _GUEST_DEFAULTS, "user": Known(["id"], key="id")},
)
_USER = Known(
    [
        "id",
        "serialNumber",
        "flags",
        "type",
        "created",
        "lastLoggedIn",
        "lastLoggedInFingerprint",
        "lastEnteredForeground",
        "icon",
        "partial",
        "preCreated",
        "convertedFromPreCreated",
        "guestToRemove",
        "profileGroupId",
        "profileBadge",
        "restrictedProfileParentId",
        "seedAccountName",
        "seedAccountType",
        "creationKey",
    ],
    {
        "name": Known(),
        "restrictions": _LAYER,
        "guestRestrictions": _GUEST_DEFAULTS,
        "device_policy_global_restrictions": _LAYER,
        **dict.fromkeys(_LOCAL_POLICY_TAGS, _LAYER),
        "set_by_device_owner": _LAYER,
        "seedAccountOptions": Known(
            (), dict.fromkeys(bundles.OPTION_TAGS, Known(("name", "value")))
        ),
        "userProperties": Known(list(_PROPERTY_NAMES.values())),
        "ignorePrepareStorageErrors": Known(),
    },
)


@dataclass(frozen=True)
class UserList:
    next_serial: int
    user_ids: tuple[int, ...]
    guest_restrictions: tuple[str, ...]
    user_type_version: int
    # The guests that exist have yet to be given those restrictions.
    guests_are_behind: bool = False
    version: int = LIST_VERSION
    # What the file has that we do not know, as XML.
    leftovers: str = ""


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
    put_back(root, user_list.leftovers, _LIST)
    return serialize_xml(root)


def parse_list(content: bytes) -> UserList:
    return read_list(parse_xml(content, "users"))


def read_list(root: Element) -> UserList:
    _flatten_restrictions(root)
    version = int_attribute(root, "version", 0)
    if version > LIST_VERSION:
        raise fault_in(
            root, f"its version is {version}, past {LIST_VERSION}, and needs a newer systemserver"
        )
    return UserList(
        next_serial=int_attribute(root, "nextSerialNumber", 0),
        user_ids=tuple(int_attribute(user, "id") for user in root.iterfind("user")),
        guest_restrictions=read_restrictions(root, "guestRestrictions"),
        user_type_version=int_attribute(root, "userTypeConfigVersion", 0),
        guests_are_behind=root.find("guestRestrictions[@pending]") is not None,
        version=version,
        leftovers=leftovers(root, _LIST),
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
        "icon": icon_path(user.id) if user.has_icon else None,
        "partial": _if_true(user.partial),
        "preCreated": _if_true(user.pre_created),
        "convertedFromPreCreated": _if_true(user.converted_from_pre_created),
        "guestToRemove": _if_true(user.guest_to_remove),
        "profileGroupId": user.profile_group_id,
        "profileBadge": user.badge,
        "restrictedProfileParentId": user.restricted_parent_id,
        "seedAccountName": seed.name if seed else None,
        "seedAccountType": seed.type if seed else None,
        "creationKey": user.creation_key or None,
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
    own = {_PROPERTY_NAMES[name]: str(value).lower() for name, value in user.own_properties.items()}
    SubElement(root, "userProperties", own)
    SubElement(root, "ignorePrepareStorageErrors").text = str(user.ignores_storage_errors).lower()
    put_back(root, user.leftovers, _USER)
    return serialize_xml(root)


def parse_user(content: bytes, user_id: int) -> UserRecord:
    root = parse_xml(content, "user")
    text_attribute(root, "type")
    return read_user(root, user_id)


def read_user(root: Element, user_id: int) -> UserRecord:
    """Below version 9 a user has no type."""
    _flatten_restrictions(root)
    own_properties = root.find("userProperties")
    if int_attribute(root, "id") != user_id:
        raise fault_in(root, f"it holds user {root.get('id')}")
    return UserRecord(
        id=user_id,
        serial=int_attribute(root, "serialNumber", user_id),
        type=root.get("type", ""),
        flags=UserFlag(int_attribute(root, "flags") & 0x7FFF_FFFF),
        name=root.findtext("name"),
        created_ms=int_attribute(root, "created", 0, bits=64),
        last_logged_in_ms=int_attribute(root, "lastLoggedIn", 0, bits=64),
        last_logged_in_fingerprint=root.get("lastLoggedInFingerprint", ""),
        last_entered_foreground_ms=int_attribute(root, "lastEnteredForeground", 0, bits=64),
        has_icon="icon" in root.attrib,
        partial=bool_attribute(root, "partial"),
        pre_created=bool_attribute(root, "preCreated"),
        converted_from_pre_created=bool_attribute(root, "convertedFromPreCreated"),
        guest_to_remove=bool_attribute(root, "guestToRemove"),
        profile_group_id=_optional_id(root, "profileGroupId"),
        restricted_parent_id=_optional_id(root, "restrictedProfileParentId"),
        badge=int_attribute(root, "profileBadge", 0),
        seed_account=_seed_account(root),
        creation_key=root.get("creationKey", ""),
        restrictions=read_restrictions(root, "restrictions"),
        global_policy=read_restrictions(root, "device_policy_global_restrictions"),
        local_policy=read_restrictions(root, *_LOCAL_POLICY_TAGS),
        by_device_owner=read_restrictions(root, "set_by_device_owner"),
        own_properties={} if own_properties is None else read_properties(own_properties),
        ignores_storage_errors=root.findtext("ignorePrepareStorageErrors", "").strip() == "true",
        leftovers=leftovers(root, _USER),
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


def read_restrictions(parent: Element, *tags: str) -> tuple[str, ...]:
    """All that are true anywhere under those tags."""
    elements = (inner for child in parent if child.tag in tags for inner in child.iter())
    known = (
        (element, key) for element in elements for key in element.attrib if key in RESTRICTIONS
    )
    keys = (key for element, key in known if bool_attribute(element, key))
    return tuple(dict.fromkeys(keys))


def _flatten_restrictions(root: Element) -> None:
    """Turns two other spellings of a restriction into the attribute that Android writes.

    One is `<entry key=…>`, which people copy from articles; the other the nested sets of versions
    below 10.
    """
    paths = (*_LAYER_TAGS, "guestRestrictions/restrictions")
    for layer in (each for path in paths for each in root.findall(path)):
        kept = []
        for child in layer:
            key = child.get("key", "")
            if child.tag == "entry" and is_xml_name(key):
                values = [(key, child.get("value") or (child.text or "").strip())]
            elif child.tag in ("restrictions", "restrictions_user"):
                values = [pair for each in child.iter("restrictions") for pair in each.items()]
            else:
                kept.append(child)
                continue
            for name, value in values:
                if layer.get(name) != "true":
                    layer.set(name, value)
        layer[:] = kept
