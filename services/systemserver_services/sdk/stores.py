"""A service's durable values. Nothing is cached, so after a failed write the old one is read."""

import re
from typing import TYPE_CHECKING, Generic, TypeVar

import msgspec

from systemserver_services.api import Context, DamagedFileError, IllegalArgumentError, User
from systemserver_services.api.formats.json_files import Versioned, read_json, write_json

if TYPE_CHECKING:
    from systemserver_services.sdk.user_directory import UserDirectory

ValueT = TypeVar("ValueT")

_NAME = re.compile(r"[A-Za-z][\w-]{0,99}", re.ASCII)


class _File(Versioned, frozen=True, kw_only=True):
    value: msgspec.Raw


def home_of(ctx: Context) -> str:
    return f"data/system/services/{ctx.name}"


def users_home_of(ctx: Context) -> str:
    """It has a directory for each serial number, because an id can go to a new user."""
    return f"{home_of(ctx)}/users"


class Store(Generic[ValueT]):
    """The type is any that msgspec can keep as JSON: a dataclass, a struct, `list[str]`."""

    def __init__(
        self, ctx: Context, name: str, value_type: type[ValueT], directory: str = ""
    ) -> None:
        if not _NAME.fullmatch(name):
            raise IllegalArgumentError(f"a store's name is letters, digits, _ and -, not {name!r}")
        self._disk = ctx.disk
        self._path = f"{directory or home_of(ctx)}/{name}.json"
        self._type = value_type

    def get(self) -> ValueT:
        """Each call returns a new copy, so a change to it counts only once it is saved."""
        file = read_json(self._disk, self._path, _File)
        try:
            return self._type() if file is None else self._decode(file.value)
        except msgspec.DecodeError as error:
            raise DamagedFileError(self._path, str(error)) from error

    def save(self, value: ValueT) -> None:
        """Atomic, and safe from a power cut once it has returned."""
        encoded = msgspec.Raw(msgspec.json.encode(value))
        # A value of the wrong type is the caller's bug now, and not a damaged file later.
        self._decode(encoded)
        write_json(self._disk, self._path, _File(value=encoded))

    def _decode(self, encoded: msgspec.Raw) -> ValueT:
        return msgspec.json.decode(encoded, type=self._type)


class UserStore(Generic[ValueT]):
    def __init__(
        self, ctx: Context, name: str, value_type: type[ValueT], users: "UserDirectory"
    ) -> None:
        self._ctx = ctx
        self._name = name
        self._type = value_type
        self._users = users

    def get(self, user: User) -> ValueT:
        return self._of(user).get()

    def save(self, user: User, value: ValueT) -> None:
        """Refuses a user that has been removed, as one may be during any `await`."""
        self._users.ensure_exists(user)
        self._of(user).save(value)

    def _of(self, user: User) -> Store[ValueT]:
        return Store(self._ctx, self._name, self._type, f"{users_home_of(self._ctx)}/{user.serial}")
