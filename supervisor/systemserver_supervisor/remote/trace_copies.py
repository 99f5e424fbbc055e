"""Copying growing trace files from one host to another. A chunk may arrive twice."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from systemserver_binder.errors import IllegalArgumentError
from systemserver_binder.real.trace_files import TRACE_FILES_MAX
from systemserver_protos.cluster_pb2 import TraceChunk

BATCH_BYTES_MAX = 1024 * 1024

_FILE = re.compile(r"(?P<part>(?P<name>\w[\w.@-]*)\.\d{1,9})\.(?P<number>\d{1,9})\.jsonl")


def sizes_in(directory: Path, name: str = "*") -> dict[str, int]:
    """Of the files of one process's name, or of all."""
    sizes = {}
    for path in directory.glob(f"{name}.[0-9]*.jsonl"):
        # It may be rotated away at any time.
        with suppress(FileNotFoundError):
            sizes[path.name] = path.stat().st_size
    return sizes


def chunks_beyond(directory: Path, held: Mapping[str, int]) -> tuple[list[TraceChunk], bool]:
    """One batch of what the other side lacks, and whether there may be more."""
    chunks, room = [], BATCH_BYTES_MAX
    for name, size in sorted(sizes_in(directory).items()):
        offset = held.get(name, 0)
        if size > offset and room:
            with suppress(FileNotFoundError), (directory / name).open("rb") as file:
                content = os.pread(file.fileno(), min(size - offset, room), offset)
                chunks.append(TraceChunk(file=name, offset=offset, content=content))
                room -= len(content)
    return chunks, not room


def store_chunks(directory: Path, chunks: Iterable[TraceChunk], owner: str | None = None) -> None:
    """With an `owner`, the files must be that process's."""
    for chunk in chunks:
        file = _FILE.fullmatch(chunk.file)
        if file is None or owner not in (None, file["name"]):
            raise IllegalArgumentError(f"{chunk.file[:300]!r} is not a trace file of the sender's")
        # Without a file, or past its end, the chunk belongs to one that has been removed here.
        flags = os.O_WRONLY if chunk.offset else os.O_WRONLY | os.O_CREAT
        with (
            suppress(FileNotFoundError),
            open(os.open(directory / chunk.file, flags, 0o600), "wb") as copy,
        ):
            if chunk.offset <= os.fstat(copy.fileno()).st_size:
                copy.seek(chunk.offset)
                copy.write(chunk.content)
        oldest = int(file["number"]) - TRACE_FILES_MAX
        (directory / f"{file['part']}.{oldest}.jsonl").unlink(missing_ok=True)
