"""A user type, as `device.users.types()` gives it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from systemserver_protos.user_pb2 import UserTypeInfo
from systemserver_services.api import UserFlag
from systemserver_services.api.intents import ExtraValue, unpack_extras


@dataclass(frozen=True)
class UserTypeDetails:
    """What the users of one type have in common."""

    name: str
    flags: UserFlag
    enabled: bool
    # These two are -1 where there is no limit.
    max_allowed: int
    max_allowed_per_parent: int
    default_restrictions: frozenset[str]
    # Android's UserProperties, by their names in XML: `properties["startWithParent"]`.
    properties: Mapping[str, ExtraValue]
    # Those that a new user has set to 1.
    secure_settings: tuple[str, ...]
    # Resource names. The icons are by their attributes in XML; `User.badge` picks from the rest.
    badge_icons: Mapping[str, ExtraValue]
    badge_labels: tuple[str, ...]
    badge_colors: tuple[str, ...]
    badge_colors_dark: tuple[str, ...]

    @classmethod
    def _from_info(cls, info: UserTypeInfo) -> Self:
        return cls(
            info.name,
            UserFlag(info.flags),
            info.enabled,
            info.max_allowed,
            info.max_allowed_per_parent,
            frozenset(info.default_restrictions),
            unpack_extras(info.properties),
            tuple(info.secure_settings),
            unpack_extras(info.badge_icons),
            tuple(info.badge_labels),
            tuple(info.badge_colors),
            tuple(info.badge_colors_dark),
        )
