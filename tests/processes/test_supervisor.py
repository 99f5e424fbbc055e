"""Boot order, restarts, and that no process is ever left behind."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import anyio
import pytest

import systemserver
from support import wait_for_event

OWNER = """
import sys, anyio, systemserver
async def main():
    async with systemserver.boot(sys.argv[1]):
        print("booted", flush=True)
        await anyio.sleep(100)
anyio.run(main)
"""


def test_down_leaves_nothing_not_even_a_paused_service(cli):
    cli("up", "--detach")
    second = cli("up", "--detach", status=1)
    assert "already running" in second.stderr
    assert second.stderr.count("\n") == 1
    pids = cli.all_pids()
    sockets = Path(cli("ps").stdout.split("unix:")[1].split()[0]).parent
    assert sockets.stat().st_mode & 0o777 == 0o700
    cli("pause", "storage")
    cli("down")
    assert cli.survivors(pids, patience_s=1) == []
    assert not sockets.exists()


def test_ctrl_c_leaves_nothing(cli):
    with cli.start("up") as up:
        assert "Booted" in up.stderr.readline()
        pids = cli.all_pids()
        up.send_signal(signal.SIGINT)
        assert "Traceback" not in up.communicate(timeout=30)[1]
    assert cli.survivors(pids) == []
    cli("up", "--detach")


@pytest.mark.parametrize("victim", [0, -1], ids=["supervisor", "zygote"])
def test_sigkill_of_the_supervisor_or_zygote_leaves_nothing(cli, victim):
    cli("up", "--detach")
    pids = cli.all_pids()
    cli("pause", "window")
    os.kill(pids[victim], signal.SIGKILL)
    assert cli.survivors(pids, patience_s=20) == []
    assert "no device is running" in cli("ps", status=1).stderr
    cli("up", "--detach")


@pytest.mark.anyio
@pytest.mark.parametrize("by_rule", [False, True])
async def test_a_pause_does_not_return_before_a_slow_zygote_has_sent_it(cli, by_rule):
    async def pause():
        await (device.users.get(0) if by_rule else device.pause("window"))
        returned.set()

    returned = anyio.Event()
    async with systemserver.boot(cli.directory) as device:
        await device.faults.add("pause window from=client method=GetUserInfo")
        zygote = cli.all_pids()[-1]
        async with anyio.create_task_group() as tasks:
            os.kill(zygote, signal.SIGSTOP)
            try:
                tasks.start_soon(pause)
                await wait_for_event(device, "signal", name="window")
                await anyio.sleep(0.5)
                was_early = returned.is_set()
            finally:
                os.kill(zygote, signal.SIGCONT)
        await device.resume("window")
    assert not was_early


def test_sigkill_of_the_python_owner_leaves_nothing(cli):
    command = [sys.executable, "-c", OWNER, cli.directory]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as owner:
        assert owner.stdout.readline() == b"booted\n"
        pids = cli.all_pids()
        owner.kill()
    assert cli.survivors(pids, patience_s=20) == []
    cli("up", "--detach")


@pytest.mark.anyio
async def test_devices_run_side_by_side_however_long_their_paths(tmp_path):
    deep = tmp_path.joinpath(*["a directory with a long name: 100% é"] * 8)
    async with systemserver.boot(deep) as first, systemserver.boot() as second:
        await first.users.create("Ada")
        async with systemserver.connect(deep) as again:
            assert len(await again.users.list()) == 2
        assert len(await second.users.list()) == 1


@pytest.mark.anyio
async def test_services_start_and_get_phases_in_order_and_end_in_reverse(device):
    await device.reboot()
    trace = await device.trace()
    calls = trace.events("call", process="supervisor")
    first_boot = calls[: len(calls) // 2]
    order = ["activity", "package", "user", "window", "storage", "systemui"]
    assert [call["to"] for call in first_boot if call["method"] == "OnStart"] == order
    assert [call["to"] for call in first_boot if call["args"] == {"phase": 1000}] == order
    phases = [call["args"].get("phase") for call in first_boot if call["to"] == "activity"]
    assert phases == [None, 100, 200, 480, 500, 520, 550, 600, 1000, 1001]
    assert [death["name"] for death in trace.events("death")] == order[::-1]
    assert (await device.properties())["sys.boot_completed"] == "1"


@pytest.mark.anyio
async def test_sigkill_never_counts_as_a_crash(device):
    for _ in range(7):
        await device.kill("package")
    assert len(await device.packages.list(user=0)) == 6
    assert [p.restarts for p in await device.processes() if p.name == "package"] == [7]


@pytest.mark.anyio
async def test_a_crash_loop_ends_in_a_failure_that_names_the_service_and_its_error(tmp_path):
    async with systemserver.boot(tmp_path) as device:
        (tmp_path / "data/system/users/0/package-restrictions.xml").write_text("<oops")
        await device.kill("package")
        with pytest.raises(systemserver.DeviceError, match=r"package crashed 5 times.*is damaged"):
            await device.wait_until_idle()
        assert [p.state for p in await device.processes() if p.name == "package"] == ["failed"]
        with anyio.fail_after(20), pytest.raises(systemserver.DeadObjectError, match="given up"):
            await device.packages.list()


@pytest.mark.anyio
async def test_a_python_that_cannot_start_is_a_failed_boot(monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONHOME", str(tmp_path))
    with pytest.raises(systemserver.DeviceError, match="could not start a supervisor"):
        async with systemserver.boot():
            pass
