"""One seed gives one trace, byte for byte, in any process."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

SEEDS = 50
KILLS = "kill chance=0.02 times=4"
# The command line's own code path, many times over in one process.
MANY_RUNS = """
import sys
from systemserver.cli import app
folder, kills, *seeds = sys.argv[1:]
for seed in seeds:
    words = ["run", "mixed", "--sim", "--seed", seed, "--fault", kills]
    app([*words, "--trace", f"{folder}/{seed}.jsonl"], standalone_mode=False)
"""


def start(hash_seed, *args):
    environment = os.environ | {"PYTHONHASHSEED": str(hash_seed)}
    command = [sys.executable, *map(str, args)]
    return subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL)


def test_fifty_seeds_with_kills_give_the_same_bytes_in_any_process(tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    first.mkdir()
    second.mkdir()
    # In opposite orders, so that no run has the same past or the same addresses in both.
    with (
        start(1, "-c", MANY_RUNS, first, KILLS, *range(SEEDS)) as forwards,
        start(2, "-c", MANY_RUNS, second, KILLS, *reversed(range(SEEDS))) as backwards,
    ):
        assert (forwards.wait(), backwards.wait()) == (0, 0)
    traces = [(first / f"{seed}.jsonl").read_bytes() for seed in range(SEEDS)]
    differing = [s for s in range(SEEDS) if traces[s] != (second / f"{s}.jsonl").read_bytes()]
    assert differing == []
    assert len(set(traces)) == SEEDS
    assert sum(b'"action":"kill"' in trace for trace in traces) > SEEDS // 2

    alone = tmp_path / "alone.jsonl"
    command = ["run", "mixed", "--sim", "--seed", 7, "--fault", KILLS, "--trace", alone]
    start(3, "-m", "systemserver", *command).wait()
    assert alone.read_bytes() == traces[7]
