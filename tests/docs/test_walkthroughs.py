"""The README and each tutorial are followed as written, in an empty directory."""

import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from docs.manual import DOCS, ROOT, blocks_of, name_of
from docs.transcripts import commands_in, matches

pytestmark = [pytest.mark.docs, pytest.mark.timeout(900)]

WALKTHROUGHS = [ROOT / "README.md", *sorted(DOCS.glob("tutorials/*.md"))]
PROGRAMS = [Path(sys.executable).parent, Path(find_spec("adbutils").origin).with_name("binaries")]
COMMAND_TIMEOUT_S = 400


class Reader:
    def __init__(self, directory, home):
        self.directory = directory
        path = os.pathsep.join([*map(str, PROGRAMS), os.environ["PATH"]])
        self.environment = {"PATH": path, "HOME": str(home), "LANG": "C.UTF-8"}

    def follow(self, language, text):
        if file := re.match(r"# (\S+\.(py|sh))\n", text):
            (self.directory / file[1]).write_text(text, encoding="utf-8")
        elif language == "console":
            for command, shown in commands_in(text):
                printed = self.type(command)
                assert matches(shown, printed), f"$ {command}\n{printed}"
        else:
            assert language == "sh", f"nothing would run this block:\n{text}"
            for command in text.splitlines():
                self.type(command)

    def type(self, command):
        if exported := re.fullmatch(r"export (\w+)=(\S+)", command):
            self.environment[exported[1]] = exported[2]
            return ""
        if command.startswith("make test"):
            # CI has run it just before.
            assert "make test" in (ROOT / ".ci/run").read_text()
            return ""
        done = self.run(command)
        status = re.search(r"# exits with (\d+)$", command)
        assert done.returncode == (int(status[1]) if status else 0), done
        return done.stdout

    def run(self, command):
        in_checkout = command.startswith("make ")
        return subprocess.run(
            ["sh", "-c", command],
            cwd=ROOT if in_checkout else self.directory,
            env=None if in_checkout else self.environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=COMMAND_TIMEOUT_S,
        )


@pytest.fixture
def reader(tmp_path, tmp_path_factory):
    reader = Reader(tmp_path, tmp_path_factory.mktemp("home"))
    yield reader
    # A page that failed may have left its device running.
    reader.run("systemserver down")


@pytest.mark.parametrize("page", WALKTHROUGHS, ids=name_of)
def test_a_reader_can_follow_it(reader, page):
    blocks = blocks_of(page)
    assert any(language == "console" for language, _ in blocks)
    for language, text in blocks:
        reader.follow(language, text)


@pytest.mark.parametrize(
    ("shown", "printed", "is_same"),
    [
        ("a\n...\nz ...\n", "a\nb\nc\nz 1\n", True),
        ("took 3.01 s (pid 7)\n", "took 3.20 s (pid 4127)\n", True),
        ("took 3.01 s\n", "took 5.01 s\n", False),
        ("user 10\n", "user 11\n", False),
        ("a ...\n", "a b\nc\n", False),
        ("", "a surprise\n", False),
    ],
)
def test_only_what_varies_between_runs_may_differ(shown, printed, is_same):
    assert matches(shown, printed) == is_same
