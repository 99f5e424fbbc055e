"""One service is cut off in the middle of a switch."""

import subprocess
from contextlib import ExitStack

import pytest

from cluster.networks import Loopback, Namespaces
from cluster.rig import CORE, OPTIONAL, PATIENCE_S, Rig, wait_until

pytestmark = pytest.mark.slow


@pytest.fixture(params=["namespaces", "loopback"])
def rig(request, tmp_path):
    with ExitStack() as stack:
        if request.param == "namespaces":
            rig = Rig(tmp_path, Namespaces(stack, [*CORE, *OPTIONAL, "client"]), CORE + OPTIONAL)
        else:
            rig = Rig(tmp_path, Loopback(), CORE)
        yield stack.enter_context(rig.running())


def test_the_device_settles_once_the_cut_has_healed(rig):
    rig.cli("shell", "pm create-user Ada; pm create-user Bo; am switch-user -w 10")
    rig.cli("fault", "add", "hold to=window method=SetCurrentUser nth=1")
    window = rig.units["window"]
    with subprocess.Popen(rig.client_command("shell", "am switch-user -w 11")) as switch:
        try:
            wait_until(lambda: rig.supervisor_events("fault"))
            with rig.network.cutting_off("window", window.process.pid):
                (death,) = wait_until(lambda: rig.supervisor_events("death"))
                assert (death["name"], death["reason"]) == ("window", "its lease lapsed")
                assert switch.poll() is None
            assert switch.wait(PATIENCE_S) == 0
        finally:
            switch.kill()

    rig.cli("wait")
    assert rig.cli("shell", "am get-current-user; am switch-user -w 0") == "11\n"
    assert window.statuses == [75]
    assert "PASS" in rig.cli("trace", "check").upper()
    assert [event["name"] for event in rig.supervisor_events("death")] == ["window"]
    # The call that it was holding never ran there, and its successor's did.
    traces = rig.directory_of("supervisor") / "trace"
    ran = '"method":"SetCurrentUser","oneway"'
    assert (traces / "window.1.0.jsonl").read_text().count(ran) == 1
    assert (traces / "window.2.0.jsonl").read_text().count(ran) >= 2
    holders = [n for n in rig.names if (rig.directory_of(n) / "data/system/users/10.xml").exists()]
    assert holders == ["user"]
