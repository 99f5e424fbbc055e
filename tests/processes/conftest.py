import json
import os
import subprocess
import sys
import time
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

    def start(self, *args):
        return subprocess.Popen(
            [self.program, *args], env=self.environment, stderr=subprocess.PIPE, text=True
        )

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
