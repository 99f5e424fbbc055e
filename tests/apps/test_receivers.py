"""Manifests' receivers: who is woken, in what order, and what a hang or a death does."""

import pytest

import systemserver
from apps.kit import (
    APP,
    BOOT_COMPLETED,
    LOCKED_BOOT_COMPLETED,
    MAIN,
    PING,
    PROBE,
    manifest,
    preinstall,
    receiver,
    running,
    second_user,
    story,
    with_probe,
)
from support import (
    APP_UID,
    INCLUDE_BACKGROUND,
    REGISTERED_ONLY,
    action,
    impatient,
    log_lines,
    wait_for_event,
)
from systemserver import BroadcastResult, Intent

pytestmark = pytest.mark.anyio

ORDER = Intent("com.example.ORDER", package=PROBE)


async def test_a_manifest_alone_shows_which_lifecycle_broadcasts_each_user_gets(device):
    names = ("USER_STARTED", "USER_UNLOCKED", "USER_INITIALIZE", "ACTION_SHUTDOWN")
    aware = 'android:exported="false" android:directBootAware="true"'
    everything = receiver(
        *map(action, names), BOOT_COMPLETED, LOCKED_BOOT_COMPLETED, attributes=aware
    )
    await preinstall(device, everything, uses=["RECEIVE_BOOT_COMPLETED"])
    ada = await second_user(device)
    await device.activity.stop_user(ada)
    assert sorted(await story(device, user=ada)) == [
        "Receiver on_receive BOOT_COMPLETED",
        "Receiver on_receive LOCKED_BOOT_COMPLETED",
        "Receiver on_receive USER_INITIALIZE",
    ]
    assert await story(device, user=0) == []
    assert await running(device) == {}
    passed_over = "\n".join(log_lines(await device.trace(), tag="BroadcastQueue"))
    assert (
        f"registered receivers only: not delivering Intent {{ act={action('USER_UNLOCKED')} }}"
        in passed_over
    )


async def test_boot_completed_needs_its_permission(sim_device):
    await preinstall(sim_device, receiver(BOOT_COMPLETED))
    await second_user(sim_device)
    assert await story(sim_device) == []
    assert any(
        "does not hold RECEIVE_BOOT_COMPLETED" in line
        for line in log_lines(await sim_device.trace())
    )


@pytest.mark.parametrize(
    ("intent", "head", "is_delivered"),
    [
        (Intent(PING), "", False),
        (Intent(PING), '<uses-sdk android:targetSdkVersion="25" />', True),
        (Intent(PING, flags=INCLUDE_BACKGROUND), "", True),
        (Intent(PING, package=APP), "", True),
        (Intent(PING, package="com.example.other"), "", False),
        (Intent(PING, package=APP, flags=REGISTERED_ONLY), "", False),
        (Intent(PING, package=APP, data="tel:1"), "", False),
        (Intent("com.example.OTHER", package=APP), "", False),
        (Intent("com.example.OTHER", component=f"{APP}/.Receiver"), "", True),
    ],
)
async def test_which_broadcasts_wake_an_app(sim_device, intent, head, is_delivered):
    await preinstall(sim_device, receiver(PING), head=head)
    await sim_device.activity.broadcast(intent)
    assert len(await story(sim_device)) == len(await running(sim_device)) == is_delivered


@pytest.mark.parametrize(
    "attributes",
    [
        'android:exported="false"',
        'android:exported="true" android:permission="android.permission.DUMP"',
    ],
)
async def test_a_guarded_receiver_hears_the_system_and_no_other_app(sim_device, attributes):
    await preinstall(sim_device, receiver(PING, attributes=attributes))
    await sim_device.as_uid(APP_UID).activity.broadcast(Intent(PING, package=APP), user=0)
    assert await story(sim_device) == []
    await sim_device.activity.broadcast(Intent(PING, package=APP), user=0)
    assert await story(sim_device) == ["Receiver on_receive PING"]


async def test_a_stopped_app_hears_nothing_until_it_is_launched(sim_device):
    device, ping = sim_device, Intent(PING, package=APP)
    await device.packages.install(manifest(receiver(PING), MAIN))

    async def pings_heard():
        await device.activity.broadcast(ping)
        return (await story(device)).count("Receiver on_receive PING")

    assert await pings_heard() == 0
    await device.apps.start_activity(Intent(component=f"{APP}/.Main"))
    assert await pings_heard() == 1
    await device.apps.force_stop(APP)
    assert await device.apps.running() == await device.apps.tasks() == []
    assert await pings_heard() == 1
    await device.activity.broadcast(ping, flags=0x20)
    assert await pings_heard() == 3


async def test_an_upgrade_sends_pre_boot_completed_to_system_apps_alone(tmp_path):
    listens = receiver(action("PRE_BOOT_COMPLETED"), BOOT_COMPLETED)
    options = {"uses": ["RECEIVE_BOOT_COMPLETED"]}
    async with systemserver.boot(tmp_path) as device:
        await preinstall(device, listens, **options)
        await device.packages.install(
            manifest(listens, MAIN, package="com.example.other", **options)
        )
        await device.apps.start_activity(Intent(component="com.example.other/.Main"))
    async with systemserver.boot(tmp_path, config={"build_fingerprint": "newer"}) as device:
        assert await story(device) == [
            "Receiver on_receive PRE_BOOT_COMPLETED",
            "Receiver on_receive BOOT_COMPLETED",
        ]
        assert await story(device, "com.example.other") == ["Receiver on_receive BOOT_COMPLETED"]


@with_probe
async def test_an_ordered_broadcast_crosses_registered_and_manifest_receivers(device):
    await device.apps.start_service(Intent(component=f"{PROBE}/.Listener"))
    await wait_for_event(device, "log", message="listening")

    def signing(word):
        async def sign(broadcast):
            broadcast.result.data += f" {word}"

        return device.activity.receive([ORDER.action], sign, priority={"first": 6, "last": 4}[word])

    async with signing("last"), signing("first"):
        result = await device.activity.broadcast(
            ORDER.action,
            ordered=True,
            flags=INCLUDE_BACKGROUND,
            initial_result=BroadcastResult(data=">"),
        )
        assert result.data == "> first registered probe last"
        only_the_app = await device.activity.broadcast(
            ORDER, ordered=True, initial_result=BroadcastResult(data=">")
        )
        assert only_the_app.data == "> registered probe"


@with_probe
@impatient
async def test_a_receiver_that_hangs_has_an_anr_and_is_killed(device):
    (before,) = await device.apps.running()
    await device.activity.broadcast(ORDER, {"hang": True})
    assert await running(device) == {}
    trace = await device.trace()
    assert trace.events("delivery_ended", outcome="timed_out", receiver=f"{PROBE}@0/.Obedient")
    assert f"Killing {before.pid}:{PROBE}@0: bg anr" in log_lines(trace)
    assert (await device.activity.broadcast(ORDER, ordered=True)).data == "None probe"


@pytest.mark.systemserver(check=False)
@with_probe
async def test_a_receivers_error_crashes_its_app_and_fails_the_check(device):
    await device.activity.broadcast(ORDER, {"crash": True})
    assert await running(device) == {}
    trace = await device.trace()
    assert trace.events("delivery_ended", outcome="skipped", reason="the receiver died")
    (violation,) = trace.verdict().violations
    assert violation.message == f"{PROBE}@0 crashed: ZeroDivisionError: as ordered"
    assert "handlers.py" in trace.events("process_failed")[0]["traceback"]


@pytest.mark.systemserver(seeds=3)
async def test_a_death_loses_the_delivery_under_way_and_none_that_is_queued(device):
    await preinstall(device, receiver(PING, priority=1), receiver(PING, name=".Second"))
    await device.faults.add(f"kill to={APP} method=PerformReceive")
    await device.activity.broadcast(Intent(PING, package=APP), ordered=True)
    assert await story(device) == ["Second on_receive PING"]
    await device.kill(f"{APP}@0")
    await device.activity.broadcast(Intent(PING, package=APP), ordered=True)
    assert (await story(device))[1:] == ["Receiver on_receive PING", "Second on_receive PING"]


async def test_a_crash_of_activity_repeats_boot_completed_in_the_same_process(device):
    await preinstall(device, receiver(BOOT_COMPLETED), uses=["RECEIVE_BOOT_COMPLETED"])
    await device.faults.add("kill activity from=app method=FinishReceiver")
    ada = await device.users.create("Ada")
    await device.activity.start_user(ada.id, wait=False)
    assert await story(device) == ["Receiver on_receive BOOT_COMPLETED"] * 2
    assert len({event.pid for event in await device.apps.events()}) == 1


@pytest.mark.parametrize(
    ("name", "line"),
    [("build.gradle.kts", f'namespace = "{APP}"'), ("build.gradle", f"namespace '{APP}'")],
)
def test_a_gradle_modules_manifest_takes_its_package_from_the_build_file(tmp_path, name, line):
    (main := tmp_path / "app" / "src" / "main").mkdir(parents=True)
    (tmp_path / "app" / name).write_text(f"android {{\n    {line}\n}}\n")
    text = manifest(receiver(BOOT_COMPLETED), uses=["RECEIVE_BOOT_COMPLETED"])
    (main / "AndroidManifest.xml").write_text(text.replace(f' package="{APP}"', ""))

    async def scenario(device):
        assert await story(device) == ["Receiver on_receive BOOT_COMPLETED"]

    systemserver.simulate(scenario, config={"apps": [main]})
