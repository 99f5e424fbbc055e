"""installd's part: which app owns which directories, and the erasing of those that must go.

An app's directories exist because the record names the app. The disk gets each at its first write.
"""

import re
from collections.abc import Sequence

from msgspec import Struct

from systemserver_binder.identity import FIRST_APPLICATION_UID, UIDS_PER_USER
from systemserver_protos.storage_pb2 import AppData
from systemserver_services.api import Context, IllegalArgumentError
from systemserver_services.api.formats.json_files import Versioned, read_json, write_json
from systemserver_services.storage import layout
from systemserver_services.storage.volumes import Volumes

_PACKAGE = re.compile(r"[^./\0][^/\0]{0,254}")


class Claim(Struct, frozen=True):
    app_id: int
    stamp: int


Claims = dict[str, Claim]


class AppsFile(Versioned, frozen=True):
    claims: Claims
    # Paths that are still to be erased. With them here, one write decides the whole change.
    doomed: tuple[str, ...] = ()


def losing_files(old: Claims, new: Claims) -> list[str]:
    return [package for package, claim in old.items() if new.get(package) != claim]


def losing_keys(old: Claims, new: Claims) -> list[int]:
    """An app id keeps its keys while any one of its packages keeps its data.

    One that is given out anew starts with none, whatever its last holder's process did on its way
    out. The system's ids have keys before any package claims them.
    """
    kept = {claim.app_id for package, claim in old.items() if new.get(package) == claim}
    given = {claim.app_id for claim in new.values() if claim.app_id >= FIRST_APPLICATION_UID}
    return sorted(({claim.app_id for claim in old.values()} | given) - kept)


class AppRecords:
    def __init__(self, ctx: Context, volumes: Volumes) -> None:
        self._disk = ctx.disk
        self._volumes = volumes
        self._files: dict[int, AppsFile] = {}

    def claims(self, user_id: int) -> Claims:
        self.finish_erasing(user_id)
        return self._files[user_id].claims

    def finish_erasing(self, user_id: int) -> None:
        """Call it before any use, so that nobody reads half-erased data, or writes into it."""
        if user_id not in self._files:
            self._files[user_id] = read_json(self._disk, _path(user_id), AppsFile) or AppsFile({})
        file = self._files[user_id]
        if file.doomed:
            self._disk.remove(*file.doomed)
            self._store(user_id, AppsFile(file.claims))

    def uid_of(self, user_id: int, package: str | None) -> int | None:
        claim = self.claims(user_id).get(package) if package else None
        return None if claim is None else user_id * UIDS_PER_USER + claim.app_id

    def reconcile(self, user_id: int, apps: Sequence[AppData]) -> None:
        new, old = _as_claims(apps), self.claims(user_id)
        if new == old:
            return
        parents = layout.app_parents(user_id, self._volumes.directories)
        doomed = [f"{parent}/{package}" for package in losing_files(old, new) for parent in parents]
        doomed += [layout.keystore_path(user_id, app_id) for app_id in losing_keys(old, new)]
        self._store(user_id, AppsFile(new, tuple(filter(self._disk.status, doomed))))
        self.finish_erasing(user_id)

    def unload(self, user_id: int) -> None:
        self._files.pop(user_id, None)

    def _store(self, user_id: int, file: AppsFile) -> None:
        # After a write that failed, only the disk knows which record holds.
        self.unload(user_id)
        write_json(self._disk, _path(user_id), file)
        self._files[user_id] = file


def _as_claims(apps: Sequence[AppData]) -> Claims:
    claims: Claims = {}
    for app in apps:
        if not _PACKAGE.fullmatch(app.package):
            raise IllegalArgumentError(f"{app.package[:300]!r} cannot name an app's directory")
        if not 0 < app.app_id < UIDS_PER_USER:
            raise IllegalArgumentError(f"{app.app_id}, of {app.package}, is not an app id")
        if app.package in claims:
            raise IllegalArgumentError(f"{app.package} is listed twice")
        claims[app.package] = Claim(app.app_id, app.stamp)
    return claims


def _path(user_id: int) -> str:
    return f"{layout.APP_RECORDS_ROOT}/{user_id}"
