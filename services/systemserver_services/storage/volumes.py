"""Adopted volumes, and the disks that they are on."""

from uuid import UUID

from msgspec import Struct

from systemserver_services.api import Context, IllegalArgumentError, IllegalStateError
from systemserver_services.api.formats.json_files import Versioned, read_json, write_json
from systemserver_services.storage import layout

PATH = "data/misc/vold/volumes"
VIRTUAL_DISK = "disk:7,8"
CARD_SLOTS = tuple(f"disk:179,{minor}" for minor in range(64, 256, 32))


class AdoptedVolume(Struct, frozen=True):
    uuid: str
    disk_id: str

    @property
    def id(self) -> str:
        """As vold names a disk's second partition."""
        major, minor = self.disk_id.removeprefix("disk:").split(",")
        return f"private:{major},{int(minor) + 2}"

    @property
    def directory(self) -> str:
        return f"{layout.EXPAND}/{self.uuid}"


class VolumesFile(Versioned, frozen=True):
    volumes: tuple[AdoptedVolume, ...] = ()
    has_virtual_disk: bool = False


class Volumes:
    """One write adopts or forgets a volume. Whatever the file does not name is then erased."""

    def __init__(self, ctx: Context) -> None:
        self._ctx = ctx
        self._file = read_json(ctx.disk, PATH, VolumesFile) or VolumesFile()

    @property
    def adopted(self) -> tuple[AdoptedVolume, ...]:
        return self._file.volumes

    @property
    def directories(self) -> list[str]:
        """Internal storage comes first."""
        return [layout.INTERNAL, *(volume.directory for volume in self.adopted)]

    @property
    def disk_ids(self) -> list[str]:
        cards = sorted(each.disk_id for each in self.adopted if each.disk_id != VIRTUAL_DISK)
        return [VIRTUAL_DISK, *cards] if self._file.has_virtual_disk else cards

    def adopt(self, disk_id: str) -> AdoptedVolume:
        """Formats that disk, or with none named, a new card."""
        if disk_id and disk_id not in self.disk_ids:
            raise IllegalArgumentError(f"there is no disk {disk_id[:100]!r}")
        free = [slot for slot in CARD_SLOTS if slot not in self.disk_ids]
        if not disk_id and not free:
            raise IllegalStateError(f"all {len(CARD_SLOTS)} card slots hold adopted volumes")
        uuid = UUID(bytes=self._ctx.random.randbytes(16), version=4)
        volume = AdoptedVolume(str(uuid), disk_id or free[0])
        self._store((*self._not_on(volume.disk_id), volume), self._file.has_virtual_disk)
        return volume

    def forget(self, uuid: str) -> None:
        kept = tuple(volume for volume in self.adopted if volume.uuid != uuid)
        if kept == self.adopted:
            raise IllegalArgumentError(f"no adopted volume has the UUID {uuid[:100]!r}")
        self._store(kept, self._file.has_virtual_disk)

    def set_virtual_disk(self, is_present: bool) -> None:
        self._store(self.adopted if is_present else self._not_on(VIRTUAL_DISK), is_present)

    def erase_forgotten(self) -> None:
        found = (f"{layout.EXPAND}/{name}" for name in self._ctx.disk.list(layout.EXPAND))
        self._ctx.disk.remove(*(each for each in found if each not in self.directories))

    def _not_on(self, disk_id: str) -> tuple[AdoptedVolume, ...]:
        return tuple(volume for volume in self.adopted if volume.disk_id != disk_id)

    def _store(self, volumes: tuple[AdoptedVolume, ...], has_virtual_disk: bool) -> None:
        file = VolumesFile(volumes, has_virtual_disk)
        write_json(self._ctx.disk, PATH, file)
        self._file = file
        self.erase_forgotten()
