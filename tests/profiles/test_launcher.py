"""What a launcher, and an app with a copy in another profile, may see and start."""

import pytest

from profiles.manifests import LAUNCHABLE, activity, install
from systemserver import LAUNCHER_UID, SecurityError, UserType

pytestmark = pytest.mark.anyio

MAIL = "com.mail/.Main"
ACTIVITIES = (activity(LAUNCHABLE), activity(name=".Compose"))


async def furnish(device):
    """Returns the app id of Mail, which users 0, 10 (work), 11 (clone) and 12 (private) have."""
    for kind in (UserType.MANAGED, UserType.CLONE, UserType.PRIVATE):
        await device.users.create_profile("Profile", type=kind)
    return await install(device, "com.mail", *ACTIVITIES, users=[0, 10, 11, 12])


async def icons(device):
    return {each.badged_label: each for each in await device.launcher.activities("com.mail")}


async def profile_ids(device, **options):
    return [each.user_id for each in await device.launcher.profiles(**options)]


async def test_icons_have_their_profiles_badges(sim_device):
    await furnish(sim_device)
    launcher = sim_device.as_uid(LAUNCHER_UID)
    found = await icons(launcher)
    assert list(found) == ["Mail", "Work Mail", "Clone Mail", "Private Mail"]
    assert {(each.component, each.label) for each in found.values()} == {(MAIL, "Mail")}
    assert (found["Mail"].badge_icon, found["Mail"].badge_color) == ("", "")
    assert found["Work Mail"].badge_icon == "@android:drawable/ic_corp_icon_badge"
    assert found["Work Mail"].badge_color == "@android:color/profile_badge_1"
    profiles = await launcher.launcher.profiles()
    assert [each.separate for each in profiles] == [False, True, False, True]
    assert [each.user_id for each in profiles if each.restricted_on_home_screen] == [12]


async def test_quiet_mode_pauses_work_apps_and_hides_private_ones(sim_device):
    await furnish(sim_device)
    launcher = sim_device.as_uid(LAUNCHER_UID)
    for user in (10, 12):
        await sim_device.users.set_quiet_mode(user, True)
    paused = {label: each.paused for label, each in (await icons(launcher)).items()}
    assert paused == {"Mail": False, "Work Mail": True, "Clone Mail": False}
    assert [each.user_id for each in await launcher.launcher.profiles() if each.quiet] == [10, 12]
    await sim_device.users.set_quiet_mode(12, False)
    assert "Private Mail" in await icons(launcher)


async def test_a_suspended_app_keeps_its_icon_and_a_hidden_or_disabled_one_loses_it(sim_device):
    await furnish(sim_device)
    await sim_device.packages.set_suspended("com.mail", True, user=10)
    await sim_device.packages.set_hidden("com.mail", True, user=11)
    await sim_device.packages.set_enabled(MAIL, False, user=12)
    suspended = {label: each.suspended for label, each in (await icons(sim_device)).items()}
    assert suspended == {"Mail": False, "Work Mail": True}


async def test_an_app_cannot_tell_private_space_from_no_user(sim_device):
    mail = await furnish(sim_device)
    alice = await sim_device.users.create("Alice")
    app = sim_device.as_uid(mail)
    assert await profile_ids(app) == [0, 10, 11]
    assert "Private Mail" not in await icons(app)
    for user in (12, alice.id, 99):
        message = f"^uid {mail} may not see the apps of user {user}$"
        with pytest.raises(SecurityError, match=message):
            await app.launcher.activities(user=user)
        with pytest.raises(SecurityError, match=message):
            await app.launcher.start(MAIL, user=user)
    assert await profile_ids(sim_device.as_uid(1_000_000 + mail)) == [10]
    assert await profile_ids(sim_device, user=alice.id) == [alice.id]


async def test_target_profiles_have_the_app_and_are_not_hidden(sim_device):
    mail = await furnish(sim_device)
    alone = await install(sim_device, "com.alone", *ACTIVITIES)
    assert await sim_device.as_uid(mail).cross_profile.target_profiles() == [10, 11]
    assert await sim_device.as_uid(1_000_000 + mail).cross_profile.target_profiles() == [0, 11]
    assert await sim_device.as_uid(alone).cross_profile.target_profiles() == []
    with pytest.raises(SecurityError, match="not that of an installed app"):
        await sim_device.as_uid(19_999).cross_profile.target_profiles()


async def test_interacting_takes_a_permission_and_a_target(sim_device):
    uses = ["android.permission.INTERACT_ACROSS_PROFILES"]
    uid = await install(sim_device, "com.trusted", *ACTIVITIES, uses=uses, system=True)
    trusted = sim_device.as_uid(uid)
    assert not await trusted.cross_profile.can_interact()
    mail = await furnish(sim_device)
    await sim_device.packages.install_existing("com.trusted", user=10)
    assert await trusted.cross_profile.can_interact()
    assert not await sim_device.as_uid(mail).cross_profile.can_interact()


async def test_only_main_activities_start_and_across_profiles_only_ones_own(sim_device):
    app = sim_device.as_uid(await furnish(sim_device))
    guarded = activity(LAUNCHABLE, permission="android.permission.DUMP")
    await install(sim_device, "com.other", guarded, users=[0, 10])
    for start, component, user, message in [
        (app.launcher.start, "com.mail/.Compose", 10, "MAIN and LAUNCHER"),
        (app.launcher.start, "com.other/.Main", 10, "requires android.permission.DUMP"),
        (app.cross_profile.start_main_activity, "com.mail/.Compose", 10, "MAIN and LAUNCHER"),
        (app.cross_profile.start_main_activity, "com.other/.Main", 10, "does not own"),
        (app.cross_profile.start_main_activity, MAIL, 12, "unrelated user 12"),
        (app.cross_profile.start_main_activity, MAIL, 0, "unrelated user 0"),
    ]:
        with pytest.raises(SecurityError, match=message):
            await start(component, user=user)


def test_the_launcher_serves_code_that_is_not_async(blocking_device):
    assert [each.user_id for each in blocking_device.launcher.profiles()] == [0]
