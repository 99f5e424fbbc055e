"""The device's tree, and which process owns each part of it."""

import re

SHELL_DIRECTORY = "/data/local/tmp"
EMULATED_DIRECTORY = "/storage/emulated"
EXPAND_DIRECTORY = "/mnt/expand"
USERS_DIRECTORY = "/data/system/users"
# Each holds one directory for each user.
DE_ROOTS = ("/data/system_de", "/data/user_de", "/data/misc_de", "/data/vendor_de")
CE_ROOTS = ("/data/system_ce", "/data/user", "/data/misc_ce", "/data/vendor_ce", "/data/media")

# These directories always exist. Above them, there is nothing but the way to them.
OWNERS = {
    USERS_DIRECTORY: "user",
    **dict.fromkeys(DE_ROOTS + CE_ROOTS, "storage"),
    "/data/misc/gatekeeper": "storage",
    "/data/misc/vold": "storage",
    SHELL_DIRECTORY: "storage",
    EMULATED_DIRECTORY: "storage",
    EXPAND_DIRECTORY: "storage",
}
# Where they lead may depend on the caller's user.
LINKS = {
    "/sdcard": f"{EMULATED_DIRECTORY}/{{user_id}}",
    "/storage/self/primary": f"{EMULATED_DIRECTORY}/{{user_id}}",
    "/data/data": "/data/user/0",
}
_PACKAGE_FILE = re.compile(rf"{USERS_DIRECTORY}/\d+/package-restrictions\.xml")


def is_within(path: str, directory: str) -> bool:
    return f"{path}/".startswith(f"{directory.rstrip('/')}/")


def owner_of(path: str) -> str | None:
    if _PACKAGE_FILE.fullmatch(path):
        return "package"
    return next((owner for root, owner in OWNERS.items() if is_within(path, root)), None)


def resolve(path: str, directory: str = "/", *, user_id: int = 0) -> str:
    """Makes a path absolute and plain. `..` stops at the root, so none leaves the tree."""
    resolved = ""
    for name in (path if path.startswith("/") else f"{directory}/{path}").split("/"):
        if name == "..":
            resolved = resolved.rpartition("/")[0]
        elif name not in ("", "."):
            resolved = f"{resolved}/{name}"
            if resolved in LINKS:
                resolved = LINKS[resolved].format(user_id=user_id)
    return resolved or "/"
