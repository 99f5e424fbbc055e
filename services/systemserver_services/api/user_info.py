"""A user, as callers and listeners see it."""

from dataclasses import dataclass
from typing import Self

from systemserver_protos.user_pb2 import UserInfo
from systemserver_services.api.users import UserFlag


@dataclass(frozen=True)
class User:
    id: int
    # Unlike an id, never used twice.
    serial: int
    name: str | None
    type: str
    flags: UserFlag
    # Half created, or being removed.
    partial: bool = False
    # Being removed.
    dying: bool = False
    # A profile's parent, and a restricted user's.
    parent_id: int | None = None
    restricted_parent_id: int | None = None
    # A profile's place among its siblings of the same type, which picks its label and colour.
    badge: int | None = None
    pre_created: bool = False
    converted_from_pre_created: bool = False
    guest_to_remove: bool = False

    @classmethod
    def from_proto(cls, info: UserInfo) -> Self:
        return cls(
            info.id,
            info.serial,
            info.name if info.HasField("name") else None,
            info.type,
            UserFlag(info.flags),
            info.partial,
            info.dying,
            info.parent_id if info.HasField("parent_id") else None,
            info.restricted_parent_id if info.HasField("restricted_parent_id") else None,
            info.badge if info.HasField("badge") else None,
            info.pre_created,
            info.converted_from_pre_created,
            info.guest_to_remove,
        )
