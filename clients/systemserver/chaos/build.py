"""Which code this is. A seed means one run only for one build."""

import hashlib
from importlib import metadata, resources
from pathlib import Path

PACKAGES = (
    "systemserver",
    "systemserver_binder",
    "systemserver_protos",
    "systemserver_services",
    "systemserver_supervisor",
)
_SOURCES = (".py", ".toml")


def build_id() -> str:
    """The version and a digest of the source, since two checkouts may share a version."""
    digest = hashlib.sha256()
    for package in PACKAGES:
        folder = Path(str(resources.files(package)))
        for file in sorted(each for each in folder.rglob("*") if each.suffix in _SOURCES):
            digest.update(f"{file.relative_to(folder)}\0".encode() + file.read_bytes())
    return f"{metadata.version('systemserver')}+{digest.hexdigest()[:8]}"
