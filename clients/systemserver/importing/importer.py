"""The import itself: read everything, upgrade it, and only then write."""

import os
import shutil
from pathlib import Path

from systemserver.importing.plan import Plan
from systemserver.importing.source import DamagedImportError, Source
from systemserver_binder.errors import DeviceError
from systemserver_services.api import Config


def import_users(source: Path, device: Path, config: Config) -> list[str]:
    """Makes the device's `data` in one step, and says what it found, upgraded and dropped."""
    data, unfinished = device / "data", device / "data.importing"
    if data.exists() and (not data.is_dir() or any(data.iterdir())):
        raise DeviceError(f"{device} holds a device already; import into another --dir")
    files = Source(source)
    if device.resolve().is_relative_to(files.folder.resolve()):
        raise DamagedImportError(f"{device} is inside {files.folder}, which must not change")
    plan = Plan(files, config)
    try:
        device.mkdir(mode=0o700, parents=True, exist_ok=True)
        shutil.rmtree(unfinished, ignore_errors=True)
        for path, content in plan.files.items():
            _write(unfinished / path.removeprefix("data/"), content)
        unfinished.rename(data)
    except OSError as error:
        raise DeviceError(f"cannot keep a device in {device}: {error.strerror}") from error
    finally:
        shutil.rmtree(unfinished, ignore_errors=True)
    return [*plan.report, *files.remarks]


def _write(path: Path, content: bytes | Path) -> None:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(Source.content(content) if isinstance(content, Path) else content)
        file.flush()
        os.fsync(file.fileno())
