"""Where each user's files are, as paths on the disk. No I/O."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from systemserver_protos.storage_pb2 import AREA_CE, AREA_DE, Area
from systemserver_services.api import IllegalArgumentError, paths
from systemserver_services.api.file_server import is_plain_name

INTERNAL = "data"
EXPAND = paths.EXPAND_DIRECTORY[1:]
# Each has a directory for each user. Files written through the service go in the first.
ROOTS: dict[Area, tuple[str, ...]] = {
    AREA_DE: tuple(root.removeprefix("/data/") for root in paths.DE_ROOTS),
    AREA_CE: tuple(root.removeprefix("/data/") for root in paths.CE_ROOTS),
}
ADOPTED_ROOTS = ("media", "misc_ce", "misc_de", "user", "user_de")
APP_ROOTS = ("user", "user_de")
# Each has an entry for each user, which is not under the user's keys.
KEYSTORE_ROOT = "data/misc/keystore"
APP_RECORDS_ROOT = "data/misc/installd"
MEDIA_FOLDERS = ("DCIM", "Documents", "Download", "Movies", "Music", "Pictures")
# In `Android`, in emulated storage. Each has a directory for each app.
APP_MEDIA_FOLDERS = ("data", "obb")
PATH_DEPTH_MAX = 16

USER_ID = re.compile("0|[1-9][0-9]{0,8}")
_USER_PATH = re.compile(
    rf"(?P<volume>{INTERNAL}|{EXPAND}/[^/]+)/(?P<root>[^/]+)/(?P<user>{USER_ID.pattern})(/.*)?",
    re.DOTALL,
)


@dataclass(frozen=True)
class UserPath:
    """A path in one of a user's directories, taken apart."""

    volume: str
    root: str
    user_id: int
    inside: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "/".join((self.volume, self.root, str(self.user_id), *self.inside))

    @property
    def is_ce(self) -> bool:
        return self.root in ROOTS[AREA_CE]

    @property
    def holds_apps(self) -> bool:
        """Whether it is a directory that has one for each app."""
        return self.inside == self._way_to_apps

    @property
    def package(self) -> str | None:
        """The name of the app's directory that it is, or is in."""
        way = self._way_to_apps
        return None if way is None or self.holds_apps else self.inside[len(way)]

    @property
    def is_app_directory(self) -> bool:
        return self.inside[:-1] == self._way_to_apps and not self.holds_apps

    @property
    def is_private(self) -> bool:
        return self._way_to_apps is not None

    @property
    def _way_to_apps(self) -> tuple[str, ...] | None:
        if self.root in APP_ROOTS:
            return ()
        ways = [("Android", folder) for folder in APP_MEDIA_FOLDERS]
        return self.inside[:2] if self._is_emulated and self.inside[:2] in ways else None

    @property
    def fixed_names(self) -> tuple[str, ...]:
        """What is always in it, apart from apps' directories."""
        names = {(): ("Android",), ("Android",): APP_MEDIA_FOLDERS}
        return names.get(self.inside, ()) if self._is_emulated else ()

    @property
    def _is_emulated(self) -> bool:
        return (self.volume, self.root) == (INTERNAL, "media")


def parse(path: str) -> UserPath | None:
    found = _USER_PATH.fullmatch(path)
    if found is None or found["root"] not in roots_of(found["volume"]):
        return None
    inside = tuple(path[found.end("user") :].split("/")[1:])
    return UserPath(found["volume"], found["root"], int(found["user"]), inside)


def roots_of(volume: str) -> tuple[str, ...]:
    return (*ROOTS[AREA_DE], *ROOTS[AREA_CE]) if volume == INTERNAL else ADOPTED_ROOTS


def directories(area: Area, user_id: int, volume: str = INTERNAL) -> list[str]:
    if area not in ROOTS:
        raise IllegalArgumentError("the area must be DE or CE")
    return [f"{volume}/{root}/{user_id}" for root in ROOTS[area] if root in roots_of(volume)]


def app_parents(user_id: int, volumes: Sequence[str]) -> list[str]:
    """The directories that have one for each of the user's apps."""
    return [
        *(f"{volume}/{root}/{user_id}" for volume in volumes for root in APP_ROOTS),
        *(f"{INTERNAL}/media/{user_id}/Android/{folder}" for folder in APP_MEDIA_FOLDERS),
    ]


def keystore_path(user_id: int, app_id: int) -> str:
    return f"{KEYSTORE_ROOT}/{user_id}/{app_id}"


def file_path(area: Area, user_id: int, relative: str) -> str:
    names = relative.split("/")
    if len(names) > PATH_DEPTH_MAX or not all(map(is_plain_name, names)):
        raise IllegalArgumentError(f"{relative[:200]!r} is not a plain relative path")
    return f"{directories(area, user_id)[0]}/{relative}"
