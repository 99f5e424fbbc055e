import pytest

import systemserver
from support import (
    RUNNING_UNLOCKED,
    action,
    assert_in_order,
    broadcasts_sent,
    create_users,
    holding,
    patient,
    refused,
    settled_trace,
    user_ids,
)
from systemserver import IllegalArgumentError, IllegalStateError, SecurityError, UserType

pytestmark = pytest.mark.anyio

DISABLED, EPHEMERAL, EPHEMERAL_ON_CREATE = 0x40, 0x100, 0x2000
RESET_CALLS = ["MarkGuestForDeletion", "CreateUser", "SwitchUser", "RemoveUserWhenPossible"]

ephemeral_guests = pytest.mark.systemserver(config={"guest_ephemeral": True})
auto_created = pytest.mark.systemserver(config={"guest_auto_created": True})
both_kinds_of_guest = pytest.mark.parametrize(
    "kind", ["lasting", pytest.param("ephemeral", marks=ephemeral_guests)]
)


async def everyone(device):
    await device.wait_until_idle()
    return await user_ids(device, include_partial=True, include_dying=True)


async def test_an_ephemeral_user_is_removed_on_leaving(device):
    ada = await device.users.create("Ada", flags=EPHEMERAL)
    assert ada.flags == 0x2500
    await device.activity.switch_user(10)
    await device.activity.switch_user(0)

    assert await everyone(device) == [0]
    sent = broadcasts_sent(await device.trace(), 10)
    assert_in_order(sent, "USER_SWITCHED", "USER_STOPPING", "USER_STOPPED", "USER_REMOVED")


async def test_an_ephemeral_user_is_removed_when_it_stops(sim_device):
    await sim_device.users.create("Ada", flags=EPHEMERAL)
    await sim_device.activity.start_user(10)
    assert await everyone(sim_device) == [0, 10]
    await sim_device.activity.stop_user(10)
    assert await everyone(sim_device) == [0]


@pytest.mark.parametrize("restart", ["reboot", "cut_power"])
async def test_ephemeral_users_are_removed_at_boot_without_a_broadcast(sim_device, restart):
    await sim_device.users.create("In front", flags=EPHEMERAL)
    await sim_device.users.create("Never started", flags=EPHEMERAL)
    await sim_device.users.create("Lasting")
    await sim_device.activity.switch_user(10)
    await getattr(sim_device, restart)()

    assert await everyone(sim_device) == [0, 12]
    assert not (await sim_device.trace()).events("broadcast_sent", action=action("USER_REMOVED"))


@pytest.mark.parametrize("victim", ["storage", "user", "activity"])
async def test_an_ephemeral_user_and_its_keys_survive_a_kill(sim_device, victim):
    await sim_device.users.create("Ada", flags=EPHEMERAL)
    await sim_device.activity.switch_user(10)
    await sim_device.wait_until_idle()
    for area in ("ce", "de"):
        await sim_device.storage.write(10, "note", area.encode(), area=area)
    await sim_device.kill(victim)

    assert await everyone(sim_device) == [0, 10]
    assert await sim_device.activity.user_state(10) == RUNNING_UNLOCKED
    for area in ("ce", "de"):
        assert await sim_device.storage.read(10, "note", area=area) == area.encode()


@patient
@ephemeral_guests
async def test_an_ephemeral_guest_on_its_way_out_is_disabled_and_marked(sim_device):
    assert (await sim_device.users.create_guest()).flags == 0x2504
    await sim_device.activity.switch_user(10)
    async with holding(sim_device, action("USER_STOPPING")) as gate:
        await sim_device.activity.switch_user(0)
        await gate.reached()
        guest = await sim_device.users.get(10)
        assert guest.flags & DISABLED
        assert guest.guest_to_remove
        with pytest.raises(IllegalArgumentError):
            await sim_device.activity.switch_user(10)
        gate.open()
    assert await everyone(sim_device) == [0]


async def test_a_lasting_guest_is_stopped_and_keeps_its_files(sim_device):
    assert (await sim_device.users.create_guest()).flags == 0x404
    await sim_device.activity.switch_user(10)
    await sim_device.storage.write(10, "note", b"hello")
    await sim_device.activity.switch_user(0)
    await sim_device.wait_until_idle()
    assert await sim_device.activity.user_state(10) is None

    await sim_device.reboot()
    await sim_device.screen.enter_guest()
    await sim_device.wait_until_idle()
    assert await sim_device.storage.read(10, "note") == b"hello"


async def test_remove_when_possible_removes_a_background_user_at_once(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.activity.start_user(10)
    assert await sim_device.users.remove_when_possible(10) == 0
    assert await user_ids(sim_device, include_partial=True) == [0]


@pytest.mark.parametrize("way_out", ["switch", "reboot"])
async def test_remove_when_possible_defers_for_the_current_user(sim_device, way_out):
    await sim_device.users.create("Ada")
    await sim_device.activity.switch_user(10)
    assert await sim_device.users.remove_when_possible(10) == 1
    assert await everyone(sim_device) == [0, 10]
    assert (await sim_device.users.get(10)).flags == 0x510

    await (sim_device.reboot() if way_out == "reboot" else sim_device.activity.switch_user(0))
    assert await everyone(sim_device) == [0]


async def test_remove_when_possible_defers_for_the_target_of_a_switch(sim_device):
    await sim_device.users.create("Ada")
    async with sim_device.faults.hold(to="window", method="StartFreezingScreen") as held:
        await sim_device.activity.switch_user(10, wait=False)
        await held.reached()
        assert await sim_device.users.remove_when_possible(10) == 1
    assert await everyone(sim_device) == [0, 10]
    assert await sim_device.activity.current_user() == 10


async def test_remove_when_possible_reports_a_removal_under_way(sim_device):
    await sim_device.users.create("Ada")
    async with sim_device.faults.hold(to="storage", method="DestroyUserStorageKeys") as held:
        await sim_device.users.remove(10, wait=False)
        await held.reached()
        assert await sim_device.users.remove_when_possible(10, wait=False) == 2
    assert await everyone(sim_device) == [0]


@pytest.mark.systemserver(profile="headless")
@pytest.mark.parametrize(("user_id", "result"), [(99, -3), (0, -4), (10, -5)])
async def test_remove_when_possible_returns_its_refusals(sim_device, user_id, result):
    before = await sim_device.users.list()
    assert await sim_device.users.remove_when_possible(user_id) == result
    assert await sim_device.users.list() == before


async def test_remove_when_possible_obeys_no_remove_user_unless_told_not_to(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.restrictions.set(0, "no_remove_user")
    assert await sim_device.users.remove_when_possible(10) == -2
    assert await everyone(sim_device) == [0, 10]
    assert await sim_device.users.remove_when_possible(10, even_when_disallowed=True) == 0
    assert await everyone(sim_device) == [0]


async def test_a_user_made_ephemeral_later_can_be_made_lasting_again(sim_device):
    for user_id in await create_users(sim_device, 2):
        await sim_device.users.set_ephemeral(user_id, True)
        assert (await sim_device.users.get(user_id)).flags == 0x500
        await sim_device.storage.write(user_id, "note", b"hello")
    await sim_device.users.set_ephemeral(11, False)
    await sim_device.reboot()

    assert await everyone(sim_device) == [0, 11]
    await sim_device.activity.start_user(11)
    assert await sim_device.storage.read(11, "note") == b"hello"


async def test_a_user_created_ephemeral_stays_so(sim_device):
    await sim_device.users.create("Ada", flags=EPHEMERAL)
    with pytest.raises(IllegalStateError):
        await sim_device.users.set_ephemeral(10, False)
    assert (await sim_device.users.get(10)).flags == 0x2500


@pytest.mark.systemserver(profile="headless")
@pytest.mark.parametrize("user_id", [0, 10])
async def test_an_unremovable_user_cannot_be_made_ephemeral(sim_device, user_id):
    with pytest.raises(IllegalArgumentError):
        await sim_device.users.set_ephemeral(user_id, True)
    assert not (await sim_device.users.get(user_id)).flags & EPHEMERAL


async def test_a_marked_guest_makes_room_for_another_and_goes_at_boot(sim_device):
    await sim_device.users.create_guest()
    with refused(6):
        await sim_device.users.create_guest()
    await sim_device.users.mark_guest_for_deletion(10)
    marked = await sim_device.users.get(10)
    assert (marked.flags, marked.guest_to_remove) == (0x444, True)

    await sim_device.users.create_guest()
    assert await everyone(sim_device) == [0, 10, 11]
    await sim_device.cut_power()
    assert await everyone(sim_device) == [0, 11]


async def test_only_a_guest_can_be_marked_and_only_by_who_may_remove_it(sim_device):
    users = [await sim_device.users.create("Ada"), await sim_device.users.create_guest()]
    with pytest.raises(IllegalArgumentError):
        await sim_device.users.mark_guest_for_deletion(10)
    await sim_device.restrictions.set(0, "no_remove_user")
    with pytest.raises(SecurityError):
        await sim_device.users.mark_guest_for_deletion(11)
    assert (await sim_device.users.list())[1:] == users


async def test_a_reset_marks_creates_switches_and_removes_in_that_order(device):
    await device.screen.enter_guest()
    await device.storage.write(10, "note", b"hello")
    await device.screen.reset_guest()

    assert await everyone(device) == [0, 11]
    assert await device.activity.current_user() == 11
    with pytest.raises(IllegalArgumentError):
        await device.storage.read(11, "note")
    calls = [call["method"] for call in (await device.trace()).events("call", process="systemui")]
    entry = ["CreateUser", "SwitchUser"]
    assert [method for method in calls if method in RESET_CALLS] == entry + RESET_CALLS


@both_kinds_of_guest
@pytest.mark.parametrize("when", ["before", "after"])
@pytest.mark.parametrize("method", RESET_CALLS)
async def test_a_reset_is_finished_after_a_kill_of_systemui(sim_device, kind, method, when):
    await sim_device.screen.enter_guest()
    await sim_device.faults.add(f"kill systemui from=systemui method={method} when={when}")
    with pytest.raises(systemserver.DeadObjectError):
        await sim_device.screen.reset_guest()

    assert await everyone(sim_device) == [0, 11]
    assert await sim_device.activity.current_user() == 11
    assert not (await sim_device.users.get(11)).flags & DISABLED


@both_kinds_of_guest
async def test_a_reset_that_cannot_create_goes_to_the_main_user_and_locks(sim_device, kind):
    await sim_device.users.create("Ada", flags=systemserver.UserFlag.ADMIN)
    await sim_device.activity.switch_user(10)
    await sim_device.screen.enter_guest()
    await sim_device.restrictions.set(0, "no_add_user")
    await sim_device.screen.reset_guest()

    assert await everyone(sim_device) == [0, 10]
    window = await sim_device.screen.window()
    assert (window.current_user, window.keyguard_showing) == (0, True)


@pytest.mark.parametrize(
    ("options", "current", "left"),
    [({}, 10, [0, 10, 11]), ({"to": 0}, 0, [0, 10, 11]), ({"remove": True}, 10, [0, 10])],
    ids=["to the last user", "to a chosen user", "with removal"],
)
async def test_exiting_a_lasting_guest(sim_device, options, current, left):
    await sim_device.users.create("Ada", flags=systemserver.UserFlag.ADMIN)
    await sim_device.activity.switch_user(10)
    await sim_device.screen.enter_guest()
    await sim_device.screen.exit_guest(**options)
    assert await everyone(sim_device) == left
    assert await sim_device.activity.current_user() == current


async def test_exiting_after_a_reset_still_leads_to_the_last_user_who_is_no_guest(sim_device):
    await sim_device.users.create("Ada", flags=systemserver.UserFlag.ADMIN)
    await sim_device.activity.switch_user(10)
    await sim_device.screen.enter_guest()
    await sim_device.screen.reset_guest()
    await sim_device.screen.exit_guest()
    assert await sim_device.activity.current_user() == 10


@ephemeral_guests
async def test_exiting_leads_to_the_main_user_if_the_last_one_is_gone(sim_device):
    await create_users(sim_device, 2)
    await sim_device.users.set_admin(11, True)
    await sim_device.activity.switch_user(11)
    await sim_device.screen.enter_guest()
    await sim_device.users.remove(11)
    await sim_device.screen.exit_guest()
    assert await everyone(sim_device) == [0, 10]
    assert await sim_device.activity.current_user() == 0


@pytest.mark.parametrize("method", ["reset_guest", "exit_guest"])
async def test_only_a_guest_in_front_can_be_reset_or_exited(sim_device, method):
    guest = await sim_device.users.create_guest()
    with pytest.raises(IllegalStateError):
        await getattr(sim_device.screen, method)()
    assert await sim_device.users.get(10) == guest


@auto_created
@both_kinds_of_guest
async def test_a_missing_guest_is_created_after_the_boot_and_after_a_switch(sim_device, kind):
    assert await user_ids(sim_device, type=UserType.GUEST) == [10]
    await sim_device.screen.enter_guest()
    await sim_device.screen.exit_guest(remove=True)
    assert await everyone(sim_device) == [0, 11]
    assert await user_ids(sim_device, type=UserType.GUEST) == [11]


@auto_created
@ephemeral_guests
@pytest.mark.systemserver(seeds=3)
async def test_a_reset_leaves_one_auto_created_guest(sim_device):
    await sim_device.screen.enter_guest()
    await sim_device.screen.reset_guest()
    assert await everyone(sim_device) == [0, 11]
    assert await sim_device.activity.current_user() == 11


@auto_created
@ephemeral_guests
async def test_a_boot_spares_an_auto_created_guest_until_it_has_been_used(device):
    spare = await device.users.get(10)
    await device.reboot()
    assert await device.users.list(type=UserType.GUEST) == [spare]

    await device.screen.enter_guest()
    trace = await settled_trace(device)
    assert "BOOT_COMPLETED" in broadcasts_sent(trace, 10)
    await device.storage.write(10, "note", b"hello")
    assert await device.storage.read(10, "note") == b"hello"

    await device.reboot()
    [fresh] = await device.users.list(type=UserType.GUEST)
    assert fresh.serial > spare.serial
