"""Activities that are started in another profile than the asker's."""

import pytest

from profiles.manifests import LAUNCHABLE, activity, handles, install, intent
from systemserver import LAUNCHER_UID, IllegalStateError

pytestmark = pytest.mark.anyio

MAIL = "com.mail/.Main"


async def running_work_profile(device):
    work = (await device.users.create_profile("Work")).id
    await device.activity.start_user(work)
    return work


async def delivered(device, package):
    events = await device.apps.events(package)
    return [(each.user_id, each.subject) for each in events if each.callback == "on_intent"]


async def test_am_start_crosses_from_work_only_by_a_filter(device):
    work = await running_work_profile(device)
    alarm, custom = intent("SET_ALARM"), intent("com.example.CUSTOM")
    await install(device, "com.clock", activity(handles(alarm), handles(custom)))
    stayed = await device.shell(f"am start --user {work} -a {custom.action}")
    assert stayed.stderr == (
        "Error: Activity not started, unable to resolve Intent { act=com.example.CUSTOM }\n"
    )
    crossed = await device.shell(f"am start --user {work} -a {alarm.action}")
    assert (crossed.stderr, crossed.exit_code) == ("", 0)
    assert await delivered(device, "com.clock") == [(0, alarm.action)]


async def test_the_launcher_starts_a_work_app_unless_it_is_paused(sim_device):
    work = await running_work_profile(sim_device)
    await install(sim_device, "com.mail", activity(LAUNCHABLE), users=[0, work])
    launcher = sim_device.as_uid(LAUNCHER_UID).launcher
    await launcher.start(MAIL, user=work)
    await sim_device.users.set_quiet_mode(work, True)
    with pytest.raises(IllegalStateError):
        await launcher.start(MAIL, user=work)
    assert await delivered(sim_device, "com.mail") == [(work, "android.intent.action.MAIN")]


async def test_an_app_opens_its_work_copy_and_that_its_personal_one(sim_device):
    work = await running_work_profile(sim_device)
    mail = await install(sim_device, "com.mail", activity(LAUNCHABLE), users=[0, work])
    await sim_device.as_uid(mail).cross_profile.start_main_activity(MAIL, user=work)
    await sim_device.as_uid(work * 100_000 + mail).cross_profile.start_main_activity(MAIL, user=0)
    assert [user for user, _ in await delivered(sim_device, "com.mail")] == [work, 0]
