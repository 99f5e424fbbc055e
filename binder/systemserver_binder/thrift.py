"""Work that Python would do for nothing. This imports little, since it is used before the rest."""

import gc
import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# Python's 700 has it spend a fifth of an import or a simulation looking for garbage.
YOUNG_OBJECTS_MAX = 50_000


@contextmanager
def collecting_rarely() -> Iterator[None]:
    before = gc.get_threshold()
    gc.set_threshold(max(before[0], YOUNG_OBJECTS_MAX))
    try:
        yield
    finally:
        gc.set_threshold(*before)


def import_structlog_without_rich() -> None:
    """For our own programs, none of which prints through structlog. Finding rich takes it 60 ms."""
    if "rich" in sys.modules:
        return
    sys.modules["rich"] = None  # type: ignore[assignment]
    try:
        importlib.import_module("structlog")
    finally:
        del sys.modules["rich"]
