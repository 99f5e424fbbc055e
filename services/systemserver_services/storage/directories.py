"""Android's UserDataPreparer: makes, stamps and destroys users' directories on every volume.

A stamp is an empty directory whose name holds the user's serial number. Making one is atomic and
needs no sync: the first file written beside it makes both durable.
"""

from collections.abc import Iterator

from systemserver_protos.storage_pb2 import AREA_CE, Area
from systemserver_services.api import Context, DamagedFileError
from systemserver_services.api.file_server import STAMP_PREFIX
from systemserver_services.storage import layout
from systemserver_services.storage.volumes import Volumes

_RECORD_ROOTS = (layout.KEYSTORE_ROOT, layout.APP_RECORDS_ROOT)


class UserDirectories:
    def __init__(self, ctx: Context, volumes: Volumes) -> None:
        self._disk = ctx.disk
        self._log = ctx.log.tagged("UserDataPreparer")
        self._volumes = volumes

    def user_ids(self) -> list[int]:
        """Those that have anything on any volume."""
        names = {name for root in self._all_roots() for name in self._disk.list(root)}
        return sorted(int(name) for name in names if layout.USER_ID.fullmatch(name))

    def prepare(self, user_id: int, serial: int, area: Area, *, may_wipe: bool = False) -> None:
        for volume in self._volumes.directories:
            for directory in layout.directories(area, user_id, volume):
                if stamp := self._foreign_stamp(directory, serial):
                    if not may_wipe:
                        reason = f"it is stamped with serial number {stamp}, not {serial}"
                        raise DamagedFileError(directory, reason)
                    self._destroy_foreign(directory, stamp, serial)
                self._stamp(directory, serial)
        if area == AREA_CE:
            media = f"{layout.INTERNAL}/media/{user_id}"
            self._disk.make_directories(*(f"{media}/{name}" for name in layout.MEDIA_FOLDERS))

    def reconcile(self, user_id: int, serial: int) -> None:
        """Destroys what another user of this id left, and stamps what has no stamp."""
        for directory in self._existing(self._stamped_roots(), user_id):
            if stamp := self._foreign_stamp(directory, serial):
                self._destroy_foreign(directory, stamp, serial)
            else:
                self._stamp(directory, serial)

    def destroy(self, user_id: int) -> None:
        self._disk.remove(*(f"{root}/{user_id}" for root in self._all_roots()))

    def has_any(self, user_id: int) -> bool:
        return any(self._existing(self._all_roots(), user_id))

    def _foreign_stamp(self, directory: str, serial: int) -> str | None:
        if self._disk.status(f"{directory}/{STAMP_PREFIX}{serial}"):
            return None
        stamps = (name for name in self._disk.list(directory) if name.startswith(STAMP_PREFIX))
        return next((name.removeprefix(STAMP_PREFIX) for name in stamps), None)

    def _stamp(self, directory: str, serial: int) -> None:
        self._disk.make_directories(f"{directory}/{STAMP_PREFIX}{serial}")

    def _destroy_foreign(self, directory: str, stamp: str, serial: int) -> None:
        self._log.warning(f"Destroying /{directory}: its serial number is {stamp}, not {serial}")
        # The stamp goes last, or a crash could leave the rest to be taken for unstamped.
        names = (name for name in self._disk.list(directory) if not name.startswith(STAMP_PREFIX))
        self._disk.remove(*(f"{directory}/{name}" for name in names), directory)

    def _existing(self, roots: list[str], user_id: int) -> Iterator[str]:
        return filter(self._disk.status, (f"{root}/{user_id}" for root in roots))

    def _stamped_roots(self) -> list[str]:
        volumes = self._volumes.directories
        return [f"{volume}/{root}" for volume in volumes for root in layout.roots_of(volume)]

    def _all_roots(self) -> list[str]:
        return [*self._stamped_roots(), *_RECORD_ROOTS]
