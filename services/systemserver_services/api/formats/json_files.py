"""Small files of our own, each of which carries its version."""

from typing import TypeVar

import msgspec

from systemserver_binder.disk import Disk
from systemserver_services.api.formats.xml_files import DamagedFileError, NewerFileError

VERSION = 1


class Versioned(msgspec.Struct, frozen=True, kw_only=True):
    version: int = VERSION


FileT = TypeVar("FileT", bound=Versioned)


def read_json(disk: Disk, path: str, file_type: type[FileT]) -> FileT | None:
    content = disk.read(path)
    if content is None:
        return None
    try:
        version = msgspec.json.decode(content, type=Versioned).version
        if version > VERSION:
            raise NewerFileError(path, version)
        return msgspec.json.decode(content, type=file_type)
    except msgspec.DecodeError as error:
        raise DamagedFileError(path, str(error)) from error


def write_json(disk: Disk, path: str, file: Versioned) -> None:
    disk.write(path, msgspec.json.encode(file))
