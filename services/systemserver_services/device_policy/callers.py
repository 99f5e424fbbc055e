"""Which user a request is about."""

from typing import Literal, Protocol

from systemserver_services.sdk import User, UserDirectory, current_caller


class AboutAUser(Protocol):
    @property
    def user_id(self) -> int: ...

    def HasField(self, field_name: Literal["user_id"], /) -> bool: ...  # noqa: N802


async def user_of(
    users: UserDirectory, request: AboutAUser, permission: str = "INTERACT_ACROSS_USERS_FULL"
) -> User:
    own_id = current_caller().identity.user_id
    user_id = request.user_id if request.HasField("user_id") else own_id
    return await users.require_for_caller(user_id, permission=permission)
