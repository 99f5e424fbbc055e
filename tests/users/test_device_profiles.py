import anyio
import pytest

import systemserver
from support import (
    RUNNING_LOCKED,
    RUNNING_UNLOCKED,
    assert_in_order,
    broadcasts_sent,
    create_users,
    refused,
    settled_trace,
    story,
    user_ids,
)
from systemserver import IllegalArgumentError, IllegalStateError, UserType

pytestmark = pytest.mark.anyio

FULL_SYSTEM = "android.os.usertype.full.SYSTEM"
HEADLESS_SYSTEM = "android.os.usertype.system.HEADLESS"
SECONDARY = "android.os.usertype.full.SECONDARY"
OWNER = {0: (FULL_SYSTEM, 0x4C13)}
MAIN_USER = {0: (HEADLESS_SYSTEM, 0x813), 10: (SECONDARY, 0x4412)}
DRIVER = {0: (HEADLESS_SYSTEM, 0x813), 10: (SECONDARY, 0x412)}

tablet = pytest.mark.systemserver(profile="tablet")
headless = pytest.mark.systemserver(profile="headless")
login_screen = pytest.mark.systemserver(profile="headless", config={"hsum_boot_strategy": 1})
automotive = pytest.mark.systemserver(profile="automotive")


async def population(device):
    return {user.id: (user.type, user.flags) for user in await device.users.list()}


async def running(device):
    await device.wait_until_idle()
    return set(await device.activity.user_states())


async def visit(device, *user_ids):
    for user_id in user_ids:
        await device.activity.switch_user(user_id)
        await device.wait_until_idle()


async def assert_booted_into(device, user_id):
    window, ui = await device.screen.window(), await device.screen.systemui()
    assert {await device.activity.current_user(), window.current_user, ui.current_user} == {user_id}
    assert await device.activity.user_states() == {0: RUNNING_UNLOCKED, user_id: RUNNING_UNLOCKED}
    assert (window.frozen, window.switching, ui.dialog) == (False, False, None)


async def reboot_naming(device, user_id):
    async with (
        anyio.create_task_group() as tasks,
        device.faults.hold(to="user", method="GetBootUser") as held,
    ):
        tasks.start_soon(device.reboot)
        await held.reached()
        await device.users.set_boot_user(user_id)


@pytest.mark.parametrize(
    ("users", "main_user", "first", "later"),
    [
        pytest.param(OWNER, 0, 0, 0, id="phone"),
        pytest.param(OWNER, 0, 0, 0, id="tablet", marks=tablet),
        pytest.param(MAIN_USER, 10, 10, 10, id="headless", marks=headless),
        pytest.param(MAIN_USER, 10, 10, 0, id="strategy 1", marks=login_screen),
        pytest.param(DRIVER, None, 10, 10, id="automotive", marks=automotive),
    ],
)
async def test_each_device_boots_to_its_users(sim_device, users, main_user, first, later):
    for current in (first, later):
        assert await population(sim_device) == users
        assert await sim_device.users.main_user() == main_user
        assert await sim_device.users.is_headless() == (10 in users)
        await assert_booted_into(sim_device, current)
        await sim_device.reboot()


async def test_a_phone_boots_into_user_0_whoever_was_in_front(sim_device):
    await sim_device.users.create("Ada")
    await visit(sim_device, 10)
    await sim_device.reboot()
    await assert_booted_into(sim_device, 0)


@pytest.mark.parametrize("has_one", [False, pytest.param(True, marks=tablet)])
async def test_only_a_tablet_can_have_a_communal_profile(sim_device, has_one):
    assert await sim_device.users.can_add(UserType.COMMUNAL) == has_one


@headless
async def test_a_headless_boot_switches_before_anyone_is_unlocked(sim_device):
    trace = await settled_trace(sim_device)
    lines = story(trace)
    assert_in_order(lines, "USER_STARTED 0", "USER_STARTING 0", "USER_STARTED 10")
    assert_in_order(lines, "USER_SWITCHED 10", "LOCKED_BOOT_COMPLETED 0", "USER_UNLOCKED 0")
    assert_in_order(lines, "LOCKED_BOOT_COMPLETED 0", "LOCKED_BOOT_COMPLETED 10")
    assert_in_order(lines, "uc_finish_user_unlocking: [0]", "uc_finish_user_unlocking: [10]")
    sent = broadcasts_sent(trace, 0)
    assert (sent.count("USER_STARTED"), sent.count("USER_STARTING")) == (1, 1)
    assert not {"USER_FOREGROUND", "USER_SWITCHED", "USER_INITIALIZE"} & set(sent)


@headless
async def test_a_headless_user_0_is_started_once_and_has_no_row(sim_device):
    await visit(sim_device, 0, 10, 0)
    sent = broadcasts_sent(await sim_device.trace(), 0)
    assert (sent.count("USER_STARTED"), sent.count("USER_STARTING")) == (1, 1)
    rows = (await sim_device.screen.systemui()).switcher
    assert [(row.user_id, row.name) for row in rows] == [(10, "Owner")]


@headless
async def test_strategy_0_boots_into_the_last_user_in_front_that_is_left(sim_device):
    await create_users(sim_device, 2)
    await visit(sim_device, 12, 11)
    await sim_device.cut_power()
    await assert_booted_into(sim_device, 11)

    await sim_device.users.remove_when_possible(11)
    await sim_device.reboot()
    await assert_booted_into(sim_device, 12)


@headless
async def test_a_boot_user_with_a_pin_waits_behind_the_keyguard(sim_device):
    await sim_device.locks.set_pin(10, "1234")
    await sim_device.reboot()
    assert await sim_device.activity.user_states() == {0: RUNNING_UNLOCKED, 10: RUNNING_LOCKED}
    assert (await sim_device.screen.systemui()).keyguard_showing
    await sim_device.screen.dismiss_keyguard("1234")
    await assert_booted_into(sim_device, 10)


@pytest.mark.parametrize(
    "variant",
    [
        "phone",
        pytest.param("strategy 1", marks=login_screen),
        pytest.param("automotive", marks=automotive),
    ],
)
async def test_the_boot_user_can_be_named_until_it_is_chosen(sim_device, variant):
    ada = await sim_device.users.create("Ada")
    await reboot_naming(sim_device, ada.id)
    await assert_booted_into(sim_device, ada.id)


@headless
async def test_a_named_boot_user_that_is_not_switchable_is_passed_over(sim_device):
    work = await sim_device.users.create_profile("Work")
    await reboot_naming(sim_device, work.id)
    await assert_booted_into(sim_device, 10)


@headless
async def test_naming_a_boot_user_does_not_reach_the_next_boot(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.users.set_boot_user(11)
    await sim_device.reboot()
    await assert_booted_into(sim_device, 10)


@automotive
async def test_passengers_have_their_own_displays(device):
    assert (await device.users.get(10)).name == "Driver"
    assert await device.displays.users() == {0: 10, 2: 10, 3: 10}
    await create_users(device, 2)
    await device.activity.start_user(11, display=2)
    with pytest.raises(IllegalStateError):
        await device.activity.start_user(12, display=2)
    await device.activity.start_user(12, display=3)
    await device.wait_until_idle()
    assert (await device.screen.window()).displays == {0: 10, 2: 11, 3: 12}

    await device.activity.stop_user(11)
    assert await device.displays.users() == {0: 10, 2: 10, 3: 12}


@automotive
async def test_a_car_has_four_users_no_private_space_and_no_way_to_user_0(sim_device):
    await sim_device.users.set_main(10, True)
    assert not await sim_device.users.can_add(UserType.PRIVATE)
    await create_users(sim_device, 2)
    with refused(6):
        await sim_device.users.create("Fifth")
    with pytest.raises(IllegalArgumentError):
        await sim_device.activity.switch_user(0)


@automotive
async def test_a_car_runs_three_users_and_spares_a_passenger(sim_device):
    await create_users(sim_device, 2)
    await sim_device.activity.start_user(11, display=2)
    await sim_device.activity.start_user(12)
    await sim_device.screen.enter_guest()
    assert await running(sim_device) == {0, 11, 13}


@automotive
async def test_a_car_stops_the_last_driver_and_keeps_one_unlocked(sim_device):
    await create_users(sim_device, 2)
    await visit(sim_device, 11)
    assert await running(sim_device) == {0, 11}
    assert await sim_device.storage.is_unlocked(10)
    await visit(sim_device, 12)
    assert await running(sim_device) == {0, 12}
    assert [await sim_device.storage.is_unlocked(user_id) for user_id in (10, 11)] == [False, True]


@automotive
async def test_a_cars_guest_is_ephemeral_and_runs_only_in_front(sim_device):
    assert (await sim_device.users.create_guest()).flags == 0x2504
    for display in (None, 2):
        with pytest.raises(IllegalStateError):
            await sim_device.activity.start_user(11, display=display)
    await sim_device.screen.enter_guest()
    assert await running(sim_device) == {0, 11}

    await sim_device.screen.exit_guest()
    assert await running(sim_device) == {0, 10}
    assert await user_ids(sim_device, include_partial=True) == [0, 10]


@automotive
async def test_a_car_that_a_guest_drove_boots_into_its_last_driver(sim_device):
    await sim_device.screen.enter_guest()
    await sim_device.reboot()
    assert await population(sim_device) == DRIVER
    await assert_booted_into(sim_device, 10)


async def test_one_directory_boots_as_a_phone_as_headless_and_as_a_phone_again(tmp_path):
    async with systemserver.boot(tmp_path) as device:
        await device.storage.write(0, "note", b"hello")
        await device.users.create("Ada", flags=0x2)

    async with systemserver.boot(tmp_path, profile="headless") as device:
        assert await population(device) == MAIN_USER
        await assert_booted_into(device, 10)
        (await device.trace()).check()

    async with systemserver.boot(tmp_path, profile="phone") as device:
        assert await population(device) == OWNER | {10: (SECONDARY, 0x412)}
        await assert_booted_into(device, 0)
        assert await device.storage.read(0, "note") == b"hello"
        (await device.trace()).check()
