"""`onUserCompletedEvent`: what has happened to a user, told once it has been quiet for a while."""

import anyio
import pytest

from support import CORE_ONLY

pytestmark = pytest.mark.anyio

STARTING, UNLOCKED, SWITCHING = 1, 2, 4


@pytest.fixture
def systemserver_config():
    return CORE_ONLY


async def told(device, user_id):
    """For each event: its bits, and the seconds since the user's unlock."""
    await anyio.sleep(10)
    trace = await device.trace()

    def logged(tag):
        return [e for e in trace.events("event_log", tag=tag) if e["values"][0] == user_id]

    (unlock,) = logged("ssm_user_unlocked")
    return [
        (event["values"][1], round(event["time"] - unlock["time"]))
        for event in logged("ssm_user_completed_event")
    ]


async def test_a_switch_is_one_event_after_five_seconds(sim_device):
    ada = await sim_device.users.create("Ada")
    await sim_device.activity.switch_user(ada.id)
    assert await told(sim_device, ada.id) == [(STARTING | UNLOCKED | SWITCHING, 5)]
    calls = (await sim_device.trace()).events("call", method="OnUserCompletedEvent")
    hearers = [call["to"] for call in calls if call["args"]["user_id"] == ada.id]
    assert sorted(hearers) == ["package", "storage", "user", "window"]


async def test_a_background_users_unlock_is_told_after_one_second(sim_device):
    ada = await sim_device.users.create("Ada")
    await sim_device.activity.start_user(ada.id)
    assert await told(sim_device, ada.id) == [(STARTING | UNLOCKED, 1)]


async def test_a_later_event_restarts_the_wait(sim_device):
    ada = await sim_device.users.create("Ada")
    await sim_device.activity.switch_user(ada.id)
    await anyio.sleep(3)
    await sim_device.activity.switch_user(0)
    await sim_device.activity.switch_user(ada.id)
    assert await told(sim_device, ada.id) == [(STARTING | UNLOCKED | SWITCHING, 8)]


async def test_what_is_no_longer_true_is_left_out(sim_device):
    ada, bob = [await sim_device.users.create(name) for name in ("Ada", "Bob")]
    for user_id in (ada.id, bob.id, 0):
        await sim_device.activity.switch_user(user_id)
        await sim_device.wait_until_idle()
    await sim_device.activity.stop_user(bob.id)
    assert await told(sim_device, ada.id) == [(STARTING | UNLOCKED, 5)]
    assert await told(sim_device, bob.id) == []
