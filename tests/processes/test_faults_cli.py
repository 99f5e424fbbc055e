"""Faults, runs and the checker, from the command line."""

import pytest

import systemserver

pytestmark = pytest.mark.slow

FAILING_SCENARIO = """\
async def scenario(device):
    assert await device.activity.current_user() == 10, "nobody has switched"
"""


def test_rules_on_a_running_device_and_checks_of_its_trace(cli):
    cli("up", "--detach")
    rule = "fail from=client method=GetUsers times=1"
    assert cli("fault", "add", *rule.split()).stdout == f"1: {rule}\n"
    assert cli("shell", "pm", "list", "users", status=None).returncode != 0
    assert cli("fault", "list").stdout.splitlines()[1].split() == f"1 1 {rule} (spent)".split()
    refusal = cli("fault", "add", "drop to=windw", status=2).stderr
    assert "did you mean 'window'?" in refusal
    assert "Traceback" not in refusal
    cli("fault", "clear")
    assert cli("fault", "list").stdout.split() == ["ID", "FIRED", "RULE"]
    assert cli("trace", "check").stdout.startswith("PASS")


def test_a_run_with_faults_saves_a_trace_that_can_be_checked(cli, tmp_path):
    saved = tmp_path / "run.jsonl"
    kill, idle = "kill to=storage method=UnlockCeStorage when=after nth=1", "drop method=LockNow"
    done = cli("run", "switch", "--fault", kill, "--fault", idle, "--trace", saved)
    assert done.stdout.startswith("PASS")
    assert done.stderr == f"The rule `{idle}` never fired.\n"
    assert [event["text"] for event in systemserver.Trace.load(saved).events("fault")] == [kill]
    assert cli("trace", "check", saved).stdout == done.stdout

    cut_off = tmp_path / "cut-off.jsonl"
    cut_off.write_text("".join(saved.read_text().splitlines(keepends=True)[:-1]))
    verdict = cli("trace", "check", cut_off, status=1).stdout
    assert verdict.startswith("UNKNOWN")
    assert "cut off" in verdict


def test_a_scenario_whose_assert_fails_is_reported_with_its_line(cli, tmp_path):
    (tmp_path / "mine.py").write_text(FAILING_SCENARIO)
    done = cli("run", "mine.py", "--sim", status=1)
    assert "FAIL the scenario raised AssertionError: nobody has switched" in done.stdout
    assert "mine.py:2: assert await device.activity.current_user() == 10" in done.stdout
    assert "Traceback" not in done.stdout + done.stderr
