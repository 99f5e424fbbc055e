import pytest

import systemserver
from support import RUNNING_UNLOCKED, action, holding, listening, patient

pytestmark = pytest.mark.anyio
android = pytest.mark.systemserver(config={"restart_policy": "android"})


async def restarted_by(device, victim):
    before = {process.name: process.pid for process in await device.processes()}
    await device.kill(victim)
    await device.wait_until_idle()
    return [
        process.name for process in await device.processes() if process.pid != before[process.name]
    ]


async def test_under_isolated_each_service_restarts_alone_and_nothing_changes(device):
    ada = await device.users.create("Ada")
    await device.activity.switch_user(ada.id)
    await device.wait_until_idle()
    await device.storage.write(ada.id, "diary", b"mine")
    for name in ("activity", "package", "user", "window", "storage", "systemui"):
        assert await restarted_by(device, name) == [name]
        assert await device.activity.user_state(ada.id) == RUNNING_UNLOCKED
        assert (await device.screen.systemui()).current_user == ada.id
        assert await device.storage.read(ada.id, "diary") == b"mine"


@android
async def test_under_android_a_death_restarts_what_it_would_on_a_device(device):
    ada = await device.users.create("Ada")
    await device.activity.switch_user(ada.id)
    assert await restarted_by(device, "systemui") == ["systemui"]
    assert await device.activity.current_user() == ada.id

    framework = ["activity", "package", "user", "window", "systemui"]
    assert await restarted_by(device, "window") == framework
    assert await device.activity.user_states() == {0: RUNNING_UNLOCKED}
    assert await device.storage.is_unlocked(ada.id)
    assert (await device.properties())["sys.system_server.start_count"] == "2"

    assert len(await restarted_by(device, "storage")) == 6
    assert not await device.storage.is_unlocked(ada.id)
    assert (await device.properties())["sys.system_server.start_count"] == "1"


@patient
async def test_a_crash_of_activity_repeats_a_lifecycle_broadcast_and_loses_none(device):
    ada = await device.users.create("Ada")
    await device.activity.start_user(ada.id)
    stopping = action("USER_STOPPING")
    async with (
        listening(device, stopping, priority=2) as first,
        holding(device, stopping, priority=1) as gate,
        listening(device, stopping, action("USER_STOPPED")) as last,
    ):
        await device.activity.stop_user(ada.id, wait=False)
        await gate.reached()
        await device.kill("activity")
        gate.open()
        await device.wait_until_idle()
    assert [broadcast.repeat for broadcast in first] == [False, True]
    assert last.names == ["USER_STOPPING", "USER_STOPPED"]


async def test_recovery_gives_up_on_a_receiver_that_does_not_come_back(device):
    async with device.new_client() as other, listening(other, "test.PING"):
        await device.pause("activity")
        other.disconnect()
        await device.kill("activity")
        await device.wait_until_idle()
    (timeout,) = (await device.trace()).events("timeout", timeout="reregistration")
    assert (timeout["waiting_for"], timeout["budget_s"]) == ("client-2/Inbox", 2)


@android
async def test_a_removed_user_leaves_no_property_after_a_framework_restart(device):
    ada = await device.users.create("Ada")
    await device.activity.start_user(ada.id)
    await restarted_by(device, "window")
    await device.users.remove(ada.id)
    assert "sys.user.10.ce_available" not in await device.properties()


async def test_a_crash_loop_of_storage_ends_although_each_crash_reboots(tmp_path):
    async with systemserver.boot(tmp_path, config={"restart_policy": "android"}) as device:
        key_file = tmp_path / "data/misc/vold/user_keys/0"
        key = key_file.read_bytes()
        key_file.write_text("{")
        await device.kill("storage")
        with pytest.raises(systemserver.DeviceError, match=r"storage crashed 5 times.*user_keys/0"):
            await device.wait_until_idle()
        key_file.write_bytes(key)
        await device.reboot()
        assert await device.storage.is_unlocked(0)


async def test_a_client_may_disconnect_while_a_call_to_it_is_held(device):
    async with device.new_client() as other, listening(other, "test.PING") as inbox:
        async with device.faults.hold(to="client", method="PerformReceive") as held:
            await device.activity.broadcast("test.PING", wait=False)
            await held.reached()
            other.disconnect()
        await device.wait_until_idle()
    assert inbox == []
