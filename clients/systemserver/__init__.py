"""The multi-user half of Android's `system_server`, as real processes.

Names are imported when they are first used, so that the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from systemserver._public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        public = importlib.import_module("systemserver._public") if _may_be_public(name) else None
        if public is None or (name != "__all__" and name not in public.__all__):
            raise AttributeError(f"module 'systemserver' has no attribute {name!r}")
        return getattr(public, name)

    def __dir__() -> list[str]:
        return list(__getattr__("__all__"))

    def _may_be_public(name: str) -> bool:
        return name == "__all__" or not name.startswith("_")
