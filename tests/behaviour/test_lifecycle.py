from contextlib import aclosing

import anyio
import pytest

import systemserver
from support import (
    FOREGROUND,
    HANDLE,
    INCLUDE_BACKGROUND,
    NO_ABORT,
    OFFLOAD,
    REGISTERED_ONLY,
    RUNNING_UNLOCKED,
    SHUTDOWN,
    STOPPING,
    USER,
    action,
    assert_in_order,
    broadcasts_sent,
    create_users,
    event_log,
    holding,
    listening,
    log_lines,
    patient,
    refused,
    settled_trace,
    short,
    states_entered,
    story,
)

pytestmark = pytest.mark.anyio

PROMPT = REGISTERED_ONLY | FOREGROUND
BOOT = NO_ABORT | INCLUDE_BACKGROUND | OFFLOAD
USERSPACE_ONLY = "android.intent.extra.SHUTDOWN_USERSPACE_ONLY"

# Each broadcast about user 10: to whom, whether it is ordered, its flags and its extras.
FORMS = {
    "USER_STARTED": (10, False, PROMPT, {HANDLE: 10}),
    "USER_STARTING": (-1, True, REGISTERED_ONLY, {HANDLE: 10}),
    "LOCKED_BOOT_COMPLETED": (10, False, BOOT, {HANDLE: 10}),
    "USER_UNLOCKED": (10, False, PROMPT, {HANDLE: 10}),
    "USER_INITIALIZE": (10, True, FOREGROUND | INCLUDE_BACKGROUND, {}),
    "BOOT_COMPLETED": (10, True, BOOT, {HANDLE: 10}),
    "USER_BACKGROUND": (10, False, PROMPT, {HANDLE: 10, USER: 10}),
    "USER_FOREGROUND": (10, False, PROMPT, {HANDLE: 10, USER: 10}),
    "USER_SWITCHED": (-1, False, PROMPT, {HANDLE: 10, USER: 10}),
    "USER_STOPPING": (-1, True, REGISTERED_ONLY, {HANDLE: 10, USERSPACE_ONLY: True}),
    "ACTION_SHUTDOWN": (10, True, 0, {}),
    "USER_STOPPED": (-1, False, PROMPT, {HANDLE: 10}),
}


async def start_a_user(device):
    await device.users.create("Ada")
    await device.activity.start_user(10)
    await device.wait_until_idle()


async def test_a_background_start_and_a_stop_go_in_androids_order(device):
    await start_a_user(device)
    assert await device.activity.user_states() == {10: RUNNING_UNLOCKED, 0: RUNNING_UNLOCKED}
    assert await device.activity.current_user() == 0
    assert (await device.users.get(10)).flags == 0x410
    await device.activity.stop_user(10)
    assert await device.activity.user_state(10) is None
    trace = await settled_trace(device)

    assert states_entered(trace, 10) == [1, 2, 3, 4, 5]
    assert broadcasts_sent(trace, 10) == [
        "USER_ADDED",
        "USER_STARTED",
        "LOCKED_BOOT_COMPLETED",
        "USER_STARTING",
        "USER_UNLOCKED",
        "USER_INITIALIZE",
        "BOOT_COMPLETED",
        "USER_STOPPING",
        "ACTION_SHUTDOWN",
        "USER_STOPPED",
    ]
    assert_in_order(
        story(trace),
        "uc_start_user_internal: [10,0,0]",
        "user.OnBeforeStartUser",
        "ssm_user_starting: [10]",
        "uc_finish_user_unlocking: [10]",
        "user.OnBeforeUnlockUser",
        "am_user_state_changed: [10,2]",
        "ssm_user_unlocking: [10]",
        "am_user_state_changed: [10,3]",
        "uc_send_user_broadcast: [10,android.intent.action.USER_UNLOCKED]",
        "uc_finish_user_unlocked_completed: [10]",
        "ssm_user_unlocked: [10]",
        "am_user_state_changed: [10,4]",
        "USER_STOPPING finished",
        "am_user_state_changed: [10,5]",
        "ssm_user_stopping: [10]",
        "ACTION_SHUTDOWN finished",
        "uc_finish_user_stopped: [10]",
        "USER_STOPPED 10",
        "ssm_user_stopped: [10]",
        "storage.LockCeStorage",
    )
    assert_in_order(
        log_lines(trace, tag="ActivityManager"),
        "User 10 state changed from BOOTING to RUNNING_LOCKED",
        "Started unlocking user 10",
        "Posting BOOT_COMPLETED user #10",
        "Finished processing BOOT_COMPLETED for u10",
    )


async def test_each_broadcast_has_androids_recipient_flags_and_extras(device):
    await device.users.create("Ada")
    async with listening(device, *map(action, FORMS)) as inbox:
        for user_id in (10, 0):
            await device.activity.switch_user(user_id)
            await device.wait_until_idle()
        await device.activity.stop_user(10)
        trace = await settled_trace(device)

    received = [broadcast for broadcast in inbox if broadcast.user_id == 10]
    assert sorted(short(broadcast.action) for broadcast in received) == sorted(FORMS)
    calls = [call["args"] for call in trace.events("call", method="PerformReceive")]
    flags = {args["intent"]["action"]: args["intent"]["flags"] for args in calls}
    sent_to = {e["action"]: e["to_user"] for e in trace.events("broadcast_sent", user=10)}
    assert {
        short(b.action): (sent_to[b.action], b.ordered, flags[b.action], b.extras) for b in received
    } == FORMS


async def test_services_hear_of_each_step_in_boot_order(device):
    await device.users.create("Ada")
    for user_id in (10, 0):
        await device.activity.switch_user(user_id)
        await device.wait_until_idle()
    await device.activity.stop_user(10)
    trace = await settled_trace(device)

    for step in ("Starting", "Switching", "Unlocking", "Unlocked", "Stopping", "Stopped"):
        calls = trace.events("call", interface="SystemService", method=f"OnUser{step}")
        called = [call["to"] for call in calls if call["args"]["user_id"] == 10]
        assert called == ["package", "user", "window", "storage"], step
    assert event_log(trace, "ssm_user_switching") == [[0, 10], [10, 0]]
    assert_in_order(
        log_lines(trace, tag="SystemServiceManager"),
        *(f"Calling on{w}User 10" for w in ("Start", "Unlocking", "Unlocked", "Stop", "Cleanup")),
    )


async def test_a_second_life_is_not_initialized_again_and_repeats_change_nothing(device):
    await start_a_user(device)
    await device.activity.start_user(10)
    await device.activity.stop_user(10)
    await device.activity.stop_user(10)
    await device.activity.start_user(10)
    sent = broadcasts_sent(await settled_trace(device), 10)

    names = ("USER_INITIALIZE", "USER_STARTED", "USER_UNLOCKED", "BOOT_COMPLETED", "USER_STOPPED")
    assert [sent.count(name) for name in names] == [1, 2, 2, 2, 1]


async def test_the_system_user_and_the_current_user_cannot_be_stopped(device):
    await device.users.create("Ada")
    await device.activity.switch_user(10)
    with refused(-3):
        await device.activity.stop_user(0)
    with refused(-2):
        await device.activity.stop_user(10)
    with pytest.raises(systemserver.IllegalArgumentError):
        await device.activity.stop_user(-1)
    # As on Android, an unknown user counts as stopped.
    await device.activity.stop_user(42)
    for begin in (device.activity.start_user, device.activity.switch_user):
        with pytest.raises(systemserver.IllegalArgumentError):
            await begin(42)

    await device.wait_until_idle()
    assert await device.activity.user_states() == {0: RUNNING_UNLOCKED, 10: RUNNING_UNLOCKED}


@patient
async def test_each_caller_of_a_stop_hears_user_stopped_once_however_late_it_is(device):
    await start_a_user(device)
    await device.faults.add("delay 0.5s to=storage method=OnUserStopped")
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(device.activity.stop_user, 10)
        async with aclosing(device.follow_trace()) as events:
            async for event in events:
                if event.get("method") == "OnUserStopped":
                    break
        await device.activity.stop_user(10)
    await device.activity.stop_user(10)
    await device.activity.stop_user(42)

    calls = (await settled_trace(device)).events("call", method="UserStopped")
    assert [call["args"]["user_id"] for call in calls] == [10, 10, 10, 42]


async def test_a_start_cancels_a_stop(device):
    async def stop_in_vain():
        with pytest.raises(systemserver.OperationCancelledError):
            await device.activity.stop_user(10)

    await start_a_user(device)
    async with holding(device, action("USER_STOPPING")) as gate:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(stop_in_vain)
            await gate.reached()
            assert await device.activity.user_state(10) == STOPPING
            await device.activity.start_user(10)
        gate.open()
        trace = await settled_trace(device)

    assert states_entered(trace, 10) == [1, 2, 3, 4, 3]
    assert broadcasts_sent(trace, 10)[-3:] == ["USER_STOPPING", "USER_STARTED", "USER_STARTING"]
    assert event_log(trace, "ssm_user_stopping") == []
    assert await device.storage.is_unlocked(10)

    await device.activity.stop_user(10)
    sent = broadcasts_sent(await settled_trace(device), 10)
    assert sent[-3:] == ["USER_STOPPING", "ACTION_SHUTDOWN", "USER_STOPPED"]


@patient
async def test_a_start_during_shutdown_waits_for_the_stop(device):
    await start_a_user(device)
    async with holding(device, action("ACTION_SHUTDOWN")) as gate:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(device.activity.stop_user, 10)
            await gate.reached()
            await device.activity.start_user(10, wait=False)
            assert await device.activity.user_state(10) == SHUTDOWN
            gate.open()
        trace = await settled_trace(device)

    assert states_entered(trace, 10) == [1, 2, 3, 4, 5, 1, 2, 3]
    assert_in_order(story(trace), "USER_STOPPED 10", "storage.OnUserStopped", "USER_STARTED 10")
    assert await device.storage.is_unlocked(10)


async def test_a_switch_stops_the_least_recently_used_beyond_three(device):
    await create_users(device, 4)
    for user_id in (10, 11, 10, 12):
        await device.activity.switch_user(user_id)
        await device.wait_until_idle()
    assert list(await device.activity.user_states()) == [0, 10, 12]

    # The limit is soft, and refuses no start.
    await device.activity.start_user(11)
    await device.activity.start_user(13)
    assert set(await device.activity.user_states()) == {0, 10, 11, 12, 13}

    await device.activity.switch_user(0)
    await device.wait_until_idle()
    assert list(await device.activity.user_states()) == [13, 12, 0]


async def test_a_guest_stops_when_it_is_left_and_is_kept(device):
    guest = await device.users.create_guest()
    ada = await device.users.create("Ada")
    for user_id in (guest.id, ada.id, 0):
        await device.activity.switch_user(user_id)
        await device.wait_until_idle()

    assert set(await device.activity.user_states()) == {0, ada.id}
    assert not await device.storage.is_unlocked(guest.id)
    assert (await device.users.get(guest.id)).serial == guest.serial
