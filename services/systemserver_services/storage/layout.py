"""Where each user's files are."""

from systemserver_binder.disk import UNFINISHED_SUFFIX
from systemserver_protos.storage_pb2 import AREA_CE, AREA_DE, Area
from systemserver_services.api import IllegalArgumentError

# Each holds one directory for each user. Files written through the service go in the first.
ROOTS: dict[Area, tuple[str, ...]] = {
    AREA_DE: ("data/system_de", "data/user_de", "data/misc_de", "data/vendor_de"),
    AREA_CE: ("data/system_ce", "data/user", "data/misc_ce", "data/vendor_ce", "data/media"),
}
ALL_ROOTS = (*ROOTS[AREA_DE], *ROOTS[AREA_CE])
NAME_BYTES_MAX = 200
PATH_DEPTH_MAX = 16


def directories(area: Area, user_id: int) -> list[str]:
    if area not in ROOTS:
        raise IllegalArgumentError("the area must be DE or CE")
    return [f"{root}/{user_id}" for root in ROOTS[area]]


def file_path(area: Area, user_id: int, relative: str) -> str:
    names = relative.split("/")
    if len(names) > PATH_DEPTH_MAX or not all(map(_is_plain_name, names)):
        raise IllegalArgumentError(f"{relative[:200]!r} is not a plain relative path")
    return f"{directories(area, user_id)[0]}/{relative}"


def _is_plain_name(name: str) -> bool:
    is_special = name in ("", ".", "..") or name.endswith(UNFINISHED_SUFFIX)
    return not is_special and "\0" not in name and len(name.encode()) <= NAME_BYTES_MAX
