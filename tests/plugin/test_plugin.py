"""The plugin as a user meets it: from another directory, with no `conftest.py`."""

import re
import shlex
import subprocess
import sys
from urllib.request import urlopen
from xml.etree import ElementTree

import systemserver

PASSING = """
import pytest

@pytest.mark.anyio
async def test_three_lines(device):
    assert await device.activity.current_user() == 0

@pytest.mark.anyio
async def test_processes(device):
    import os
    for process in await device.processes():
        assert process.pid != os.getpid()
        os.kill(process.pid, 0)

@pytest.mark.anyio
@pytest.mark.systemserver(config={"max_users": 2}, seeds=3)
async def test_marker(sim_device, request):
    assert request.node.name == f"test_marker[seed{sim_device.seed}]"
    await sim_device.users.create("Alice")
    with pytest.raises(Exception, match="[Mm]aximum"):
        await sim_device.users.create("Bob")

@pytest.mark.anyio
@pytest.mark.systemserver(faults="fail method=CreateUser")
async def test_one_fault(sim_device):
    assert [fault.rule for fault in await sim_device.faults.list()] == ["fail method=CreateUser"]

def test_blocking(blocking_device):
    heard = []
    with blocking_device.activity.receive(["android.intent.action.USER_ADDED"], heard.append):
        alice = blocking_device.users.create("Alice")
        blocking_device.wait_until_idle()
    assert [broadcast.user_id for broadcast in heard] == [alice.id]
"""

FAILING = """
import anyio
import pytest
import systemserver

pytestmark = pytest.mark.systemserver(seeds=3)

class Nobody(systemserver.Rule):
    name = "nobody-is-created"
    sentence = "No user is ever created."

    def on_user_created(self, event):
        if event["user"]:
            self.fail("one was", event)

@pytest.mark.anyio
async def test_assert(sim_device):
    await sim_device.users.create("Alice")
    assert await sim_device.activity.current_user() == 10

@pytest.mark.anyio
async def test_invariant(sim_device, monkeypatch):
    from systemserver_binder.trace import Tracer

    emit = Tracer.emit

    def emit_an_old_serial(self, kind, /, **fields):
        return emit(self, kind, **fields | ({"serial": 10} if kind == "user_listed" else {}))

    monkeypatch.setattr(Tracer, "emit", emit_an_old_serial)
    await sim_device.users.create("Alice")
    await sim_device.users.create("Bob")

@pytest.mark.anyio
async def test_stuck(sim_device):
    alice = await sim_device.users.create("Alice")
    await sim_device.faults.add("hold to=window method=SetCurrentUser")
    await sim_device.activity.switch_user(alice.id)

@pytest.mark.anyio
async def test_two_hosts(device, sim_device):
    pass

@pytest.mark.systemserver(rules=[Nobody])
def test_blocking(blocking_device):
    blocking_device.users.create("Alice")
"""


def run(pytester, source, *options):
    """The result, and each test's part of the report, by its name."""
    pytester.makepyfile(test_mine=source)
    result = pytester.runpytest_subprocess("--junitxml=report.xml", *options, timeout=100)
    names = [
        case.get("name")
        for case in ElementTree.parse(pytester.path / "report.xml").iter("testcase")
    ]
    parts = re.split(r"^_+ (.+) _+$", result.stdout.str(), flags=re.MULTILINE)
    return result, dict.fromkeys(names, "") | dict(zip(parts[1::2], parts[2::2], strict=True))


def saved_trace(report):
    (path,) = shlex.split(re.search("systemserver trace show (.*)", report)[1])
    return systemserver.Trace.load(path)


def test_every_fixture_works_without_a_conftest_and_under_xdist(pytester):
    result, reports = run(pytester, PASSING, "-n", "2")
    result.assert_outcomes(passed=7)
    assert {f"test_marker[seed{seed}]" for seed in range(3)} <= set(reports)


def test_a_failure_says_what_happened_and_how_to_see_it_again(pytester):
    result, reports = run(pytester, FAILING, "--systemserver-seed", "41")
    result.assert_outcomes(failed=4, errors=1)

    report = reports["test_assert[seed41]"]
    assert "assert 0 == 10" in report
    assert "Seed 41. Again: pytest test_mine.py::test_assert --systemserver-seed 41" in report
    assert "GetCurrentUser" in report.partition("The last events:")[2]
    assert saved_trace(report).events("user_created", user=10)

    report = reports["test_invariant[seed41]"]
    assert "FAIL serials-never-reused" in report
    assert saved_trace(report).verdict().status == "failed"
    with urlopen(re.search("As a diagram: (file:.*)", report)[1]) as page:
        assert saved_trace(report).verdict().violations[0].rule in page.read().decode()

    report = reports["test_stuck[seed41]"]
    assert "the run is stuck" in report
    assert "client: the switch to user 10" in report
    assert re.search("activity: .*SetCurrentUser", report)
    assert "holds a call to window" in report

    assert "each_device" in reports["ERROR at setup of test_two_hosts[seed41]"]

    report = reports["test_blocking"]
    assert "FAIL nobody-is-created: one was" in report
    assert saved_trace(report).events("user_created", user=10)


def test_importing_the_plugin_imports_nothing_heavy():
    code = "import sys, systemserver.pytest_plugin; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    modules = done.stdout.split()
    assert "systemserver.pytest_plugin" in modules
    assert [m for m in modules if m.startswith(("grpc", "google.protobuf", "systemserver_"))] == []


def test_a_plain_test_that_asks_for_an_async_device_is_told_what_to_use(pytester):
    pytester.makepyfile(
        "import pytest\n@pytest.mark.anyio\ndef test_it(sim_device): sim_device.users.list()"
    )
    result = pytester.runpytest_subprocess(timeout=100)
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["*make it an `async def`, or use blocking_device"])


def test_a_project_may_wrap_the_blocking_fixture_as_its_own_device(pytester):
    pytester.makepyfile(
        "import pytest\n"
        "@pytest.fixture\n"
        "def device(blocking_device): return blocking_device\n"
        "def test_it(device): assert device.activity.current_user() == 0"
    )
    pytester.runpytest_subprocess(timeout=100).assert_outcomes(passed=1)
