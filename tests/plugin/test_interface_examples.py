"""The Python examples of the interface's description run as they are written there."""

import re
import subprocess
import sys
from pathlib import Path

import anyio
import pytest

import systemserver

INTERFACE = Path(__file__).parents[3] / "shared" / "interface.md"


@pytest.fixture
def examples():
    if not INTERFACE.is_file():
        pytest.skip("the interface's description is not beside this checkout")
    return re.findall(r"^```python\n(.*?)^```", INTERFACE.read_text(), re.DOTALL | re.MULTILINE)


def test_the_script_runs_on_processes_and_then_in_simulation(examples, tmp_path):
    script = tmp_path / "example.py"
    script.write_text(examples[0])
    done = subprocess.run(
        [sys.executable, script], cwd=tmp_path, capture_output=True, text=True, timeout=100
    )
    assert done.returncode == 0, done.stderr
    real, simulated = done.stdout.splitlines()
    assert real == simulated
    assert real.startswith("android.intent.action.USER_STOPPING 10 ")


@pytest.mark.anyio
async def test_the_breakpoint_example_runs(examples, device):
    names = {"anyio": anyio, "systemserver": systemserver}
    exec(examples[1], names)
    await names["scenario"](device)
    assert len((await device.trace()).events("fault", action="hold")) == 1
