"""Every example runs, and shows what it says that it shows."""

import re
import runpy
import sys
from pathlib import Path

import pytest

import systemserver

pytestmark = pytest.mark.slow

EXAMPLES = Path(__file__).parents[2] / "examples"
FINDINGS = {
    "observer_delay.py": [
        r"delay 2.0 s: switch 0 to 10 took 2.\d+ s; 2.0\d s waiting for observer `Slow`",
        r"delay 5.0 s: switch 0 to 10 took 3.\d+ s; .* `Slow` .*, which timed out",
    ],
    "ordered_broadcasts.py": [
        r"(?m)^ordered: stop user 10 took 3.0\d s",
        r"unordered: stop user 10 took 1.0\d s",
    ],
    "pool_exhaustion.py": [
        r"30 slow calls: switch 0 to 10 took [\d.]+ ms",
        r"31 slow calls: .* 1.9\d s waiting for a slot in the binder pool of user",
    ],
    "start_cancels_stop.py": ["STOPPING → RUNNING_UNLOCKED", "stop user 10 was cancelled"],
}


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.name)
def test_an_example(example, capsys, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "argv", [example.name, str(tmp_path / "plot.svg")])
    module = runpy.run_path(str(example), run_name="__main__")
    if "main" not in module:
        assert systemserver.simulate(module["scenario"]).verdict().status == "passed"
        return
    printed = capsys.readouterr().out
    for finding in FINDINGS[example.name]:
        assert re.search(finding, printed), printed
    assert (tmp_path / "plot.svg").exists() == ("plot" in module)
