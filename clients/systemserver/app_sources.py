"""Reading an app from the host's disk."""

import os
import re
from pathlib import Path

from systemserver_binder.errors import IllegalArgumentError
from systemserver_services.api.config import AppSource
from systemserver_services.api.formats.text_files import TextError
from systemserver_services.package.manifest import (
    FILE_NAME,
    MANIFEST_BYTES_MAX,
    decode_manifest,
    parse_manifest,
)

HANDLERS_NAME = "handlers.py"
_GRADLE_FILES = ("build.gradle.kts", "build.gradle")
_NAMESPACE = re.compile(r"""^\s*namespace\s*=?\s*["']([\w.]+)["']""", re.MULTILINE)


def read_app(path: Path, default_package: str = "") -> AppSource:
    """From its directory, or its manifest's file."""
    file = Path(os.path.abspath(path / FILE_NAME if os.path.isdir(path) else path))
    try:
        with file.open("rb") as opened:
            text = decode_manifest(opened.read(MANIFEST_BYTES_MAX + 1))
        manifest = parse_manifest(text, default_package or _name_beside(file))
    except TextError as error:
        raise IllegalArgumentError(f"{file} is not a usable manifest: {error}") from None
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise IllegalArgumentError(f"cannot read the manifest {file}: {reason}") from None
    return AppSource(manifest.package, text, str(file.parent))


def _name_beside(manifest: Path) -> str:
    """A Gradle module keeps it in its build file, two directories above `src/main`."""
    for name in _GRADLE_FILES if manifest.parent.parent.name == "src" else ():
        build_file = manifest.parents[2] / name
        if build_file.is_file() and (
            found := _NAMESPACE.search(build_file.read_text(errors="replace"))
        ):
            return found[1]
    return manifest.parent.name


def read_installable(source: str | os.PathLike[str], default_package: str) -> tuple[str, str]:
    """A manifest's text, and the package's name in case that text has none."""
    if isinstance(source, str) and (text := source.lstrip("\ufeff")).lstrip().startswith("<"):
        return text, default_package
    path = Path(source).expanduser()
    if os.path.exists(path / HANDLERS_NAME):
        raise IllegalArgumentError(
            f"{path} has a {HANDLERS_NAME}, and an install brings no code; "
            "name the directory in the config key `apps` instead"
        )
    app = read_app(path, default_package)
    return app.manifest, app.package
