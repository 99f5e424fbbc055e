"""They are not timed here. This only sees that they run."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("groups", ["operations simulated campaigns", "startup", "growth thousand"])
def test_they_run_and_report(groups, tmp_path):
    report = tmp_path / "report.json"
    command = [sys.executable, "-m", "benchmarks", *groups.split(), "--quick", "--json", report]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    figures = json.loads(report.read_text())["figures"]
    assert len(figures) >= 6
    assert all(f"| {figure['what']} |" in done.stdout for figure in figures)
