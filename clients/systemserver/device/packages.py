"""`device.packages`: Android's PackageManager."""

from dataclasses import dataclass

from systemserver.device.connection import Connection
from systemserver_services.api import USER_ALL


@dataclass(frozen=True)
class Package:
    name: str
    # Its uid in user N is N * 100000 + app_id.
    app_id: int
    path: str
    # The users, among those asked about, that have it.
    user_ids: tuple[int, ...]


class Packages:
    def __init__(self, connection: Connection) -> None:
        self._service = connection.peers.package

    async def list(self, user: int = USER_ALL) -> list[Package]:
        found = await self._service.get_installed_packages(user_id=user)
        return [Package(p.name, p.app_id, p.path, tuple(p.user_ids)) for p in found.packages]
