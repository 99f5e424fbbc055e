import anyio
import pytest

from support import (
    RUNNING_LOCKED,
    RUNNING_UNLOCKED,
    assert_in_order,
    create_users,
    event_log,
    refused,
    settled_trace,
    states_entered,
    story,
    user_ids,
)
from systemserver import (
    IllegalArgumentError,
    IllegalStateError,
    UnsupportedOperationError,
    UserType,
)

pytestmark = pytest.mark.anyio

IN_CALL, DISALLOWED, SYSTEM_USER_LOCKED = 1, 2, 4
PIN = "1234"


def configured(profile="phone", **config):
    return pytest.mark.systemserver(profile=profile, config=config)


headless = configured("headless")
delayed_locking = configured(delay_user_data_locking=True)
stops_after_10_minutes = configured(background_user_stop_s=600)


async def running(device):
    """Least recently used first."""
    await device.wait_until_idle()
    return list(await device.activity.user_states())


async def visit(device, *user_ids):
    for user_id in user_ids:
        await device.activity.switch_user(user_id)
        await device.wait_until_idle()


async def start_profile(device, kind=UserType.MANAGED):
    profile = await device.users.create_profile("Profile", type=kind)
    await device.activity.start_user(profile.id)
    await device.wait_until_idle()


async def open_among(device, *user_ids):
    await device.wait_until_idle()
    return [user_id for user_id in user_ids if await device.storage.is_unlocked(user_id)]


async def assert_stops_after(device, user_id, seconds):
    await anyio.sleep(seconds - 2)
    assert user_id in await running(device)
    await anyio.sleep(4)
    assert user_id not in await running(device)


@configured("headless", max_running_users=8)
async def test_a_start_moves_the_user_its_parent_and_the_current_user_to_the_tail(sim_device):
    await create_users(sim_device, 2)
    await visit(sim_device, 11)
    await sim_device.activity.start_user(12)
    assert await running(sim_device) == [0, 10, 12, 11]
    await start_profile(sim_device)
    assert await running(sim_device) == [0, 12, 13, 10, 11]
    await sim_device.activity.start_user(12)
    await sim_device.kill("activity")
    assert await running(sim_device) == [0, 13, 10, 12, 11]


async def test_a_switch_stops_the_least_recently_used_above_the_limit(device):
    await create_users(device, 3)
    await visit(device, 10, 11, 10, 12)
    assert await running(device) == [0, 10, 12]
    assert await open_among(device, 10, 11, 12) == [10, 12]


async def test_the_limit_refuses_no_start_and_is_enforced_at_the_next_switch(sim_device):
    for user_id in await create_users(sim_device, 4):
        await sim_device.activity.start_user(user_id)
    assert await running(sim_device) == [10, 11, 12, 13, 0]
    await visit(sim_device, 10)
    assert await running(sim_device) == [13, 0, 10]


@configured("headless", max_running_users=2)
async def test_the_limit_spares_user_0_the_current_user_and_its_profiles(sim_device):
    await start_profile(sim_device)
    await sim_device.users.create("Ada")
    await visit(sim_device, 12)
    assert set(await running(sim_device)) == {0, 12}
    await visit(sim_device, 10)
    assert set(await running(sim_device)) == {0, 10, 11}


@configured("tablet", max_running_users=2)
async def test_the_limit_spares_user_0s_profiles_and_an_always_visible_one(sim_device):
    await start_profile(sim_device)
    await start_profile(sim_device, UserType.COMMUNAL)
    await create_users(sim_device, 2)
    await visit(sim_device, 12, 13)
    assert set(await running(sim_device)) == {0, 10, 11, 13}


async def test_at_most_one_less_than_the_limit_of_profiles_start_with_their_parent(sim_device):
    for kind in (UserType.MANAGED, UserType.CLONE, UserType.PRIVATE):
        await start_profile(sim_device, kind)
    for user_id in (10, 11, 12):
        await sim_device.activity.stop_user(user_id)
    await sim_device.users.create("Ada")
    await visit(sim_device, 13, 0)
    assert set(await running(sim_device)) == {0, 10, 11}


@pytest.mark.parametrize(
    ("override", "stops"),
    [
        (None, False),
        (True, True),
        pytest.param(None, True, marks=configured(stop_user_on_switch=True)),
        pytest.param(False, False, marks=configured(stop_user_on_switch=True)),
        pytest.param(None, True, marks=delayed_locking),
        pytest.param(
            None, False, marks=configured(delay_user_data_locking=True, stop_user_on_switch=False)
        ),
    ],
    ids=["default", "on", "configured", "off", "delayed locking", "configured off"],
)
async def test_the_stop_on_switch_mode(sim_device, override, stops):
    await create_users(sim_device, 2)
    await sim_device.activity.set_stop_user_on_switch(override)
    await visit(sim_device, 10, 11)
    assert await running(sim_device) == ([0, 11] if stops else [0, 10, 11])


async def test_the_stop_on_switch_mode_survives_a_kill_but_not_a_reboot(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.activity.set_stop_user_on_switch(True)
    await sim_device.kill("activity")
    await visit(sim_device, 10, 0)
    assert await running(sim_device) == [0]
    await sim_device.reboot()
    await visit(sim_device, 10, 0)
    assert await running(sim_device) == [10, 0]


async def test_a_guest_stops_on_a_switch_even_with_the_mode_off(sim_device):
    await sim_device.users.create_guest()
    await sim_device.activity.set_stop_user_on_switch(False)
    await visit(sim_device, 10, 0)
    assert await running(sim_device) == [0]


@headless
@pytest.mark.parametrize(("restricted_id", "left"), [(10, {0}), (11, {0, 10})])
async def test_no_run_in_background_stops_a_user_or_profile_left_behind(
    sim_device, restricted_id, left
):
    await start_profile(sim_device)
    await sim_device.restrictions.set(restricted_id, "no_run_in_background")
    assert set(await running(sim_device)) == {0, 10, 11}
    await visit(sim_device, 0)
    assert set(await running(sim_device)) == left


async def test_no_run_in_background_stops_a_background_user_at_once_but_never_user_0(sim_device):
    await create_users(sim_device, 2)
    await visit(sim_device, 10, 11)
    for user_id in (0, 10):
        await sim_device.restrictions.set(user_id, "no_run_in_background")
    assert await running(sim_device) == [0, 11]


@delayed_locking
async def test_a_user_stopped_with_delayed_locking_starts_again_without_its_pin(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.activity.start_user(10)
    await sim_device.locks.set_pin(10, PIN)
    await sim_device.activity.stop_user(10, delay_locking=True)
    assert await open_among(sim_device, 10) == [10]
    await sim_device.activity.start_user(10)
    assert await sim_device.activity.user_state(10) == RUNNING_UNLOCKED

    await sim_device.activity.stop_user(10)
    await sim_device.activity.start_user(10)
    assert await sim_device.activity.user_state(10) == RUNNING_LOCKED


@delayed_locking
async def test_a_plain_stop_locks_a_user_that_is_stopped_but_open(sim_device):
    await sim_device.users.create("Ada")
    await visit(sim_device, 10, 0)
    await sim_device.kill("activity")
    assert (await running(sim_device), await open_among(sim_device, 10)) == ([0], [10])
    await sim_device.activity.stop_user(10)
    assert await open_among(sim_device, 10) == []


@delayed_locking
async def test_above_the_limit_the_user_stopped_longest_ago_is_locked(sim_device):
    await create_users(sim_device, 3)
    for user_id in (10, 11, 10, 12):
        await sim_device.activity.start_user(user_id)
        await sim_device.activity.stop_user(user_id, delay_locking=True)
    assert await open_among(sim_device, 10, 11, 12) == [10, 12]


@configured(delay_user_data_locking=True, stop_user_on_switch=False, max_running_users=4)
async def test_locking_is_never_delayed_for_no_run_in_background(sim_device):
    await create_users(sim_device, 2)
    await sim_device.restrictions.set(10, "no_run_in_background")
    for user_id in (10, 11):
        await sim_device.activity.start_user(user_id)
        await sim_device.activity.stop_user(user_id, delay_locking=True)
    assert await open_among(sim_device, 10, 11) == [11]


async def test_on_a_phone_only_private_space_is_left_open(sim_device):
    await start_profile(sim_device)
    await start_profile(sim_device, UserType.PRIVATE)
    await sim_device.users.create("Ada")
    await sim_device.activity.start_user(12)
    await sim_device.activity.stop_user(12, delay_locking=True)
    for user_id in (10, 11):
        await sim_device.users.set_quiet_mode(user_id, True)
    assert await running(sim_device) == [0]
    assert await open_among(sim_device, 10, 11, 12) == [11]


@stops_after_10_minutes
@pytest.mark.parametrize("is_killed", [False, True])
async def test_a_user_stops_on_schedule_after_entering_the_background(sim_device, is_killed):
    await create_users(sim_device, 2)
    await visit(sim_device, 10)
    await anyio.sleep(700)
    await visit(sim_device, 11)
    left_at = anyio.current_time()
    await anyio.sleep(300)
    if is_killed:
        await sim_device.kill("activity")
    await anyio.sleep_until(left_at + 400)
    await assert_stops_after(sim_device, 10, 200)
    assert await running(sim_device) == [0, 11]


@stops_after_10_minutes
async def test_a_return_to_the_front_resets_the_schedule(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.activity.start_user(10)
    await anyio.sleep(500)
    await visit(sim_device, 10, 0)
    await assert_stops_after(sim_device, 10, 600)


@stops_after_10_minutes
async def test_a_scheduled_stop_is_postponed_while_a_guest_is_in_front(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.users.create_guest()
    await visit(sim_device, 10, 11)
    await anyio.sleep(1300)
    assert await running(sim_device) == [0, 10, 11]
    await visit(sim_device, 0)
    await anyio.sleep(600)
    assert await running(sim_device) == [0]


@pytest.mark.parametrize(
    "reason",
    [
        pytest.param("off at -1", marks=configured("headless", main_user_is_permanent_admin=False)),
        pytest.param("main user", marks=configured("headless", background_user_stop_s=60)),
        pytest.param(
            "visible background users",
            marks=configured("automotive", background_user_stop_s=60, stop_user_on_switch=False),
        ),
    ],
)
async def test_when_no_stop_is_scheduled(sim_device, reason):
    await sim_device.users.create("Ada")
    await visit(sim_device, 11)
    await anyio.sleep(700)
    assert await running(sim_device) == [0, 10, 11]


@pytest.mark.parametrize("durations", [[100], [100, 30], [30, 100]], ids=str)
async def test_temporary_starts_end_at_the_latest_deadline(sim_device, durations):
    await sim_device.users.create("Ada")
    for seconds in durations:
        await sim_device.activity.start_user(10, for_s=seconds)
    await assert_stops_after(sim_device, 10, 100)


@pytest.mark.parametrize("durations", [[30, None], [None, 30]], ids=str)
async def test_an_ordinary_start_outlasts_a_temporary_one(sim_device, durations):
    await sim_device.users.create("Ada")
    for seconds in durations:
        await sim_device.activity.start_user(10, for_s=seconds)
    await anyio.sleep(100)
    assert await running(sim_device) == [10, 0]


async def test_a_switch_cancels_a_temporary_starts_deadline(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.activity.start_user(10, for_s=30)
    await visit(sim_device, 10, 0)
    await anyio.sleep(100)
    assert await running(sim_device) == [10, 0]


@pytest.mark.parametrize("seconds", [-1, float("nan"), float("inf")])
async def test_a_temporary_start_needs_a_real_duration(sim_device, seconds):
    await sim_device.users.create("Ada")
    with pytest.raises(IllegalArgumentError):
        await sim_device.activity.start_user(10, for_s=seconds)
    assert await running(sim_device) == [0]


@headless
async def test_logging_out_the_current_user_switches_to_user_0_and_stops_it(device):
    await start_profile(device)
    await device.activity.logout_user(10)
    assert await device.activity.user_state(10) is None
    assert await running(device) == [0]
    assert await device.activity.current_user() == 0
    assert await open_among(device, 10, 11) == []
    assert await user_ids(device) == [0, 10, 11]


async def test_logging_out_another_user_only_stops_it(sim_device):
    await create_users(sim_device, 3)
    await visit(sim_device, 10, 11)
    for user_id in (10, 12):
        await sim_device.activity.logout_user(user_id)
    assert await running(sim_device) == [0, 11]
    assert await sim_device.activity.current_user() == 11


async def test_the_target_of_a_switch_is_logged_out_when_that_ends(sim_device):
    await sim_device.users.create("Ada")
    async with sim_device.faults.hold(to="window", method="SetCurrentUser") as held:
        await sim_device.activity.switch_user(10, wait=False)
        await held.reached()
        await sim_device.activity.logout_user(10, wait=False)
    lines = story(await settled_trace(sim_device))
    assert_in_order(lines, "USER_SWITCHED 10", "am_user_state_changed: [10,4]")
    assert await running(sim_device) == [0]


async def test_a_logout_takes_the_user_out_of_the_switch_queue(sim_device):
    await create_users(sim_device, 3)
    async with sim_device.faults.hold(to="window", method="SetCurrentUser") as held:
        for user_id in (10, 11, 12, 11):
            await sim_device.activity.switch_user(user_id, wait=False)
        await held.reached()
        await sim_device.activity.logout_user(11)
    trace = await settled_trace(sim_device)
    assert event_log(trace, "uc_continue_user_switch") == [[0, 10], [10, 12]]
    assert states_entered(trace, 11) == []


async def test_a_logout_is_finished_after_a_kill(sim_device):
    await sim_device.users.create("Ada")
    await visit(sim_device, 10)
    await sim_device.faults.add("kill activity to=window method=StartFreezingScreen")
    await sim_device.activity.logout_user(10, wait=False)
    assert await running(sim_device) == [0]


async def test_user_0_cannot_log_out(sim_device):
    with refused(-3):
        await sim_device.activity.logout_user(0)


@configured("headless", can_switch_to_headless_system_user=False)
async def test_there_is_no_logout_if_user_0_is_not_switchable(sim_device):
    with pytest.raises(UnsupportedOperationError):
        await sim_device.activity.logout_user(10)
    assert await running(sim_device) == [0, 10]


async def test_each_obstacle_to_switching_has_its_bit(sim_device):
    users = sim_device.users
    await users.create("Ada")
    assert await users.switchability(0) == 0
    await sim_device.locks.set_pin(0, PIN)
    await sim_device.reboot()
    assert await users.switchability(0) == SYSTEM_USER_LOCKED
    await users.set_in_call(True)
    await sim_device.restrictions.set(0, "no_user_switch")
    assert await users.switchability(0) == IN_CALL | DISALLOWED | SYSTEM_USER_LOCKED
    assert await users.switchability(10) == IN_CALL | SYSTEM_USER_LOCKED

    await sim_device.locks.verify(0, PIN)
    await users.set_in_call(False)
    assert [await users.switchability(user_id) for user_id in (0, 10)] == [DISALLOWED, 0]


@configured(allow_user_switching_when_system_user_locked=True)
async def test_a_device_can_allow_switching_while_user_0_is_locked(sim_device):
    await sim_device.locks.set_pin(0, PIN)
    await sim_device.reboot()
    assert await sim_device.activity.user_state(0) == RUNNING_LOCKED
    assert await sim_device.users.switchability(await sim_device.activity.current_user()) == 0


async def test_the_switcher_works_only_while_users_can_be_switched(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.users.set_in_call(True)
    await sim_device.wait_until_idle()
    assert not (await sim_device.screen.systemui()).switcher[1].selectable
    with pytest.raises(IllegalStateError):
        await sim_device.screen.select_user(10)
    with pytest.raises(IllegalStateError):
        await sim_device.screen.enter_guest()

    await sim_device.users.set_in_call(False)
    await sim_device.screen.select_user(10)
    assert await sim_device.activity.current_user() == 10
