"""The tables of settings, as Android's XML files. Nothing is cached: the file is the truth."""

import base64
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

from systemserver_services.sdk import (
    Context,
    DamagedFileError,
    IllegalArgumentError,
    IllegalStateError,
    TextError,
    User,
    UserDirectory,
    int_attribute,
    parse_xml,
    reading_file,
    serialize_xml,
    text_attribute,
)

NAMESPACES = ("system", "secure", "global")
SETTINGS_MAX = 2000
# A whole table must fit into one oneway call.
TABLE_BYTES_MAX = 256 * 1024

_DIRECTORY = "data/system/users"
_SERIAL = "serialNumber"
# Android keeps a value with any other character in Base64.
_PLAIN = re.compile("[\x20-\ud7ff\ue000-\ufffd]*")


class Entry(NamedTuple):
    value: str
    # Who wrote it.
    package: str


class StoredTable(NamedTuple):
    user_id: int
    namespace: str
    # None in a file that came from Android, which is taken to be its directory's user's.
    serial: int | None
    entries: dict[str, Entry]

    def belongs_to(self, user: User) -> bool:
        return self.serial in (None, user.serial)


class Tables:
    """The files are in a directory that `user` deletes with the user, perhaps before this service
    has heard. So each names its user's serial number, and a write that came late is undone.

    On a host of its own, this service has the directory to itself.
    """

    def __init__(
        self, ctx: Context, users: UserDirectory, secure_defaults: Mapping[str, Sequence[str]]
    ) -> None:
        self._disk = ctx.disk
        self._log = ctx.log
        self._users = users
        self._secure_defaults = secure_defaults
        self.shares_disk_with_user = self._disk.status(f"{_DIRECTORY}/userlist.xml") is not None

    def read(self, user: User, namespace: str) -> dict[str, Entry]:
        stored = self._load(user.id, namespace)
        if stored is not None and stored.belongs_to(user):
            return stored.entries
        keys = self._secure_defaults.get(user.type, ()) if namespace == "secure" else ()
        return dict.fromkeys(keys, Entry("1", "android"))

    def write(self, user: User, namespace: str, entries: Mapping[str, Entry]) -> None:
        self._users.ensure_exists(user)
        if self._has_record(user.id):
            self._disk.write(_path(user.id, namespace), _serialize(user, entries))
        if not self._has_record(user.id):
            self.remove_strays()
            raise IllegalArgumentError(f"user {user.id} has been removed")

    def remove_strays(self) -> None:
        """Leaves a user that is being removed to `user`, so that two never delete one tree."""
        for user_id in self._directory_ids():
            if not self._has_record(user_id):
                self._disk.remove(f"{_DIRECTORY}/{user_id}")
        for table in self.stored():
            user = self._users.find(table.user_id)
            if user is not None and not table.belongs_to(user):
                self._disk.remove(_path(table.user_id, table.namespace))

    def stored(self) -> Iterator[StoredTable]:
        """A damaged file fails the calls that need it, and no others."""
        for user_id in self._directory_ids():
            for namespace in NAMESPACES:
                try:
                    if table := self._load(user_id, namespace):
                        yield table
                except DamagedFileError as error:
                    self._log.error(str(error))

    def _directory_ids(self) -> list[int]:
        return sorted(int(name) for name in self._disk.list(_DIRECTORY) if name.isdecimal())

    def _has_record(self, user_id: int) -> bool:
        if not self.shares_disk_with_user:
            return self._users.find(user_id) is not None
        # `user` writes this file before it makes the directory, and deletes it after.
        return self._disk.status(f"{_DIRECTORY}/{user_id}.xml") is not None

    def _load(self, user_id: int, namespace: str) -> StoredTable | None:
        path = _path(user_id, namespace)
        if (content := self._disk.read(path)) is None:
            return None
        with reading_file(path):
            root = parse_xml(content, "settings", trailer="namespaceHashes")
            serial = int_attribute(root, _SERIAL) if _SERIAL in root.attrib else None
            entries = {
                text_attribute(each, "name"): Entry(value, each.get("package", ""))
                for each in root.iterfind("setting")
                if (value := _value_of(each)) is not None
            }
        return StoredTable(user_id, namespace, serial, entries)


def require_room(namespace: str, entries: Mapping[str, Entry]) -> None:
    size = sum(len(f"{key}{entry.value}".encode()) for key, entry in entries.items())
    if len(entries) > SETTINGS_MAX or size > TABLE_BYTES_MAX:
        limits = f"{SETTINGS_MAX} settings and {TABLE_BYTES_MAX} bytes"
        raise IllegalStateError(f"the {namespace} table is full: it holds at most {limits}")


def _path(user_id: int, namespace: str) -> str:
    return f"{_DIRECTORY}/{user_id}/settings_{namespace}.xml"


def _value_of(setting: Element) -> str | None:
    if (encoded := setting.get("valueBase64")) is None:
        return setting.get("value")
    try:
        return base64.b64decode(encoded).decode("utf-16-be", errors="replace")
    except ValueError as error:
        raise TextError(f"the value of {setting.get('name')} is not Base64") from error


def _value_attribute(value: str) -> dict[str, str]:
    if _PLAIN.fullmatch(value):
        return {"value": value}
    return {"valueBase64": base64.b64encode(value.encode("utf-16-be")).decode()}


def _serialize(user: User, entries: Mapping[str, Entry]) -> bytes:
    root = Element("settings", {"version": "-1", _SERIAL: str(user.serial)})
    for number, (key, entry) in enumerate(entries.items()):
        attributes = {"id": str(number), "name": key, **_value_attribute(entry.value)}
        SubElement(root, "setting", attributes, package=entry.package)
    return serialize_xml(root)
