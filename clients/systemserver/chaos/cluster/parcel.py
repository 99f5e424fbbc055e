"""The user's files, carried to a machine that does not have them.

There they keep their absolute paths, under a new root, so that paths between them still hold.
"""

import os
import zlib
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from systemserver.chaos.case import Case
from systemserver.chaos.inputs import Inputs
from systemserver.configuration import ConfigError

# It travels with each batch, so that the loss of a worker cannot lose it.
PARCEL_BYTES_MAX = 4 * 2**20


@dataclass(frozen=True)
class Parcel:
    compressed_files: dict[str, bytes]
    import_roots: tuple[str, ...]
    working_directory: str

    def unpack(self, root: str) -> None:
        for name, compressed in self.compressed_files.items():
            file = Path(root + name)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(zlib.decompress(compressed))
        os.makedirs(root + self.working_directory, exist_ok=True)


def pack(inputs: Inputs) -> Parcel:
    files, size = {}, 0
    for file in inputs.files:
        files[str(file)] = zlib.compress(file.read_bytes())
        size += len(files[str(file)])
        if size > PARCEL_BYTES_MAX:
            largest = max(inputs.files, key=lambda each: each.stat().st_size)
            raise ConfigError(
                f"the files for the workers pass {PARCEL_BYTES_MAX // 2**20} MiB compressed, and "
                f"the largest is {largest}; send less, or install it on the workers"
            )
    return Parcel(files, tuple(map(str, inputs.import_roots)), os.getcwd())


def under_root(case: Case, root: str) -> Case:
    def moved(path: str) -> str:
        return root + path if os.path.isabs(path) else path

    config = dict(case.config)
    for key, field in (("services", "implementation"), ("apps", "directory")):
        if key in config:
            config[key] = [entry | {field: moved(entry[field])} for entry in config[key]]
    return replace(case, scenario=moved(case.scenario), config=config)
