"""Where each user's files are."""

from systemserver_protos.storage_pb2 import AREA_CE, AREA_DE, Area
from systemserver_services.api import IllegalArgumentError, paths
from systemserver_services.api.file_server import is_plain_name

# Files written through the service go in the first of each.
ROOTS: dict[Area, tuple[str, ...]] = {
    AREA_DE: tuple(root[1:] for root in paths.DE_ROOTS),
    AREA_CE: tuple(root[1:] for root in paths.CE_ROOTS),
}
KEYSTORE_ROOT = "data/misc/keystore"
ALL_ROOTS = (*ROOTS[AREA_DE], *ROOTS[AREA_CE], KEYSTORE_ROOT)
MEDIA_FOLDERS = ("DCIM", "Documents", "Download", "Movies", "Music", "Pictures")
PATH_DEPTH_MAX = 16


def directories(area: Area, user_id: int) -> list[str]:
    if area not in ROOTS:
        raise IllegalArgumentError("the area must be DE or CE")
    return [f"{root}/{user_id}" for root in ROOTS[area]]


def keystore_path(user_id: int, app_id: int) -> str:
    return f"{KEYSTORE_ROOT}/{user_id}/{app_id}"


def file_path(area: Area, user_id: int, relative: str) -> str:
    names = relative.split("/")
    if len(names) > PATH_DEPTH_MAX or not all(map(is_plain_name, names)):
        raise IllegalArgumentError(f"{relative[:200]!r} is not a plain relative path")
    return f"{directories(area, user_id)[0]}/{relative}"
