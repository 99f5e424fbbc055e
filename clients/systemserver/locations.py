"""Where a device lives when nobody says."""

import os
from pathlib import Path

DIRECTORY_VARIABLE = "SYSTEMSERVER_DIR"


def default_directory() -> Path:
    if directory := os.environ.get(DIRECTORY_VARIABLE):
        return Path(directory)
    state_home = os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
    return Path(state_home) / "systemserver"
