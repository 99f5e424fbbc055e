import anyio
import pytest

import systemserver
from jobs.kit import FOR_EVER, WORK, states, story
from support import APP_UID, listening, wait_for_event

pytestmark = pytest.mark.anyio

DRIVER = 10
ON, OFF = (f"com.android.server.jobscheduler.GARAGE_MODE_{word}" for word in ("ON", "OFF"))


def in_a_car(**config):
    return pytest.mark.systemserver(profile="automotive", config=config)


async def park(device, extras=None):
    """The driver has a PIN and an idle job, and is stopped. Returns who is in front."""
    await device.locks.set_pin(DRIVER, "1234")
    await device.jobs.schedule(WORK, 1, requires_idle=True, persisted=True, extras=extras)
    ada = await device.users.create("Ada")
    await device.activity.switch_user(ada.id)
    await device.wait_until_idle()
    assert await started(device) == [0, ada.id]
    return ada.id


async def started(device):
    return sorted(await device.activity.user_states())


async def assert_undone(device, ada):
    assert await started(device) == [0, ada]
    assert "Idle: false" in await device.dump("jobscheduler")
    # Its locking was delayed, so it needs no PIN.
    await device.activity.start_user(DRIVER)
    assert await device.activity.user_state(DRIVER) is systemserver.UserState.RUNNING_UNLOCKED


@in_a_car(**{"timeouts.garage_first_check": 0.2, "timeouts.garage_check": 0.05})
async def test_it_runs_the_idle_jobs_of_users_unlocked_since_the_boot(device):
    stranger = await device.users.create("Never unlocked")
    await device.jobs.schedule(WORK, 2, requires_idle=True, user=stranger.id)
    ada = await park(device, {"takes_s": 0.3})
    async with listening(device, ON, OFF) as inbox:
        # As on Android, a check that comes before the driver is unlocked finds no work.
        async with device.faults.hold(method="CountIdleJobs"):
            await device.car.enter_garage_mode(wait=False)
            await wait_for_event(device, "call", method="BeginJob")
        assert (await device.car.wait_for_garage_mode()).outcome == "finished"
        assert await story(device) == ["start 1"]
    assert [broadcast.action for broadcast in inbox] == [ON, OFF]
    assert await states(device, DRIVER) == {}
    assert await states(device, stranger.id) == {2: "user-stopped"}
    await assert_undone(device, ada)


@in_a_car()
async def test_a_reboot_empties_the_restart_list(sim_device):
    ada = await park(sim_device)
    assert (await sim_device.car.garage_mode()).restart_user_ids == (ada, DRIVER)
    await sim_device.reboot()
    assert (await sim_device.car.enter_garage_mode()).restart_user_ids == (ada,)
    assert await story(sim_device) == []


@in_a_car()
async def test_it_ends_after_900_s_however_often_car_dies(sim_device):
    ada, began = await park(sim_device, FOR_EVER), anyio.current_time()
    await sim_device.car.enter_garage_mode(wait=False)
    await anyio.sleep(500)
    await sim_device.kill("car")
    await anyio.sleep_until(began + 899)
    assert await states(sim_device, DRIVER) == {1: "active"}
    assert (await sim_device.car.wait_for_garage_mode()).outcome == "timed-out"
    assert 900 <= anyio.current_time() - began < 902
    assert await story(sim_device) == ["start 1", "stop 1 device-busy"]
    assert await states(sim_device, DRIVER) == {1: "user-stopped"}
    await assert_undone(sim_device, ada)


@in_a_car()
async def test_a_cancellation_stops_the_jobs_and_then_the_users(sim_device):
    ada = await park(sim_device, FOR_EVER | {"stops_in_s": 5})
    await sim_device.car.enter_garage_mode(then_reboot=True, wait=False)
    await anyio.sleep(30)
    await sim_device.car.cancel_garage_mode(wait=False)
    await anyio.sleep(4)
    assert await sim_device.activity.user_state(DRIVER) is systemserver.UserState.RUNNING_UNLOCKED
    with pytest.raises(systemserver.IllegalStateError, match="still ending"):
        await sim_device.car.enter_garage_mode()
    assert (await sim_device.car.wait_for_garage_mode()).outcome == "cancelled"
    assert await story(sim_device) == ["start 1", "stop 1 device-busy"]
    await assert_undone(sim_device, ada)


@in_a_car()
async def test_a_cancellation_does_not_overtake_a_users_start(sim_device):
    ada = await park(sim_device)
    async with sim_device.faults.hold(to="activity", method="StartUserInBackground") as held:
        await sim_device.car.enter_garage_mode(wait=False)
        await held.reached()
        await sim_device.car.cancel_garage_mode(wait=False)
        await anyio.sleep(5)
    await sim_device.car.wait_for_garage_mode()
    await sim_device.wait_until_idle()
    assert await started(sim_device) == [0, ada]


@in_a_car()
@pytest.mark.parametrize("victim", ["car", "jobscheduler", "activity"])
@pytest.mark.parametrize(
    "method", ["SetGarageIdle", "StartUserInBackground", "BeginJob", "StopUser"]
)
async def test_it_finishes_across_a_kill(sim_device, victim, method):
    ada = await park(sim_device, {"takes_s": 15})
    async with sim_device.faults.hold(method=method) as held:
        await sim_device.car.enter_garage_mode(wait=False)
        await held.reached()
        await sim_device.kill(victim)
    assert (await sim_device.car.wait_for_garage_mode()).outcome == "finished"
    assert await states(sim_device, DRIVER) == {}
    await assert_undone(sim_device, ada)


@in_a_car()
@pytest.mark.parametrize("is_early", [True, False])
async def test_it_leaves_a_passenger_running(sim_device, is_early):
    ada = await park(sim_device)
    if is_early:
        await sim_device.activity.start_user(DRIVER, display=2)
    await sim_device.car.enter_garage_mode(wait=False)
    if not is_early:
        await anyio.sleep(5)
        await sim_device.activity.start_user(DRIVER, display=2)
    await sim_device.car.wait_for_garage_mode()
    assert await started(sim_device) == [0, DRIVER, ada]


@in_a_car(disabled_services=["jobscheduler"])
async def test_it_needs_no_jobscheduler_but_a_permission(sim_device):
    assert (await sim_device.car.enter_garage_mode()).outcome == "finished"
    with pytest.raises(systemserver.SecurityError, match="CAR_POWER"):
        await sim_device.as_uid(APP_UID).car.enter_garage_mode()


@in_a_car()
async def test_the_shell_command(sim_device):
    async def garage_mode(word):
        return (await sim_device.as_uid(2000).shell(f"cmd car_service garage-mode {word}")).stdout

    await park(sim_device)
    assert await garage_mode("on") == "Garage mode: true\n"
    await sim_device.wait_until_idle()
    assert "running\n  Outcome: none\n  Users started: [10]" in await garage_mode("query")
    assert await garage_mode("off") == "Garage mode: false\n"
    assert "Unknown value: up." in await garage_mode("up")
    assert "Will reboot" in await garage_mode("reboot")
    await wait_for_event(sim_device, "epoch_began", epoch=2)
    await sim_device.wait_until_idle()
    assert "off\n  Outcome: none" in await garage_mode("query")
