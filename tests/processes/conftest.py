import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest


class CommandLine:
    """`systemserver`, run as a user would run it, on a directory of its own."""

    def __init__(self, directory):
        self.directory = directory
        self.environment = os.environ | {"SYSTEMSERVER_DIR": str(directory)}
        self.program = str(Path(sys.executable).with_name("systemserver"))

    def __call__(self, *args, status=0):
        done = subprocess.run(
            [self.program, *map(str, args)],
            env=self.environment,
            cwd=self.directory.parent,
            capture_output=True,
            text=True,
            timeout=100,
        )
        assert status in (None, done.returncode), done.stdout + done.stderr
        return done

    @contextmanager
    def start(self, *args):
        with subprocess.Popen(
            [self.program, *map(str, args)],
            env=self.environment,
            cwd=self.directory.parent,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            # A background job inherits an order to ignore Ctrl-C, which a terminal's does not.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    def pids(self):
        return {each["name"]: each["pid"] for each in json.loads(self("ps", "--json").stdout)}

    def all_pids(self):
        """The zygote's too."""
        pids = self.pids()
        return [*pids.values(), int(_stat(pids["activity"])[1])]

    @staticmethod
    def survivors(pids, patience_s=0.0):
        deadline = time.monotonic() + patience_s
        while (alive := [p for p in pids if _stat(p)[0] != "Z"]) and time.monotonic() < deadline:
            time.sleep(0.02)
        return alive


def _stat(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except (FileNotFoundError, ProcessLookupError):
        return ["Z"]


@pytest.fixture
def cli(tmp_path):
    command_line = CommandLine(tmp_path / "device")
    yield command_line
    command_line("down", status=None)
