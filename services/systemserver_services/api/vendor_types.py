"""`config_user_types.xml`: a vendor's changes to the user types."""

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from msgspec import structs

from systemserver_services.api.config import Config
from systemserver_services.api.formats.xml_files import bool_attribute
from systemserver_services.api.formats.xml_reading import fault_in, parse_text
from systemserver_services.api.restriction_keys import RESTRICTIONS
from systemserver_services.api.user_types import (
    Badges,
    TypeDetails,
    UserProperties,
    built_in_types,
)
from systemserver_services.api.users import UserFlag

_ICONS = ("icon-badge", "badge-plain", "badge-no-background", "status-bar-icon")
_BADGE_LISTS = {
    "badge-labels": "labels",
    "badge-colors": "colors",
    "badge-colors-dark": "colors_dark",
}
_LIMITS = {"max-allowed": "max_allowed", "max-allowed-per-parent": "max_allowed_per_parent"}
_INTEGER = re.compile(r"[+-]?[0-9]{1,10}")


class TypeChange(NamedTuple):
    old: str
    new: str
    # It applies to a device whose stored version is at most this.
    when_version_leq: int


@dataclass(frozen=True)
class UserTypes:
    by_name: Mapping[str, TypeDetails]
    version: int = 0
    changes: tuple[TypeChange, ...] = ()


@functools.lru_cache(maxsize=16)
def user_types_of(config: Config) -> UserTypes:
    types = built_in_types(config)
    return customize(types, config.user_types) if config.user_types else UserTypes(types)


def customize(built_in: Mapping[str, TypeDetails], xml: str) -> UserTypes:
    """Raises `TextError` for what Android finds fatal. What Android ignores, this does too."""
    root = parse_text(xml, "user-types")
    types = dict(built_in)
    for element in root:
        if element.tag in ("full-type", "profile-type") and element.get("name"):
            details = _customized(_starting_point(types, element), element)
            types[details.name] = details
    changes = tuple(_type_change(types, each) for each in root.iterfind("change-user-type"))
    return UserTypes(types, _integer(root, "version") if "version" in root.attrib else 0, changes)


def read_properties(element: Element) -> dict[str, int | bool]:
    """By their names in `UserProperties`."""
    changes: dict[str, int | bool] = {}
    for field in structs.fields(UserProperties):
        if field.encode_name in element.attrib:
            read = bool_attribute if field.type is bool else _integer
            changes[field.name] = read(element, field.encode_name)
    return changes


def _starting_point(types: Mapping[str, TypeDetails], element: Element) -> TypeDetails:
    name, is_profile_tag = element.attrib["name"], element.tag == "profile-type"
    if name in types:
        base = UserFlag.PROFILE if is_profile_tag else UserFlag.FULL
        if base not in types[name].flags:
            raise fault_in(element, f"<{element.tag}> is the wrong tag for the user type {name}")
        return types[name]
    if name.startswith("android."):
        raise fault_in(element, f"Illegal custom user type name {name}: android.* is reserved")
    if not is_profile_tag:
        raise fault_in(element, f"{name} is new, and a new user type must be a <profile-type>")
    # As on Android, there can be none of it until the file says how many a parent may have.
    return TypeDetails(name, UserFlag.PROFILE, max_allowed_per_parent=0)


def _customized(details: TypeDetails, element: Element) -> TypeDetails:
    is_profile = element.tag == "profile-type"
    changes: dict[str, Any] = {"badges": _badges(details.badges, element)} if is_profile else {}
    for attribute, name in _LIMITS.items():
        if attribute in element.attrib and (is_profile or name == "max_allowed"):
            changes[name] = _integer(element, attribute)
    if "enabled" in element.attrib:
        changes["enabled"] = _integer(element, "enabled") != 0
    if (restrictions := element.find("default-restrictions")) is not None:
        known = (key for key in restrictions.attrib if key in RESTRICTIONS)
        changes["default_restrictions"] = tuple(
            key for key in known if bool_attribute(restrictions, key)
        )
    if (properties := element.find("user-properties")) is not None:
        changes["properties"] = structs.replace(details.properties, **read_properties(properties))
    return replace(details, **changes)


def _badges(badges: Badges, element: Element) -> Badges:
    icons = {name: element.attrib[name] for name in _ICONS if name in element.attrib}
    changes: dict[str, Any] = {"icons": {**badges.icons, **icons}}
    for tag, name in _BADGE_LISTS.items():
        if (items := element.find(tag)) is not None:
            changes[name] = tuple(item.attrib["res"] for item in items.iterfind("item[@res]"))
    return replace(badges, **changes)


def _type_change(types: Mapping[str, TypeDetails], element: Element) -> TypeChange:
    old, new = element.get("from", ""), element.get("to", "")
    if not old or new not in types:
        raise fault_in(element, "<change-user-type> needs a `from`, and a `to` that is a user type")
    # The old type need not exist any more.
    for name in (old, new):
        if name in types and UserFlag.PROFILE not in types[name].flags:
            raise fault_in(element, f"only profiles can change their type, and {name} is none")
    return TypeChange(old, new, _integer(element, "whenVersionLeq"))


def _integer(element: Element, name: str) -> int:
    text = element.get(name, "").strip()
    if not _INTEGER.fullmatch(text) or not -(2**31) <= int(text) < 2**31:
        raise fault_in(element, f"<{element.tag}> has {name}={text[:50]!r}, which is no integer")
    return int(text)
