"""The user types."""

from dataclasses import dataclass

from systemserver_services.api import UserFlag, UserType


@dataclass(frozen=True)
class TypeDetails:
    name: str
    flags: UserFlag
    # None for no limit of its own.
    max_allowed: int | None = None
    default_restrictions: tuple[str, ...] = ()


_SECONDARY_RESTRICTIONS = ("no_outgoing_calls", "no_sms")
_GUEST_RESTRICTIONS = ("no_config_wifi", "no_install_unknown_sources", "no_config_credentials")

TYPES = {
    details.name: details
    for details in (
        TypeDetails(
            UserType.SYSTEM,
            UserFlag.FULL | UserFlag.SYSTEM | UserFlag.PRIMARY | UserFlag.ADMIN | UserFlag.MAIN,
            max_allowed=1,
        ),
        TypeDetails(
            UserType.SECONDARY, UserFlag.FULL, default_restrictions=_SECONDARY_RESTRICTIONS
        ),
        TypeDetails(
            UserType.GUEST,
            UserFlag.FULL | UserFlag.GUEST,
            max_allowed=1,
            default_restrictions=(*_SECONDARY_RESTRICTIONS, *_GUEST_RESTRICTIONS),
        ),
    )
}
