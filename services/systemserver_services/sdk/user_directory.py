"""The users, as one service knows them."""

from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum

from systemserver_services.api import (
    USER_SYSTEM,
    IllegalArgumentError,
    User,
    current_caller,
)


class Stage(IntEnum):
    """The last callback that a service has had for a user."""

    STOPPED = 0
    STARTING = 1
    UNLOCKING = 2
    UNLOCKED = 3
    STOPPING = 4


@dataclass
class Told:
    """What a service has been told in this epoch."""

    # By serial number. A user that is not started is not here.
    stages: dict[int, Stage] = field(default_factory=dict)
    current_id: int = USER_SYSTEM
    # None until there has been a switch.
    previous_id: int | None = None


class UserDirectory:
    """A service's `self.users`. Pre-created users are not here.

    `current_id`, `is_running` and `is_unlocked` follow the service's own callbacks, so they need
    `user_callbacks` in its entry.
    """

    def __init__(
        self, users: dict[int, User], told: Told, learn_of: Callable[[int], Awaitable[None]]
    ) -> None:
        self._users = users
        self._told = told
        self._learn_of = learn_of

    def __iter__(self) -> Iterator[User]:
        return iter([user for _, user in sorted(self._users.items())])

    @property
    def current_id(self) -> int:
        return self._told.current_id

    def find(self, user_id: int) -> User | None:
        """From memory, which may be a moment behind a creation. A handler should `require`."""
        return self._users.get(user_id)

    async def require(self, user_id: int) -> User:
        """Asks `user` about one that it has not heard of. Raises `IllegalArgumentError`."""
        await self._learn_of(user_id)
        if user_id not in self._users:
            raise IllegalArgumentError(f"there is no user {user_id}")
        return self._users[user_id]

    async def require_for_caller(
        self, user_id: int, *, permission: str = "INTERACT_ACROSS_USERS_FULL"
    ) -> User:
        """For a handler: the user that a request names. Another than its own needs `permission`."""
        caller = current_caller().identity
        if user_id != caller.user_id:
            caller.require(permission, f"acting as user {user_id}")
        return await self.require(user_id)

    def exists(self, user: User) -> bool:
        """That very user, and not a later one with its id."""
        known = self._users.get(user.id)
        return known is not None and known.serial == user.serial

    def ensure_exists(self, user: User) -> None:
        """Raises `IllegalArgumentError` if it has been removed, as it may be during any `await`."""
        if not self.exists(user):
            raise IllegalArgumentError(f"user {user.id} has been removed")

    def is_running(self, user: User) -> bool:
        return Stage.STARTING <= self._stage(user) <= Stage.UNLOCKED

    def is_unlocked(self, user: User) -> bool:
        """From `on_user_unlocking` until the user is stopping, or locked again."""
        return Stage.UNLOCKING <= self._stage(user) <= Stage.UNLOCKED

    def _stage(self, user: User) -> Stage:
        return self._told.stages.get(user.serial, Stage.STOPPED)
