"""What `device_policy` stores. Restrictions are not here: `user` alone keeps those."""

from dataclasses import dataclass
from typing import Literal

OwnerKind = Literal["device", "profile"]


@dataclass(frozen=True)
class Admin:
    package: str
    # Its receiver's full name.
    name: str


@dataclass(frozen=True)
class Owner:
    admin: Admin
    kind: OwnerKind
    uid: int


@dataclass(frozen=True)
class Policy:
    """One user's."""

    owner: Owner | None = None
    # False from a change of owner until `user` has the restrictions that go with that.
    restrictions_synced: bool = True
    was_released: bool = False
    shares_contacts: bool = True
    shares_calendar: bool = False


@dataclass(frozen=True)
class PendingProvisioning:
    """A provisioning that has begun, and has not been finished or undone."""

    # `user` keeps it with the new user, which can so be found even if its creation's reply is lost.
    creation_key: str
    admin: Admin


@dataclass(frozen=True)
class ProvisioningFile:
    pending: PendingProvisioning | None = None
