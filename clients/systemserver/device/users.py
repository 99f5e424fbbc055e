"""`device.users`: Android's UserManager."""

from dataclasses import dataclass
from typing import Self

from systemserver.device.connection import Connection
from systemserver_protos.user_pb2 import UserInfo
from systemserver_protos.user_rpc import UserManagerProxy
from systemserver_services.api import UserFlag, UserType


@dataclass(frozen=True)
class User:
    id: int
    # Unlike an id, never used twice.
    serial: int
    name: str | None
    type: str
    flags: UserFlag
    # Half created, or being removed. Only `list(include_partial=True)` shows such a user.
    partial: bool = False

    @classmethod
    def _from_info(cls, info: UserInfo) -> Self:
        name = info.name if info.HasField("name") else None
        return cls(info.id, info.serial, name, info.type, UserFlag(info.flags), info.partial)


class Users:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._service = connection.peers.user

    async def create(
        self, name: str | None, *, type: str = UserType.SECONDARY, flags: int = 0
    ) -> User:
        """Stores a new user, which is not started. A refusal is a `ServiceSpecificError`."""
        return User._from_info(await self._service.create_user(name=name, type=type, flags=flags))

    async def create_guest(self, name: str | None = None) -> User:
        return await self.create(name, type=UserType.GUEST)

    async def get(self, user_id: int) -> User:
        """Raises `IllegalArgumentError` if there is no such user."""
        return User._from_info(await self._service.get_user_info(user_id=user_id))

    async def list(self, *, include_partial: bool = False) -> list[User]:
        found = await self._service.get_users(include_partial=include_partial)
        return [User._from_info(info) for info in found.users]

    async def remove(self, user_id: int, *, wait: bool = True) -> None:
        """Returns when nothing of the user is left or, without `wait`, once that is certain."""
        if not wait:
            await self._service.remove_user(user_id=user_id)
            return
        await self._connection.operate(
            f"removing user {user_id}",
            "user",
            UserManagerProxy,
            lambda user, listener: user.remove_user(user_id=user_id, listener=listener),
        )
