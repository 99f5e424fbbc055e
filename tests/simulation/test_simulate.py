"""Virtual time, seeds, and runs that cannot end."""

import time

import anyio
import pytest

import systemserver
from support import holding


async def switch(device):
    alice = await device.users.create("Alice")
    await device.activity.switch_user(alice.id)


def test_seeds_reach_both_sides_of_a_race_that_android_has():
    def switch_completes_first(seed):
        trace = systemserver.simulate(switch, seed=seed)
        sent = [
            event["action"].rpartition(".")[2] for event in trace.events("broadcast_sent", user=10)
        ]
        return sent.index("USER_SWITCHED") < sent.index("USER_UNLOCKED")

    assert {switch_completes_first(seed) for seed in range(20)} == {True, False}


def test_a_sixty_second_timeout_passes_on_the_virtual_clock_alone(monkeypatch):
    monkeypatch.delattr(time, "sleep")

    async def scenario(device):
        async with holding(device, "test.STUCK"):
            began = anyio.current_time()
            await device.activity.broadcast("test.STUCK", ordered=True)
            assert anyio.current_time() - began == pytest.approx(60, abs=0.5)

    (timeout,) = systemserver.simulate(scenario).events("timeout")
    assert (timeout["timeout"], timeout["budget_s"]) == ("broadcast_background", 60)


def test_a_stuck_run_says_who_waits_for_whom():
    with pytest.raises(systemserver.SimulationError, match="only periodic timers") as stuck:
        systemserver.simulate(switch, faults=["hold to=window method=SetCurrentUser"])
    assert "client: the switch to user 10, waiting for activity" in str(stuck.value)
    assert "set window user, waiting for window.SetCurrentUser" in str(stuck.value)
    assert stuck.value.trace.events("fault", action="hold")


def test_a_long_sleep_is_not_stuck_but_the_time_limit_ends_it():
    async def sleeper(device):
        await anyio.sleep(1000)

    assert systemserver.simulate(sleeper).events("audit")[0]["time"] > 1000
    with pytest.raises(systemserver.SimulationError, match="limit of 500 simulated seconds"):
        systemserver.simulate(sleeper, time_limit_s=500)


def test_a_scenarios_error_comes_out_as_itself_with_its_seed():
    async def failing(device):
        async def receiver(broadcast):
            raise KeyError("mine")

        async with device.activity.receive(["test.PING"], receiver):
            await device.activity.broadcast("test.PING")

    with pytest.raises(KeyError, match="mine") as caught:
        systemserver.simulate(failing, seed=3)
    assert caught.value.__notes__ == ["simulated with seed=3"]


def test_the_real_world_is_refused():
    async def spawning(device):
        await anyio.run_process(["true"])

    with pytest.raises(systemserver.SimulationError, match="no sockets, pipes, subprocesses"):
        systemserver.simulate(spawning)


def test_a_rule_that_never_fired_is_reported():
    with pytest.warns(UserWarning, match="`drop method=StopUser` never fired"):
        systemserver.simulate(switch, faults=["drop method=StopUser"])
