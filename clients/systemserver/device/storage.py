"""`device.storage`: a user's encrypted files, and the volumes that hold them."""

from dataclasses import dataclass
from typing import Literal

from systemserver.device.connection import Connection
from systemserver_protos import storage_pb2
from systemserver_services.api import IllegalArgumentError

Area = Literal["ce", "de"]
_AREAS = {"ce": storage_pb2.AREA_CE, "de": storage_pb2.AREA_DE}


@dataclass(frozen=True)
class Volume:
    """One row of `sm list-volumes`."""

    # "private" for internal storage, "private:179,66" or "emulated;10".
    id: str
    # "private" or "emulated".
    type: str
    # Only an adopted volume has one.
    uuid: str | None
    path: str


class Storage:
    """While a user's CE storage is locked, using it raises `IllegalStateError`."""

    def __init__(self, connection: Connection) -> None:
        self._service = connection.peers.storage

    async def write(self, user_id: int, path: str, content: bytes, *, area: Area = "ce") -> None:
        """Writes a file in a user's credential-encrypted (CE) or device-encrypted (DE) area."""
        await self._service.write_file(
            user_id=user_id, area=_area(area), path=path, content=content
        )

    async def read(self, user_id: int, path: str, *, area: Area = "ce") -> bytes:
        """Reads a file that `write` wrote."""
        return (await self._service.read_file(user_id=user_id, area=_area(area), path=path)).content

    async def is_unlocked(self, user_id: int) -> bool:
        """Whether the CE key is loaded. As on Android, a new user's is, until its first stop."""
        return user_id in (await self._service.get_storage_state()).unlocked_user_ids

    async def volumes(self) -> list[Volume]:
        """Internal storage, the adopted volumes, and each unlocked user's emulated one."""
        return [_volume(each) for each in (await self._service.get_volumes()).volumes]

    async def disks(self) -> list[str]:
        """The ids of the cards that are inserted."""
        return list((await self._service.get_volumes()).disk_ids)

    async def adopt_volume(self, disk: str | None = None) -> Volume:
        """Inserts a new card and adopts it. Given one of `disks`, it erases and adopts that."""
        if disk == "":
            raise IllegalArgumentError("there is no disk ''")
        return _volume(await self._service.adopt_volume(disk_id=disk or ""))

    async def forget_volume(self, uuid: str) -> None:
        """Drops an adopted volume, and its files with it."""
        await self._service.forget_volume(uuid=uuid)

    async def set_virtual_disk(self, present: bool) -> None:
        """Inserts the virtual disk, or takes it away, which forgets its volume."""
        await self._service.set_virtual_disk(present=present)


def _volume(info: storage_pb2.VolumeInfo) -> Volume:
    return Volume(info.id, info.type, info.uuid or None, info.path)


def _area(name: str) -> int:
    if name not in _AREAS:
        raise IllegalArgumentError(f"the area must be 'ce' or 'de', not {name!r}")
    return _AREAS[name]
