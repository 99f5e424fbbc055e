"""The task that a Dask worker is given.

It runs each batch in a new process. A run changes its process's stdout, import path and modules,
which a worker shares among its threads and among campaigns. It imports nothing that runs cases.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from distributed import get_worker

from systemserver.chaos.build import build_id

BATCH_TIMEOUT_S = 3600.0
LOG_CHARACTERS_MAX = 2000


def run_batch(build: str, batch: bytes) -> bytes:
    """Another build may be called so, and the scheduler has none: only built-in types cross."""
    worker = get_worker()
    if (ours := build_id()) != build:
        raise RuntimeError(f"the worker {worker.address} has systemserver {ours}, not {build}")
    # Dask clears this directory after a worker that was killed.
    with tempfile.TemporaryDirectory(prefix="batch-", dir=worker.local_directory) as directory:
        order, answer, log = (Path(directory, name) for name in ("order", "answer", "log"))
        order.write_bytes(batch)
        with log.open("wb") as output:
            status = subprocess.run(
                [sys.executable, "-P", "-m", f"{__package__}.runner", order, answer],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                timeout=BATCH_TIMEOUT_S,
            ).returncode
        if status != 0 or not answer.exists():
            log_tail = log.read_text(errors="replace")[-LOG_CHARACTERS_MAX:]
            raise RuntimeError(
                f"its process on {worker.address} ended with status {status}\n{log_tail}"
            )
        return answer.read_bytes()
