"""The subcommands of `am` that start and end apps."""

import re

import pytest

from apps.kit import APP, MAIN, PING, SYNC, preinstall, receiver, running, story

pytestmark = pytest.mark.anyio


async def outcome(device, command):
    result = await device.shell(command)
    return result.stdout, result.stderr, result.exit_code


async def test_am_start_and_force_stop(sim_device):
    device = sim_device
    await preinstall(device, MAIN)
    starting = f"Starting: Intent {{ cmp={APP}/.Main }}\n"
    waited = await device.shell(f"am start -W -n {APP}/.Main")
    assert re.sub(r"Time: \d+", "Time: N", waited.stdout) == (
        f"{starting}Status: ok\nLaunchState: COLD\nActivity: {APP}/.Main\n"
        "TotalTime: N\nWaitTime: N\nComplete\n"
    )
    assert (
        "has been delivered to currently running"
        in (await device.shell(f"am start -n {APP}/.Main")).stderr
    )
    (before,) = await device.apps.running()
    assert await outcome(device, f"am start -S -n {APP}/.Main") == (
        f"Stopping: {APP}\n{starting}",
        "",
        0,
    )
    (after,) = await device.apps.running()
    assert after.pid != before.pid
    assert re.search(rf"u0_a\d+ +{after.pid} .* {APP}@0", (await device.shell("ps -A")).stdout)
    assert "oom_adj=0" in (await device.shell("dumpsys activity processes")).stdout
    assert f"Task: u0 {APP}/.Main" in (await device.shell("dumpsys window")).stdout
    assert await outcome(device, f"am force-stop {APP}; am force-stop no.such") == ("", "", 0)
    assert await running(device) == {}


async def test_am_start_says_what_it_cannot_find(sim_device):
    assert await outcome(sim_device, "am start -a no.ACTION") == (
        "Starting: Intent { act=no.ACTION }\n",
        "Error: Activity not started, unable to resolve Intent { act=no.ACTION }\n",
        1,
    )
    assert await outcome(sim_device, "am start -W -n a.b/.X") == (
        "Starting: Intent { cmp=a.b/.X }\nError type 3\n"
        "Error: Activity class {a.b/a.b.X} does not exist.\n",
        "",
        1,
    )


async def test_services_broadcasts_and_memory_pressure(sim_device):
    device, intent = sim_device, f"Intent {{ cmp={APP}/.Sync }}"
    await preinstall(device, SYNC, receiver(PING))
    assert await outcome(device, f"am start-foreground-service -n {APP}/.Sync") == (
        f"Starting service: {intent}\n",
        "",
        0,
    )
    assert (await device.apps.running())[0].oom_adj == 200
    assert (await device.shell(f"am stop-service -n {APP}/.Sync")).stderr == "Service stopped\n"
    assert (
        await device.shell(f"am startservice -n {APP}/.X")
    ).stderr == "Error: Not found; no service started.\n"
    await device.shell(f"am broadcast -a {PING} -p {APP}")
    assert (await story(device))[-1] == "Receiver on_receive PING"
    assert re.fullmatch(
        rf"Killed {APP}@0 \(pid \d+, oom_adj 900\)\n",
        (await device.shell("am memory-pressure")).stdout,
    )
