"""Ways round a credential or a restriction, and changes that a crash must not leave half done."""

from contextlib import suppress

import anyio
import pytest

import systemserver
from support import RUNNING_LOCKED, RUNNING_UNLOCKED, action, create_users, listening, refused
from systemserver import UserFlag, UserType

pytestmark = pytest.mark.anyio

PIN = "2580"


async def test_a_separate_challenge_takes_the_parents_credential(sim_device):
    space = await sim_device.users.create_profile("Private", type=UserType.PRIVATE)
    await sim_device.locks.set_pin(0, PIN)
    with refused(systemserver.CredentialRefusal.UNIFIED):
        await sim_device.locks.set_pin(space.id, "1111")
    with refused(systemserver.CredentialRefusal.WRONG):
        await sim_device.locks.set_pin(space.id, "1111", old="0000")
    assert (await sim_device.locks.state(0)).failed_attempts == 1
    result = await sim_device.shell(f"locksettings set-pin --old {PIN} --user {space.id} 1111")
    assert (result.stdout, result.exit_code) == ("Profile uses unified challenge\n", 255)
    await sim_device.locks.set_pin(space.id, "1111", old=PIN)
    assert not (await sim_device.locks.state(space.id)).unified


@pytest.mark.systemserver(profile="automotive")
async def test_a_new_pin_locks_a_user_that_delayed_locking_left_open(sim_device):
    (ada,) = await create_users(sim_device, 1)
    await sim_device.activity.start_user(ada)
    await sim_device.activity.stop_user(ada, delay_locking=True)
    assert await sim_device.storage.is_unlocked(ada)
    await sim_device.locks.set_pin(ada, PIN)
    await sim_device.activity.start_user(ada, display=2)
    assert await sim_device.activity.user_state(ada) == RUNNING_LOCKED


async def test_checking_the_pin_of_a_stopped_user_leaves_it_locked(sim_device):
    (ada,) = await create_users(sim_device, 1)
    await sim_device.locks.set_pin(ada, PIN)
    await sim_device.locks.verify(ada, PIN)
    await sim_device.activity.start_user(ada)
    assert await sim_device.activity.user_state(ada) == RUNNING_LOCKED


@pytest.mark.systemserver(profile="headless")
async def test_a_headless_system_user_has_no_credential(sim_device):
    with pytest.raises(systemserver.IllegalArgumentError, match="headless"):
        await sim_device.locks.set_pin(0, PIN)


async def test_a_pre_created_user_takes_nothing_that_its_heir_would_inherit(sim_device):
    spare = (await sim_device.users.pre_create()).id
    for change in (
        lambda: sim_device.locks.set_pin(spare, PIN),
        lambda: sim_device.restrictions.set_for_app(spare, "a.b", {"x": 1}),
        lambda: sim_device.restrictions.set_by_policy(spare, "no_sms", owner="device"),
        lambda: sim_device.users.rename(spare, "Ada"),
    ):
        with pytest.raises(systemserver.IllegalArgumentError, match="pre-created"):
            await change()


@pytest.mark.systemserver(profile="automotive")
@pytest.mark.parametrize(
    ("user_type", "flags"),
    [
        (UserType.GUEST, UserFlag.MAIN),
        (UserType.RESTRICTED, UserFlag.ADMIN),
    ],
)
async def test_creation_gives_no_rank_that_a_change_would_refuse(sim_device, user_type, flags):
    with refused(1):
        await sim_device.users.create("A", type=user_type, flags=flags)


async def test_other_routes_meet_the_same_restrictions(sim_device):
    (ada,) = await create_users(sim_device, 1)
    await sim_device.activity.start_user(ada)
    await sim_device.restrictions.set(ada, "no_debugging_features")
    await sim_device.restrictions.set(0, "no_remove_user")
    shell = sim_device.as_uid(systemserver.SHELL_UID)
    with pytest.raises(systemserver.SecurityError):
        await shell.activity.logout_user(ada)
    with pytest.raises(systemserver.SecurityError):
        await shell.users.set_ephemeral(ada, True)
    await sim_device.screen.enter_guest()
    with pytest.raises(systemserver.SecurityError):
        await sim_device.screen.exit_guest(remove=True)


async def test_only_an_admin_adds_a_guest_from_the_switcher(sim_device):
    (ada,) = await create_users(sim_device, 1)
    await sim_device.activity.switch_user(ada)
    with pytest.raises(systemserver.IllegalStateError, match="may not add"):
        await sim_device.screen.enter_guest()


@pytest.mark.parametrize("fault", ["kill", "power-cut"])
async def test_guests_follow_their_defaults_through_a_crash(sim_device, fault):
    guest = await sim_device.users.create_guest()
    await sim_device.faults.add(f"{fault} to=user at=write path=userlist.xml when=after")
    with suppress(systemserver.DeadObjectError):
        await sim_device.restrictions.set_guest_defaults(["no_camera"])
    await sim_device.wait_until_idle()
    assert await sim_device.restrictions.guest_defaults() == {"no_camera"}
    assert await sim_device.restrictions.get(guest.id) == {"no_camera"}


async def test_an_app_hears_of_restrictions_that_were_stored_just_before_a_crash(sim_device):
    await sim_device.faults.add("kill to=user at=write path=res_a.b.xml when=after")
    async with listening(sim_device, action("APPLICATION_RESTRICTIONS_CHANGED")) as inbox:
        with suppress(systemserver.DeadObjectError):
            await sim_device.restrictions.set_for_app(0, "a.b", {"x": 1})
        await sim_device.wait_until_idle()
    assert inbox.names == ["APPLICATION_RESTRICTIONS_CHANGED"]


async def test_a_pin_that_overtakes_the_news_of_a_lost_key_leaves_nobody_without_one(sim_device):
    await sim_device.locks.set_pin(0, PIN)
    async with sim_device.faults.hold(from_="activity", method="GetStorageState") as held:
        await sim_device.kill("storage")
        await held.reached()
        await sim_device.faults.add("delay 1s from=storage method=UnlockUser")
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(sim_device.locks.verify, 0, PIN)
            await anyio.sleep(0.5)
            await held.release()
    await sim_device.wait_until_idle()
    assert await sim_device.activity.user_state(0) == RUNNING_UNLOCKED
    assert await sim_device.storage.is_unlocked(0)
