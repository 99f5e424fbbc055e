"""`device.storage`: a user's encrypted files."""

from typing import Literal

from systemserver.device.connection import Connection
from systemserver_protos import storage_pb2
from systemserver_services.api import IllegalArgumentError

Area = Literal["ce", "de"]
_AREAS = {"ce": storage_pb2.AREA_CE, "de": storage_pb2.AREA_DE}


class Storage:
    """While a user's CE storage is locked, using it raises `IllegalStateError`."""

    def __init__(self, connection: Connection) -> None:
        self._service = connection.peers.storage

    async def write(self, user_id: int, path: str, content: bytes, *, area: Area = "ce") -> None:
        await self._service.write_file(
            user_id=user_id, area=_area(area), path=path, content=content
        )

    async def read(self, user_id: int, path: str, *, area: Area = "ce") -> bytes:
        return (await self._service.read_file(user_id=user_id, area=_area(area), path=path)).content

    async def is_unlocked(self, user_id: int) -> bool:
        """Whether the CE key is loaded. As on Android, a new user's is, until its first stop."""
        return user_id in (await self._service.get_storage_state()).unlocked_user_ids


def _area(name: str) -> int:
    if name not in _AREAS:
        raise IllegalArgumentError(f"the area must be 'ce' or 'de', not {name!r}")
    return _AREAS[name]
