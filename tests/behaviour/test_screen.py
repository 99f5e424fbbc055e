import anyio
import pytest

from support import GatedObserver, patient, wait_for_event

pytestmark = pytest.mark.anyio


async def window_of(device):
    window = await device.screen.window()
    return window.current_user, window.frozen, window.switching


async def systemui_of(device):
    systemui = await device.screen.systemui()
    return systemui.current_user, systemui.dialog


@patient
async def test_the_screen_is_frozen_behind_a_dialog_during_a_switch(device):
    await device.users.create("Ada")
    assert await window_of(device) == (0, False, False)
    assert await systemui_of(device) == (0, None)

    observer = GatedObserver()
    async with device.activity.observe_switches(observer), anyio.create_task_group() as tasks:
        tasks.start_soon(device.activity.switch_user, 10)
        await observer.before.reached()
        await wait_for_event(device, "observer_replied", observer="systemui/UserTracker")
        assert await window_of(device) == (0, True, False)
        assert await systemui_of(device) == (10, "Switching to Ada…")

        observer.before.open()
        await observer.switching.reached()
        assert await window_of(device) == (10, True, True)
        assert await systemui_of(device) == (10, "Switching to Ada…")
        observer.switching.open()

    assert await window_of(device) == (10, False, False)
    await device.wait_until_idle()
    assert await systemui_of(device) == (10, None)


async def test_a_switch_to_a_user_without_a_credential_dismisses_the_keyguard(device):
    async def keyguards():
        await device.wait_until_idle()
        views = [await device.screen.window(), await device.screen.systemui()]
        return [view.keyguard_showing for view in views]

    await device.users.create("Ada")
    await device.screen.lock()
    assert await keyguards() == [True, True]
    await device.activity.switch_user(10)
    assert await keyguards() == [False, False]


async def test_the_switcher_follows_the_users_with_the_guest_last(device):
    async def rows():
        await device.wait_until_idle()
        switcher = (await device.screen.systemui()).switcher
        return [(row.user_id, row.name, row.guest) for row in switcher]

    assert await rows() == [(0, "Owner", False)]
    await device.users.create_guest()
    await device.users.create("Ada")
    assert await rows() == [(0, "Owner", False), (11, "Ada", False), (10, "Guest", True)]
    await device.users.remove(11)
    assert await rows() == [(0, "Owner", False), (10, "Guest", True)]
