"""Each user's notifications, and what the shade shows of them."""

from pathlib import Path

import pytest

from apps.kit import APP, manifest
from systemserver import IllegalArgumentError, IllegalStateError, SecurityError, UserType

pytestmark = pytest.mark.anyio

POST = "android.permission.POST_NOTIFICATIONS"


async def shade(device):
    await device.wait_until_idle()
    return {(row.notification.title, row.badge) for row in (await device.screen.systemui()).shade}


async def titles(caller, user=None):
    await caller.wait_until_idle()
    return [each.title for each in await caller.notifications.list(user=user)]


async def running_profile(device, user_type=UserType.MANAGED):
    profile = await device.users.create_profile("Profile", type=user_type)
    await device.activity.start_user(profile.id)
    return profile.id


async def installed_app(device):
    await device.packages.install(manifest(uses=["POST_NOTIFICATIONS"]))
    app_id = next(each.app_id for each in await device.packages.list(user=0) if each.name == APP)
    return device.as_uid(app_id).notifications


async def test_the_shade_follows_the_current_user_and_outlives_kills(device):
    work, ada = await running_profile(device), await device.users.create("Ada")
    for title, user_id in [("own", 0), ("work", work), ("ada", ada.id)]:
        await device.notifications.post(title, user=user_id)
    for name in ("notification", "systemui"):
        await device.kill(name)
        assert await shade(device) == {("own", None), ("work", "work")}
    await device.activity.switch_user(ada.id)
    assert await shade(device) == {("ada", None)}


@pytest.mark.parametrize(
    ("user_type", "badge"), [(UserType.MANAGED, "work"), (UserType.PRIVATE, "private")]
)
async def test_nothing_shows_of_a_paused_profile(sim_device, user_type, badge):
    device, profile = sim_device, await running_profile(sim_device, user_type)
    await device.notifications.post("before", user=profile)
    await device.users.set_quiet_mode(profile, True)
    assert await titles(device, profile) == []
    await device.notifications.post("meanwhile", user=profile)
    assert await shade(device) == set()
    await device.users.set_quiet_mode(profile, False)
    assert await shade(device) == {("meanwhile", badge)}


async def test_nothing_shows_of_a_locked_profile(sim_device):
    device, work = sim_device, await running_profile(sim_device)
    await device.locks.set_pin(work, "2580")
    await device.notifications.post("old")
    await device.reboot()
    await device.notifications.post("secret", user=work)
    assert await shade(device) == set()
    await device.locks.verify(work, "2580")
    assert await shade(device) == {("secret", "work")}


async def test_a_removal_that_the_service_misses_leaves_none(sim_device):
    device, ada = sim_device, await sim_device.users.create("Ada")
    await device.notifications.post("hello", user=ada.id)
    await device.pause("notification")
    await device.users.remove(ada.id)
    await device.kill("notification")
    with pytest.raises(IllegalArgumentError, match="no user 10"):
        await device.notifications.list(user=ada.id)
    assert "hello" not in (await device.shell("dumpsys notification")).stdout


async def test_an_app_needs_the_permission_and_reaches_only_its_own(sim_device):
    device, app = sim_device, await installed_app(sim_device)
    await device.notifications.post("system's")
    with pytest.raises(SecurityError, match="POST_NOTIFICATIONS"):
        await app.post("first")
    await device.packages.grant(APP, POST)
    await app.post("first")
    await app.post("second")
    assert [(each.package, each.title) for each in await app.list()] == [(APP, "second")]
    with pytest.raises(SecurityError, match="INTERACT_ACROSS_USERS_FULL"):
        await app.post("elsewhere", user=(await device.users.create("Ada")).id)
    await app.cancel()
    assert await titles(device) == ["system's"]


async def test_they_go_with_their_app(sim_device):
    device, app = sim_device, await installed_app(sim_device)
    await device.packages.grant(APP, POST)
    await app.post("stopped")
    await device.apps.force_stop(APP, user=0)
    assert await titles(device) == []
    await app.post("uninstalled")
    await device.pause("notification")
    await device.packages.uninstall(APP)
    await device.kill("notification")
    assert await titles(device) == []


async def test_limits(sim_device):
    notifications = sim_device.notifications
    with pytest.raises(IllegalArgumentError, match="text has at most 1024 bytes"):
        await notifications.post("long", "é" * 513)
    for number in range(50):
        await notifications.post("one of many", id=number)
    with pytest.raises(IllegalStateError, match="50 notifications"):
        await notifications.post("too many", id=50)
    await notifications.post("an update", id=7)
    assert (await titles(sim_device))[:2] == ["an update", "one of many"]


async def test_the_command(sim_device):
    work = await running_profile(sim_device)
    posted = await sim_device.shell(f"cmd notification post -t Hi --user {work} tag 'a b'")
    assert posted.exit_code == 0, posted.stderr
    listed = await sim_device.shell("cmd notification list")
    assert listed.stdout == "10|root|2020|tag|0\n"
    assert await shade(sim_device) == {("Hi", "work")}
    assert "10: root: Hi (work)" in (await sim_device.shell("dumpsys statusbar")).stdout
    assert "Argument expected" in (await sim_device.shell("cmd notification post tag")).stderr


@pytest.mark.systemserver(config={"apps": [Path(__file__).parent / "reminder"]})
async def test_an_apps_handler_posts_in_its_own_user(sim_device):
    device, work = sim_device, await running_profile(sim_device)
    await device.packages.grant("com.example.reminder", POST, user=work)
    answer = await device.content.call(f"content://{work}@reminder", "Stand-up", {})
    assert answer["key"].startswith("10|com.example.reminder|0|null|10")
    assert await shade(device) == {("Stand-up", "work")}
