"""Writing a file so that a reader finds the old one or the new one, whole."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """The target may be the very file that is being read. A pipe or a device is written to."""
    target = Path(path)
    descriptor = _output_descriptor_of(target)
    if descriptor or (target.exists() and not target.is_file()):
        with open(descriptor or target, "wb", closefd=not descriptor) as file:
            yield file
        return
    target = target.resolve()
    unfinished = Path(f"{target}.{os.getpid()}.unfinished")
    try:
        with unfinished.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)


def _output_descriptor_of(target: Path) -> int | None:
    """/dev/stdout may lead to a file that the shell has opened, and has already written to."""
    for descriptor in (1, 2):
        # The target may not exist yet, and the stream may be closed.
        with suppress(OSError):
            if os.path.samestat(target.stat(), os.fstat(descriptor)):
                return descriptor
    return None
