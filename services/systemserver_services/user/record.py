"""What is stored about one user."""

from dataclasses import dataclass

from systemserver_protos.user_pb2 import UserInfo
from systemserver_services.api import USER_SYSTEM, UserFlag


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
    # Half created, or being removed. Whoever finds it set after a crash removes the user.
    partial: bool = False
    restrictions: tuple[str, ...] = ()

    @property
    def shown_name(self) -> str | None:
        if self.name is not None:
            return self.name
        if self.id == USER_SYSTEM or self.flags & UserFlag.MAIN:
            return "Owner"
        return "Guest" if self.flags & UserFlag.GUEST else None

    def to_info(self) -> UserInfo:
        return UserInfo(
            id=self.id,
            serial=self.serial,
            name=self.shown_name,
            type=self.type,
            flags=self.flags,
            created_ms=self.created_ms,
            last_logged_in_ms=self.last_logged_in_ms,
            last_logged_in_fingerprint=self.last_logged_in_fingerprint,
            partial=self.partial,
        )
