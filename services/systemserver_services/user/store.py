"""The users in memory and under `/data/system/users`."""

import hashlib
from collections.abc import Callable
from dataclasses import replace

from systemserver_services.api import (
    USER_SYSTEM,
    Context,
    DamagedFileError,
    DiskError,
    UserFlag,
    UserType,
    repeat,
)
from systemserver_services.api.formats.xml_files import reading
from systemserver_services.api.paths import USERS_DIRECTORY
from systemserver_services.api.vendor_types import UserTypes
from systemserver_services.user import xml_format
from systemserver_services.user.record import UserRecord, icon_path
from systemserver_services.user.xml_format import UserList

# A disk's paths are relative to the device's root.
DIRECTORY = USERS_DIRECTORY.removeprefix("/")
LIST_PATH = f"{DIRECTORY}/userlist.xml"
IMPORT_MARK_PATH = f"{DIRECTORY}/needs-keys"
FIRST_SERIAL = 10


class UserStore:
    """A user's file is written before the list names it, and removed after the list forgets it.

    So a file that the list does not name is always a partial one.
    """

    def __init__(self, ctx: Context, types: UserTypes) -> None:
        self.on_change: Callable[[], None] = lambda: None
        self._ctx = ctx
        self._disk = ctx.disk
        self._type_version = types.version
        self._list = self._read_list(types)
        names = self._disk.list(DIRECTORY)
        stems = (name.removesuffix(".xml") for name in names if name.endswith(".xml"))
        user_ids = {*self._list.user_ids, *(int(stem) for stem in stems if stem.isdecimal())}
        self.users = {user_id: self._read(user_id) for user_id in sorted(user_ids)}
        if self.users and USER_SYSTEM not in self.users:
            raise DamagedFileError(LIST_PATH, "it does not name user 0")
        serials = (user.serial + 1 for user in self.users.values())
        self.next_serial = max([self._list.next_serial, *serials])
        self.icon_digests = {user_id: _digest(self.read_icon(user_id)) for user_id in self.users}
        self._amended_journal = ctx.journal("amended", dict[int, UserRecord])
        self._amended = self._amended_journal.load() or {}
        self.users |= self._amended
        self._amended |= {guest.id: guest for guest in self._guests_caught_up()}
        self.users |= self._amended
        self._is_flushing = False

    @property
    def guest_restrictions(self) -> tuple[str, ...]:
        return self._list.guest_restrictions

    @property
    def stored_type_version(self) -> int:
        return self._list.user_type_version

    def save(self, user: UserRecord) -> None:
        self._write(user)
        self.on_change()

    def save_foreground_time(self, user: UserRecord, wall_ms: int) -> None:
        """Nothing follows from it, which spares a switch the look at every other user."""
        self._write(replace(user, last_entered_foreground_ms=wall_ms))

    def amend(self, *users: UserRecord) -> None:
        """For what a full disk must not prevent, and the next boot would do again if it were lost.

        It holds at once, for the rest of the epoch, and goes to the disk when that allows.
        """
        if users:
            self._amended |= {user.id: user for user in users}
            self._amended_journal.save(self._amended)
            self.users |= self._amended
            self.on_change()
        if self._is_behind and not self._is_flushing:
            try:
                self._flush()
            except DiskError as error:
                self._ctx.log.warning(f"Some changes to users must wait for the disk: {error}")
                self._is_flushing = True
                self._ctx.work.start_background(self._flush_when_possible)

    def add_to_list(self, user_id: int) -> None:
        """Also stores the serial counter, which must be done before the serial is used."""
        self._write_list(replace(self._list, user_ids=(*self._list.user_ids, user_id)))
        self._disk.make_directories(f"{DIRECTORY}/{user_id}")

    def delete(self, user_id: int) -> None:
        if user_id in self._amended:
            self.save(self.users[user_id])
        # Its file is the last record of its serial, unless the counter has passed that.
        if user_id in self._list.user_ids or self._list.next_serial < self.next_serial:
            others = tuple(each for each in self._list.user_ids if each != user_id)
            self._write_list(replace(self._list, user_ids=others))
        self._disk.remove(f"{DIRECTORY}/{user_id}", _path(user_id))
        del self.users[user_id]
        self.icon_digests.pop(user_id, None)
        self.on_change()

    def set_guest_restrictions(self, keys: tuple[str, ...]) -> None:
        """The list says that the guests are to follow, so a crash leaves none behind."""
        self._write_list(replace(self._list, guest_restrictions=keys, guests_are_behind=True))
        self.amend(*self._guests_caught_up())

    def read_icon(self, user_id: int) -> bytes:
        has_icon = self.users[user_id].has_icon
        return (self._disk.read(_icon_path(user_id)) or b"") if has_icon else b""

    def save_icon(self, user: UserRecord, png: bytes) -> None:
        """A first icon counts from when the record names it."""
        self._disk.write(_icon_path(user.id), png)
        if not user.has_icon:
            self.save(replace(user, has_icon=True))
        self.icon_digests[user.id] = _digest(png)
        self.on_change()

    @property
    def _is_behind(self) -> bool:
        return bool(self._amended) or self._caught_up_list() != self._list

    def _guests_caught_up(self) -> list[UserRecord]:
        if not self._list.guests_are_behind:
            return []
        guests = (user for user in self.users.values() if user.has(UserFlag.GUEST))
        return [replace(guest, restrictions=self.guest_restrictions) for guest in guests]

    def _caught_up_list(self) -> UserList:
        version = max(self._list.user_type_version, self._type_version)
        return replace(self._list, user_type_version=version, guests_are_behind=False)

    def _flush(self) -> None:
        for user_id in list(self._amended):
            self.save(self.users[user_id])
        if self._is_behind:
            self._write_list(self._caught_up_list())

    async def _flush_when_possible(self) -> None:
        async def flush() -> None:
            self._flush()
            self._is_flushing = False

        await repeat(self._ctx, "writing user records", flush, after=DiskError)

    def _write(self, user: UserRecord) -> None:
        """Memory changes only after the disk has."""
        self._disk.write(_path(user.id), xml_format.serialize_user(user))
        self.users[user.id] = user
        self.next_serial = max(self.next_serial, user.serial + 1)
        if self._amended.pop(user.id, None):
            self._amended_journal.save(self._amended)

    def _write_list(self, new: UserList) -> None:
        new = replace(new, next_serial=self.next_serial, user_ids=tuple(sorted(set(new.user_ids))))
        self._disk.write(LIST_PATH, xml_format.serialize_list(new))
        self._list = new

    def _read_list(self, types: UserTypes) -> UserList:
        content = self._disk.read(LIST_PATH)
        if content is None:
            guest_restrictions = types.by_name[UserType.GUEST].default_restrictions
            return UserList(FIRST_SERIAL, (), guest_restrictions, types.version)
        with reading(LIST_PATH):
            user_list = xml_format.parse_list(content)
        if user_list.version != xml_format.LIST_VERSION:
            fault = f"its version is {user_list.version}, so it must come in by `up --import`"
            raise DamagedFileError(LIST_PATH, fault)
        return user_list

    def _read(self, user_id: int) -> UserRecord:
        path = _path(user_id)
        content = self._disk.read(path)
        if content is None:
            raise DamagedFileError(LIST_PATH, f"it names user {user_id}, but /{path} is missing")
        with reading(path):
            user = xml_format.parse_user(content, user_id)
        if user_id not in self._list.user_ids and not user.partial:
            raise DamagedFileError(LIST_PATH, f"it is missing, or does not name user {user_id}")
        return user


def _path(user_id: int) -> str:
    return f"{DIRECTORY}/{user_id}.xml"


def _icon_path(user_id: int) -> str:
    return icon_path(user_id).removeprefix("/")


def _digest(icon: bytes) -> str:
    return hashlib.sha256(icon).hexdigest()[:16] if icon else ""
