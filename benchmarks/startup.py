"""Booting and the command line, in S; and what a booted device uses."""

import itertools
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import usage
from benchmarks.baselines import sample_s
from benchmarks.figures import Figure, ratio

COMMAND = Path(sys.executable).with_name("systemserver")
FIXTURE_TESTS = """
import time, pytest

@pytest.mark.anyio
@pytest.mark.parametrize("number", range({count}))
async def test_nothing(device, number):
    print("\\nat", time.perf_counter())
"""


def run(*arguments, cwd=None):
    began = time.perf_counter()
    result = subprocess.run(arguments, cwd=cwd, check=True, capture_output=True, text=True)
    return time.perf_counter() - began, result.stdout


def fixture_times(folder, count):
    """From one test's body to the next's, which is one check, one teardown and one set-up.

    The first is left out, because it has imports.
    """
    (folder / "test_nothing.py").write_text(FIXTURE_TESTS.format(count=count + 2))
    _, output = run(sys.executable, "-m", "pytest", "-qs", "-p", "no:cacheprovider", cwd=folder)
    times = [float(line.split()[1]) for line in output.splitlines() if line.startswith("at ")]
    return [after - before for before, after in itertools.pairwise(times[1:])]


def measure(effort):
    spawns, ups, shells, helps, fixtures = [], [], [], [], []
    for _ in range(effort.of(5)):
        with tempfile.TemporaryDirectory() as folder:
            command = (COMMAND, "--dir", f"{folder}/device")
            spawns.append(sample_s())
            ups.append(run(*command, "up", "--detach")[0])
            try:
                shells.append(run(*command, "shell", "am", "get-current-user")[0])
            finally:
                run(*command, "down")
            helps.append(run(COMMAND, "--help")[0])
            fixtures += fixture_times(Path(folder), effort.of(2))
    yield ratio("`up --detach`, cold", ups, spawns, "S", 1.5)
    yield ratio("the `device` fixture, warm", fixtures, spawns, "S", 0.7)
    yield ratio("`shell am get-current-user`", shells, spawns, "S", 0.6)
    yield ratio("`--help`", helps, spawns, "S", 0.3)
    yield from at_rest(effort)


def at_rest(effort):
    idle_s = effort.of(16, 0.2)
    with tempfile.TemporaryDirectory() as folder:
        command = (COMMAND, "--dir", folder)
        run(*command, "up", "--detach")
        try:
            pids = usage.family(json.loads(run(*command, "ps", "--json")[1])[0]["pid"])
            before_s = usage.cpu_s(pids)
            time.sleep(idle_s)
            busy = (usage.cpu_s(pids) - before_s) / idle_s
            yield Figure(
                "memory, summed PSS", usage.pss_mb(pids), "MB", f"{len(pids)} processes", 200
            )
            yield Figure("CPU when idle", 100 * busy, "% of a core", f"over {idle_s} s", 1)
        finally:
            run(*command, "down")
