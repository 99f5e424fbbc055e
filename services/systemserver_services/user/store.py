"""The users in memory and under `/data/system/users`. Memory changes only after the disk has."""

from dataclasses import replace

from systemserver_services.api import USER_SYSTEM, DamagedFileError, Disk, UserType
from systemserver_services.user import xml_format
from systemserver_services.user.record import UserRecord
from systemserver_services.user.types import TYPES
from systemserver_services.user.xml_format import UserList

DIRECTORY = "data/system/users"
LIST_PATH = f"{DIRECTORY}/userlist.xml"
FIRST_SERIAL = 10


class UserStore:
    """A user's file is written before the list names it, and removed after the list forgets it.

    So a file that the list does not name is always a partial one.
    """

    def __init__(self, disk: Disk) -> None:
        self._disk = disk
        content = disk.read(LIST_PATH)
        if content is None:
            self._list = UserList(FIRST_SERIAL, (), TYPES[UserType.GUEST].default_restrictions)
        else:
            self._list = xml_format.parse_list(LIST_PATH, content)
        stems = (
            name.removesuffix(".xml") for name in disk.list(DIRECTORY) if name.endswith(".xml")
        )
        user_ids = {*self._list.user_ids, *(int(stem) for stem in stems if stem.isdecimal())}
        self.users = {user_id: self._read(user_id) for user_id in sorted(user_ids)}
        if self.users and USER_SYSTEM not in self.users:
            raise DamagedFileError(LIST_PATH, "it does not name user 0")
        serials = (user.serial + 1 for user in self.users.values())
        self.next_serial = max([self._list.next_serial, *serials])

    @property
    def guest_restrictions(self) -> tuple[str, ...]:
        return self._list.guest_restrictions

    def save(self, user: UserRecord) -> None:
        self._disk.write(_path(user.id), xml_format.serialize_user(user))
        self.users[user.id] = user
        self.next_serial = max(self.next_serial, user.serial + 1)

    def add_to_list(self, user_id: int) -> None:
        """Also stores the serial counter, which must be done before the serial is used."""
        self._write_list({*self._list.user_ids, user_id})
        self._disk.make_directories(f"{DIRECTORY}/{user_id}")

    def delete(self, user_id: int) -> None:
        # Its file is the last record of its serial, unless the counter has passed that.
        if user_id in self._list.user_ids or self._list.next_serial < self.next_serial:
            self._write_list(set(self._list.user_ids) - {user_id})
        self._disk.remove(f"{DIRECTORY}/{user_id}", _path(user_id))
        del self.users[user_id]

    def _write_list(self, user_ids: set[int]) -> None:
        new = replace(self._list, next_serial=self.next_serial, user_ids=tuple(sorted(user_ids)))
        self._disk.write(LIST_PATH, xml_format.serialize_list(new))
        self._list = new

    def _read(self, user_id: int) -> UserRecord:
        path = _path(user_id)
        content = self._disk.read(path)
        if content is None:
            raise DamagedFileError(LIST_PATH, f"it names user {user_id}, but /{path} is missing")
        user = xml_format.parse_user(path, content, user_id)
        if user_id not in self._list.user_ids and not user.partial:
            raise DamagedFileError(LIST_PATH, f"it is missing, or does not name user {user_id}")
        return user


def _path(user_id: int) -> str:
    return f"{DIRECTORY}/{user_id}.xml"
