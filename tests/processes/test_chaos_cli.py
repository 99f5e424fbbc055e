import json
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from support import CORE_ONLY

pytestmark = pytest.mark.slow

EXAMPLE = Path(__file__).parents[2] / "examples" / "stale_observer.py"
ALWAYS_FAILS = "async def scenario(device):\n    assert 1 == 2\n"
QUERY = "async def scenario(device):\n    await device.users.list()\n"


def test_the_examples_race_is_found_shrunk_replayed_and_written_as_a_test(cli, tmp_path):
    shutil.copy(EXAMPLE, tmp_path)
    core_only = ("--set", f"disabled_services={CORE_ONLY['disabled_services']}")
    # Thirty of the 200 that a user gets by default, among them one that finds it.
    seeds = ("--first-seed", 120, "--seeds", 30)
    found = cli("chaos", EXAMPLE.name, *seeds, *core_only, status=1).stdout
    assert "faults fired" in found
    assert "assert greeter.greeting ==" in found
    command = shlex.split(found.partition("replay: systemserver ")[2].splitlines()[0])
    (fault,) = json.loads((tmp_path / command[1]).read_text())["case"]["faults"]
    assert "method=GetUserInfo" in fault
    page = (tmp_path / found.partition("diagram: ")[2].splitlines()[0]).read_text()
    assert fault in page
    assert "did not fail" not in page

    assert "AssertionError" in cli(*command, "--pytest", "test_it.py", status=1).stdout
    assert "exists; delete it" in cli(*command, "--pytest", "test_it.py", status=2).stderr
    assert "AssertionError" in cli(*command, "--real", status=1).stdout
    run_test = [sys.executable, "-m", "pytest", "-q", "test_it.py"]
    assert subprocess.run(run_test, cwd=tmp_path, capture_output=True).returncode == 1

    script = tmp_path / EXAMPLE.name
    script.write_text(script.read_text().replace("(device, Greeter(", "(device, CarefulGreeter("))
    assert "did not reproduce in simulation" in cli(*command).stdout
    assert subprocess.run(run_test, cwd=tmp_path, capture_output=True).returncode == 0


def test_json_counts_are_the_same_for_any_number_of_jobs(cli, tmp_path):
    one, two = (
        json.loads(cli("chaos", "--seeds", 8, "--json", "--jobs", n).stdout) for n in (1, 2)
    )
    assert (one["runs"], one["failures"]) == (8, 0)
    assert one["faults"]
    assert one | {"seconds": 0} == two | {"seconds": 0}
    assert not (tmp_path / "failures").exists()


def test_a_sweep_prints_a_row_for_each_point_and_counts_interruptions(cli, tmp_path):
    (tmp_path / "query.py").write_text(QUERY)
    header, row, *_, tally = cli("sweep", "query.py").stdout.splitlines()
    assert header.split()[:3] == ["activity", "package", "user"]
    assert row.split() == [".", ".", "ii", *"." * 7, "client", "→", "user.GetUsers", "#1"]
    assert "9 passed, 2 interrupted, 0 failed" in tally
    real = json.loads(cli("sweep", "query.py", "--real", "--json").stdout)
    assert real["points"] == {"client → user.GetUsers #1": {"user": "ii"}}


def test_ctrl_c_keeps_what_was_found(cli, tmp_path):
    (tmp_path / "bad.py").write_text(ALWAYS_FAILS)
    saved = tmp_path / "failures" / "AssertionError-at-bad.py-2.json"
    with cli.start("chaos", "bad.py", "--seeds", 100_000, "--json") as chaos:
        deadline = time.monotonic() + 60
        while not saved.exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        chaos.send_signal(signal.SIGINT)
        stdout, stderr = chaos.communicate(timeout=60)
    assert (chaos.returncode, json.loads(stdout)["complete"]) == (1, False)
    assert "What was found so far is kept" in stderr
    assert "assert 1 == 2" in cli("replay", saved, status=1).stdout


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{", "is not valid JSON"),
        ("[]", "is not a failure file"),
        ('{"format": "systemserver-failure", "version": 2}', "has version 2; upgrade"),
        ('{"format": "systemserver-failure", "version": 1}', "is damaged"),
        ('{"format": "systemserver-failure"}', "its `version` is null"),
        (
            '{"format": "systemserver-failure", "version": 1, "rule": "r", "report": [], '
            '"case": {"scenario": "mixed", "seed": 0, "operations": [{"do": "swich"}]}}',
            "no operation 'swich'; did you mean 'switch'?",
        ),
    ],
)
def test_a_bad_failure_file_gets_one_clear_line(cli, tmp_path, content, message):
    (tmp_path / "failure.json").write_text(content)
    refusal = cli("replay", "failure.json", status=2).stderr
    assert message in refusal
    assert refusal.count("\n") == 1


def test_another_scenarios_failure_of_the_same_rule_is_kept(cli, tmp_path):
    rule = (
        "import systemserver\n"
        "class Never(systemserver.Rule):\n"
        "    name = sentence = '決して'\n"
        "    def finish(self): self.fail('always')\n"
    )
    for name in ("one.py", "two.py", "one.py"):
        (tmp_path / name).write_text(rule + QUERY, encoding="utf-8")
        cli("chaos", name, "--seeds", 1, "--jobs", 1, status=1)
    saved = (tmp_path / "failures").glob("*.json")
    assert {each.name: json.loads(each.read_bytes())["case"]["scenario"] for each in saved} == {
        "failure.json": "../one.py:scenario",
        "failure.2.json": "../two.py:scenario",
    }


def test_a_bug_in_a_rule_does_not_lose_the_trace(cli, tmp_path):
    rule = (
        "import systemserver\n"
        "class Buggy(systemserver.Rule):\n"
        "    name = sentence = 'buggy'\n"
        "    def on_call(self, event): event['metod']\n"
    )
    (tmp_path / "buggy.py").write_text(rule + QUERY)
    with cli.start("run", "buggy.py", "--sim", "--trace", "run.jsonl") as run:
        assert "KeyError: 'metod'" in run.communicate(timeout=60)[1]
    assert "PASS" in cli("trace", "check", "run.jsonl").stdout
