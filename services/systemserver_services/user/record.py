"""What is stored about one user."""

from dataclasses import dataclass, field, replace
from typing import Self

from systemserver_services.api import USER_SYSTEM, UserFlag
from systemserver_services.api.intents import ExtraValue
from systemserver_services.api.paths import USERS_DIRECTORY

NAME_LENGTH_MAX = 100


@dataclass(frozen=True)
class SeedAccount:
    name: str
    type: str
    options: dict[str, ExtraValue] = field(default_factory=dict)


@dataclass(frozen=True)
class UserRecord:
    id: int
    serial: int
    type: str
    flags: UserFlag
    name: str | None = None
    created_ms: int = 0
    last_logged_in_ms: int = 0
    last_logged_in_fingerprint: str = ""
    last_entered_foreground_ms: int = 0
    has_icon: bool = False
    # Half created, or being removed. Whoever finds it set after a crash removes the user.
    partial: bool = False
    pre_created: bool = False
    converted_from_pre_created: bool = False
    guest_to_remove: bool = False
    # Both hold the parent's id, in the parent too.
    profile_group_id: int | None = None
    restricted_parent_id: int | None = None
    badge: int = 0
    seed_account: SeedAccount | None = None
    # By which its creator can find it.
    creation_key: str = ""
    restrictions: tuple[str, ...] = ()
    # What an owner in this user has set for all users, and for this one.
    global_policy: tuple[str, ...] = ()
    local_policy: tuple[str, ...] = ()
    # Those of both that a device owner set.
    by_device_owner: tuple[str, ...] = ()
    # Where its UserProperties differ from its type's.
    own_properties: dict[str, int | bool] = field(default_factory=dict)
    ignores_storage_errors: bool = False
    # What its file has that we do not know, as XML.
    leftovers: str = ""

    @property
    def shown_name(self) -> str | None:
        if self.name is not None:
            return self.name
        if self.id == USER_SYSTEM or self.has(UserFlag.MAIN):
            return "Owner"
        return "Guest" if self.has(UserFlag.GUEST) else None

    @property
    def parent_id(self) -> int | None:
        is_child = self.has(UserFlag.PROFILE) and self.profile_group_id != self.id
        return self.profile_group_id if is_child else None

    def has(self, flags: UserFlag) -> bool:
        """Any of them."""
        return bool(int(self.flags) & int(flags))

    def with_flag(self, flag: UserFlag, is_set: bool = True) -> Self:
        return replace(self, flags=self.flags | flag if is_set else self.flags & ~flag)

    def condemned(self) -> Self:
        return replace(self.with_flag(UserFlag.DISABLED), partial=True)


def icon_path(user_id: int) -> str:
    return f"{USERS_DIRECTORY}/{user_id}/photo.png"
