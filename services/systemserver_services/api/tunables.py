"""The system properties that change how a device behaves."""

import re
from collections.abc import Mapping

from msgspec import structs

from systemserver_binder.errors import IllegalArgumentError
from systemserver_services.api.config import MAX_USERS_MAX, Config

# These two are read at each creation.
MAX_USERS = "fw.max_users"
PRIVATE_PROFILE = "persist.sys.user.private_profile"
# These two at each boot.
HEADLESS = "persist.debug.fw.headless_system_user"
BOOT_STRATEGY = "persist.user.hsum_boot_strategy"

_TRUE = ("1", "true", "y", "yes", "on")
_BOOLEAN = ("|".join([*_TRUE, "0", "false", "n", "no", "off"]), "true or false")
_FORMS = {
    MAX_USERS: ("[0-9]{1,9}", "a number"),
    PRIVATE_PROFILE: _BOOLEAN,
    HEADLESS: _BOOLEAN,
    BOOT_STRATEGY: ("0|1", "0 or 1"),
}


def require_usable(name: str, value: str) -> None:
    if value and name in _FORMS and not re.fullmatch(_FORMS[name][0], value):
        raise IllegalArgumentError(f"{name} must be {_FORMS[name][1]}")


def boolean(properties: Mapping[str, str], name: str, default: bool) -> bool:
    return properties[name] in _TRUE if name in properties else default


def max_users(properties: Mapping[str, str], config: Config) -> int:
    return min(max(int(properties.get(MAX_USERS, config.max_users)), 1), MAX_USERS_MAX)


def config_at_boot(config: Config, properties: Mapping[str, str]) -> Config:
    is_headless = boolean(properties, HEADLESS, config.headless_system_user)
    return structs.replace(
        config,
        headless_system_user=is_headless,
        # User 0 counts, and a headless device needs somebody else.
        max_users=max(config.max_users, 1 + is_headless),
        hsum_boot_strategy=int(properties.get(BOOT_STRATEGY, config.hsum_boot_strategy)),
    )
