"""`storage`'s part of the tree: who may go where, and what they find there."""

import errno
from dataclasses import replace

from systemserver_binder.identity import SHELL_UID
from systemserver_services.api import Context, Identity, current_caller, paths
from systemserver_services.api.file_server import (
    ENOKEY,
    FileServer,
    Place,
    refusal,
    sees_all_files,
)
from systemserver_services.storage import layout
from systemserver_services.storage.app_data import AppRecords
from systemserver_services.storage.cipher import OVERHEAD_BYTES
from systemserver_services.storage.keys import Keyring
from systemserver_services.storage.layout import UserPath
from systemserver_services.storage.mounts import Mounts
from systemserver_services.storage.places import LockedPlace, SealedPlace
from systemserver_services.storage.volumes import Volumes


class StorageFiles(FileServer):
    """A caller that may not go somewhere is denied whether or not there is anything there."""

    def __init__(
        self, ctx: Context, keys: Keyring, apps: AppRecords, mounts: Mounts, volumes: Volumes
    ) -> None:
        super().__init__(ctx)
        self._random = ctx.random
        self._keys = keys
        self._apps = apps
        self._mounts = mounts
        self._volumes = volumes

    def place_of(self, path: str) -> Place:
        caller = current_caller().identity
        if paths.is_within(path, paths.SHELL_DIRECTORY):
            _require(caller, caller.uid == SHELL_UID)
            is_fixed = path == paths.SHELL_DIRECTORY
            return Place(path[1:], "shell", is_writable=not is_fixed, is_fixed=is_fixed)
        if path.startswith(f"{paths.EMULATED_DIRECTORY}/"):
            return self._emulated(caller, path.removeprefix(f"{paths.EMULATED_DIRECTORY}/"))
        if found := self._parse(path[1:]):
            _require(caller, found.root in layout.APP_ROOTS and self._owns(caller, found))
            return self._follow(found)
        _require_sees_all(caller)
        return self._above_users(path)

    def place_within(self, path: str, place: Place, name: str) -> Place:
        if isinstance(place, LockedPlace) and (found := self._parse(f"{place.disk_path}/{name}")):
            return self._user_place(found)
        return super().place_within(path, place, name)

    def _parse(self, disk_path: str) -> UserPath | None:
        found = layout.parse(disk_path)
        if (
            found
            and found.user_id in self._keys.files
            and found.volume in self._volumes.directories
        ):
            return found
        return None

    def _owns(self, caller: Identity, path: UserPath) -> bool:
        is_its_user = caller.user_id == path.user_id
        return is_its_user and caller.uid == self._apps.uid_of(path.user_id, path.package)

    def _above_users(self, path: str) -> Place:
        adopted = self._volumes.adopted
        fixed: dict[str, tuple[str, ...]] = dict.fromkeys(paths.OWNERS, ())
        fixed[paths.EMULATED_DIRECTORY] = tuple(map(str, self._mounts.mounted))
        fixed[paths.EXPAND_DIRECTORY] = tuple(volume.uuid for volume in adopted)
        for volume in adopted:
            fixed[f"/{volume.directory}"] = layout.ADOPTED_ROOTS
            fixed |= {f"/{volume.directory}/{root}": () for root in layout.ADOPTED_ROOTS}
        return Place(path[1:], "root", is_fixed=path in fixed, fixed_names=fixed.get(path, ()))

    def _emulated(self, caller: Identity, relative: str) -> Place:
        """A clone is shown its parent's files, but for its own apps' directories."""
        mounts, found = self._mounts, layout.parse(f"{layout.INTERNAL}/media/{relative}")
        if found is None:
            _require_sees_all(caller)
            raise refusal(errno.ENOENT)
        source_id = mounts.source_of(found.user_id)
        _require(caller, mounts.source_of(caller.user_id) == source_id)
        if found.user_id not in mounts.mounted:
            raise refusal(ENOKEY if mounts.is_started(found.user_id) else errno.ENOENT)
        if not found.is_private:
            return self._follow(replace(found, user_id=source_id))
        is_its_shell = caller.uid == SHELL_UID and found.user_id == caller.user_id
        if found.holds_apps:
            return replace(self._follow(found), is_listable=is_its_shell or sees_all_files(caller))
        _require(caller, is_its_shell or self._owns(caller, found))
        return self._follow(found)

    def _follow(self, path: UserPath) -> Place:
        """Without the key, only the encoded names lead anywhere."""
        self._keys.require(path.user_id)
        if self._key(path) is not None:
            return self._user_place(path)
        reached = replace(path, inside=())
        for shown in path.inside:
            name = self.names_in(self._user_place(reached)).get(shown)
            if name is None:
                raise refusal(ENOKEY)
            reached = replace(reached, inside=(*reached.inside, name))
        return self._user_place(reached)

    def _user_place(self, path: UserPath) -> Place:
        uid = self._apps.uid_of(path.user_id, path.package)
        names = tuple(self._apps.claims(path.user_id)) if path.holds_apps else path.fixed_names
        is_fixed = (
            not path.inside
            or path.holds_apps
            or bool(path.fixed_names)
            or (uid is not None and path.is_app_directory)
        )
        place = Place(
            str(path),
            "system" if uid is None else Identity(uid).name,
            is_writable=not is_fixed,
            is_fixed=is_fixed,
            overhead=OVERHEAD_BYTES,
            fixed_names=names,
            is_private=uid is not None,
        )
        if (key := self._key(path)) is None:
            return LockedPlace(**vars(place), naming_key=self._keys.de_keys[path.user_id])
        return SealedPlace(**vars(place), key=key, random=self._random)

    def _key(self, path: UserPath) -> bytes | None:
        return (self._keys.ce_keys if path.is_ce else self._keys.de_keys).get(path.user_id)


def _require(caller: Identity, is_allowed: bool) -> None:
    if not is_allowed:
        _require_sees_all(caller)


def _require_sees_all(caller: Identity) -> None:
    if not sees_all_files(caller):
        raise refusal(errno.EACCES)
