"""A service of one's own, on both hosts."""

from pathlib import Path

import anyio
import pytest

import systemserver
from support import CORE_ONLY

FILE = Path(__file__).with_name("recorder.py")
SERVICES = [
    {"implementation": f"{FILE}:Recorder", "options": {"colour": "red"}},
    {"implementation": f"{FILE}:Phases", "start_phase": 550, "user_callbacks": False},
]
pytestmark = [pytest.mark.anyio, pytest.mark.systemserver(config={"services": SERVICES}, seeds=3)]


async def heard(device):
    await device.wait_until_idle()
    return [each for each in (await device.dump("recorder")).split(", ") if "changed" not in each]


async def test_a_users_whole_life(device):
    assert await heard(device) == ["created 0", "starting 0", "unlocking 0", "unlocked 0"]
    ada = await device.users.create("Ada")
    await device.activity.start_user(ada.id)
    assert await heard(device) == ["created 10", "starting 10", "unlocking 10", "unlocked 10"]
    await device.activity.switch_user(ada.id)
    await device.activity.switch_user(0)
    await device.users.remove(ada.id)
    assert await heard(device) == [
        "switching 0 10",
        "switching 10 0",
        "stopping 10",
        "stopped 10",
        "removed 10 Ada",
    ]


async def test_after_a_restart_it_is_told_the_present_state_of_each_user(device):
    ada, bob, _ = [await device.users.create(name) for name in ("Ada", "Bob", "Cy")]
    await device.locks.set_pin(bob.id, "2580")
    await device.activity.start_user(bob.id)
    await device.activity.switch_user(ada.id)
    await device.wait_until_idle()
    for _ in range(2):
        await device.kill("recorder")
        assert await heard(device) == [
            *("starting 0", "unlocking 0", "unlocked 0"),
            *("starting 10", "unlocking 10", "unlocked 10"),
            *("starting 11", "switching 0 10"),
        ]
    await device.reboot()
    assert await heard(device) == ["starting 0", "unlocking 0", "unlocked 0"]
    assert await device.dump("recorder", "starts") == "4"


async def test_its_place_in_the_boot_its_options_and_its_names(device):
    names = [process.name for process in await device.processes()]
    assert names[-4:] == ["storage", "recorder", "phases", "systemui"]
    await device.kill("phases")
    await device.wait_until_idle()
    assert (await device.shell("dumpsys phases")).stdout == "(550, 600, 1000, 1001)"
    assert await device.dump("recorder", "options") == "{'colour': 'red'}"
    assert (await device.services())["recorder"] == "Recorder"
    assert not (await device.trace()).events("call", to="phases", method="OnUserStarting")


async def test_a_removal_that_it_slept_through_leaves_nothing_to_the_ids_next_user(sim_device):
    device = sim_device
    ada = await device.users.create("Ada")
    await device.wait_until_idle()
    await device.pause("recorder")
    await device.users.remove(ada.id)
    await device.cut_power()
    assert "removed 10 Ada" in await heard(device)
    assert (await device.users.create("Bob")).id == ada.id
    await device.audit()
    facts = (await device.trace()).events("audit")[-1]["services"]["recorder"]
    assert facts["stored_serials"] == [0, 11]


async def test_a_creation_is_heard_first_even_if_its_news_is_late(sim_device):
    await heard(sim_device)
    await sim_device.faults.add("delay 5s to=recorder method=OnUserCreated")
    ada = await sim_device.users.create("Ada")
    await sim_device.activity.start_user(ada.id)
    assert await heard(sim_device) == ["created 10", "starting 10", "unlocking 10", "unlocked 10"]


@pytest.mark.parametrize("rule", ["kill activity when=after", "fail"])
async def test_a_callback_that_is_repeated_or_lost_is_heard_once(sim_device, rule):
    await heard(sim_device)
    ada = await sim_device.users.create("Ada")
    await sim_device.faults.add(f"{rule} to=recorder method=OnUserUnlocking times=1")
    await sim_device.activity.start_user(ada.id, wait=False)
    assert await heard(sim_device) == ["created 10", "starting 10", "unlocking 10", "unlocked 10"]


async def test_a_rename_and_a_lost_key(sim_device):
    await sim_device.locks.set_pin(0, "2580")
    await heard(sim_device)
    await sim_device.users.rename(0, "Ada")
    await sim_device.wait_until_idle()
    assert await sim_device.dump("recorder") == "changed 0"
    await sim_device.kill("storage")
    assert await heard(sim_device) == ["relocked 0"]
    await sim_device.screen.dismiss_keyguard("2580")
    assert await heard(sim_device) == ["unlocking 0", "unlocked 0"]


async def test_a_full_disk_delays_the_news_and_not_the_user(sim_device):
    await heard(sim_device)
    await sim_device.faults.add("disk-full to=recorder")
    ada = await sim_device.users.create("Ada")
    with anyio.fail_after(2):
        await sim_device.activity.switch_user(ada.id)
    await sim_device.faults.clear()
    await sim_device.wait_until_idle()
    await sim_device.users.rename(ada.id, "Eve")
    await sim_device.activity.switch_user(0)
    await sim_device.users.remove(ada.id)
    assert (await heard(sim_device))[-1] == "removed 10 Ada"


async def test_a_service_that_is_switched_off_says_so(sim_device):
    assert sim_device.config.disabled_services == tuple(CORE_ONLY["disabled_services"])
    with pytest.raises(systemserver.UnsupportedOperationError, match="in disabled_services"):
        await sim_device.dump("settings")


@pytest.mark.systemserver(
    config={"services": [{"implementation": f"{FILE}:Awkward", "name": "recorder"}]}
)
class TestAwkwardHooks:
    async def test_a_refusal_or_a_slow_removal_holds_up_no_other_user(self, sim_device):
        await sim_device.users.remove((await sim_device.users.create("Refused")).id)
        ada = await sim_device.users.create("Ada")
        with anyio.fail_after(2):
            await sim_device.activity.switch_user(ada.id)
        assert {"created 11", "unlocked 11", "removed 10 "} <= set(await heard(sim_device))

    async def test_a_change_during_the_hook_for_another_is_heard(self, sim_device):
        await heard(sim_device)
        for name in ("Ada", "Eve"):
            await sim_device.users.rename(0, name)
            await anyio.sleep(0.5)
        assert await heard(sim_device) == ["named Ada", "named Eve"]

    async def test_an_interrupted_hook_comes_again_though_another_has_ended(self, sim_device):
        ada, bob = [await sim_device.users.create(name) for name in ("Ada", "Bob")]
        await sim_device.activity.start_user(ada.id)
        await sim_device.activity.stop_user(ada.id, wait=False)
        await anyio.sleep(2)
        await sim_device.activity.start_user(bob.id)
        await sim_device.kill("recorder")
        assert "stopped 10" in await heard(sim_device)
