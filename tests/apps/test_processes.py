"""When apps' processes and components begin and end."""

import anyio
import pytest

import systemserver
from apps.kit import (
    APP,
    MAIN,
    PROBE,
    SYNC,
    manifest,
    preinstall,
    running,
    second_user,
    story,
    with_probe,
)
from support import APP_UID, event_log, log_lines
from systemserver import IllegalArgumentError, IllegalStateError, Intent, Task

pytestmark = pytest.mark.anyio

OPEN = Intent(component=f"{APP}/.Main")
START = Intent(component=f"{APP}/.Sync")
PERSISTENT = 'android:persistent="true"'


def other(number):
    return f"com.example.other{number}"


async def test_no_app_runs_on_a_stock_device(sim_device):
    await sim_device.activity.switch_user(await second_user(sim_device))
    assert await running(sim_device) == {}


async def test_a_switch_ends_activities_and_foreground_services_and_the_way_back_restores(device):
    await preinstall(device, MAIN, SYNC, SYNC.replace("Sync", "Player"))
    ada = await second_user(device)
    assert (await device.apps.start_activity(OPEN)).cold
    await device.apps.start_service(START)
    await device.apps.start_service(Intent(component=f"{APP}/.Player"), foreground=True)
    begun = len(await story(device))

    await device.activity.switch_user(ada)
    assert (await story(device))[begun:] == ["Main on_destroy", "Player on_destroy"]
    app = (await running(device))[f"{APP}@0"]
    assert (app.activities, app.services, app.oom_adj) == ((), (f"{APP}/.Sync",), 500)
    assert await device.apps.tasks(user=0) == [Task(0, f"{APP}/.Main")]
    assert await device.apps.tasks(user=ada) == []
    with pytest.raises(IllegalStateError, match="user 0 is not visible"):
        await device.apps.start_activity(OPEN, user=0)
    with pytest.raises(IllegalStateError, match="user 0 is not visible"):
        await device.apps.start_service(START, user=0, foreground=True)

    await device.kill("window")
    await device.activity.switch_user(0)
    assert (await story(device))[begun + 2 :] == ["Main on_create", "Main on_intent"]
    assert (await running(device))[f"{APP}@0"].oom_adj == 0


async def test_a_back_stack_too_large_for_one_call_does_not_stall_a_switch(sim_device):
    await preinstall(sim_device, MAIN, MAIN.replace("Main", "Detail"))
    ada = await second_user(sim_device)
    for name in ("Main", "Detail"):
        large = Intent(component=f"{APP}/.{name}", extras={"text": "x" * 600_000})
        await sim_device.apps.start_activity(large)
    await sim_device.activity.switch_user(ada)

    with anyio.fail_after(5):
        await sim_device.activity.switch_user(0)
    assert (await running(sim_device))[f"{APP}@0"].activities == (f"{APP}/.Detail",)
    assert await sim_device.apps.tasks(user=0) == [Task(0, f"{APP}/.Detail")]


async def test_a_persistent_app_comes_back_until_its_user_stops(device):
    await preinstall(device, SYNC, application=PERSISTENT)
    ada = await second_user(device)
    name, pids = f"{APP}@{ada}", []
    for end in (lambda: device.kill(name), lambda: device.apps.force_stop(APP, user=ada)):
        pids.append((await running(device))[name].pid)
        await end()
    await device.activity.switch_user(ada)
    await device.activity.switch_user(0)
    assert await device.apps.apply_memory_pressure(10) == []
    app = (await running(device))[name]
    assert len({*pids, app.pid}) == 3
    assert (app.oom_adj, app.services) == (-800, (f"{APP}/.Sync",))
    assert await story(device, user=ada) == ["Sync on_create"] * 3

    await device.activity.stop_user(ada)
    assert [process.name for process in await device.processes() if "@" in process.name] == [
        f"{APP}@0"
    ]
    assert list(await running(device)) == [f"{APP}@0"]


async def test_only_a_direct_boot_aware_persistent_app_starts_while_locked(sim_device):
    device, ada = sim_device, await second_user(sim_device)
    await device.locks.set_pin(ada, "2580")
    await device.activity.stop_user(ada)
    await preinstall(device, SYNC, application=PERSISTENT)
    await preinstall(
        device, SYNC, package=other(1), application=f'{PERSISTENT} android:directBootAware="true"'
    )
    await device.activity.start_user(ada)
    assert [app.package for app in (await running(device)).values() if app.user_id == ada] == [
        other(1)
    ]
    await device.locks.verify(ada, "2580")
    assert f"{APP}@{ada}" in await running(device)


@pytest.mark.systemserver(check=False)
@pytest.mark.parametrize(
    ("handlers", "error"),
    [
        ("def broken(:", "SyntaxError"),
        ("class Sync: pass", "must extend systemserver.apps.Service"),
    ],
)
def test_a_persistent_app_that_keeps_crashing_is_left_dead(tmp_path, handlers, error):
    (tmp_path / "AndroidManifest.xml").write_text(manifest(SYNC, application=PERSISTENT))
    (tmp_path / "handlers.py").write_text(handlers)

    async def scenario(device):
        assert await running(device) == {}

    with pytest.raises(systemserver.InvariantError, match=error) as caught:
        systemserver.simulate(scenario, config={"apps": [tmp_path]})
    assert len(event_log(caught.value.trace, "am_crash")) == 5
    assert f"{APP}@0 has crashed 5 times, and is left dead" in log_lines(caught.value.trace)


async def test_quiet_mode_kills_work_apps_and_drops_their_tasks(sim_device):
    device = sim_device
    await preinstall(device, MAIN)
    work = (await device.users.create_profile("Work")).id
    await device.activity.start_user(work)
    await device.apps.start_activity(OPEN, user=0)
    await device.apps.start_activity(OPEN, user=work)
    assert [task.user_id for task in await device.apps.tasks(user=0)] == [work, 0]
    assert [app.oom_adj for app in (await running(device)).values()] == [0, 700]

    await device.users.set_quiet_mode(work, True)
    assert list(await running(device)) == [f"{APP}@0"]
    assert [task.user_id for task in await device.apps.tasks(user=0)] == [0]
    with pytest.raises(IllegalStateError, match=f"user {work} is not running"):
        await device.apps.start_activity(OPEN, user=work)


async def test_memory_pressure_takes_background_users_apps_first(sim_device):
    device = sim_device
    await preinstall(device, MAIN, SYNC)
    await preinstall(device, SYNC, package=other(1))
    ada = await second_user(device)
    await device.apps.start_activity(OPEN)
    await device.apps.start_service(START, user=ada)
    idle = Intent(component=f"{other(1)}/.Sync")
    await device.apps.start_service(idle)
    assert await device.apps.stop_service(idle)
    assert not await device.apps.stop_service(idle)

    killed = [(await device.apps.apply_memory_pressure())[0] for _ in range(3)]
    assert [(app.name, app.oom_adj) for app in killed] == [
        (f"{APP}@{ada}", 500),
        (f"{other(1)}@0", 900),
        (f"{APP}@0", 0),
    ]
    assert await running(device) == {}
    with pytest.raises(systemserver.SecurityError):
        await device.as_uid(APP_UID).apps.apply_memory_pressure()


async def test_the_oldest_of_too_many_cached_processes_dies(sim_device):
    for number in range(34):
        provider = f'<provider android:name=".P" android:authorities="p{number}" />'
        await sim_device.packages.install(manifest(provider, package=other(number)), system=True)
        await sim_device.content.query(f"content://p{number}")
    assert list(await running(sim_device)) == [f"{other(n)}@0" for n in range(33, 1, -1)]


async def test_apps_outlive_activity_and_not_the_device(device):
    await preinstall(device, MAIN)
    await device.apps.start_activity(OPEN)
    before = await running(device)
    await device.kill("activity")
    assert await running(device) == before
    assert (await device.apps.start_activity(OPEN)).was_running
    await device.reboot()
    assert await running(device) == {}
    assert await device.apps.tasks() == []


@pytest.mark.systemserver(config={"restart_policy": "android"})
async def test_a_framework_restart_kills_every_app(sim_device):
    await preinstall(sim_device, SYNC)
    await sim_device.apps.start_service(START)
    await sim_device.kill("package")
    assert await running(sim_device) == {}
    assert not [process for process in await sim_device.processes() if "@" in process.name]


async def test_a_start_that_a_switch_overtakes_leaves_no_activity(sim_device):
    device = sim_device
    await preinstall(device, MAIN)
    ada = await second_user(device)

    async def start():
        with pytest.raises(IllegalStateError, match="ended before it could start"):
            await device.apps.start_activity(OPEN)

    async with (
        anyio.create_task_group() as tasks,
        device.faults.hold(to="app", method="StartComponent") as held,
    ):
        tasks.start_soon(start)
        await held.reached()
        await device.activity.switch_user(ada)
        await anyio.sleep(1)
    assert await story(device) == []


async def test_a_process_that_does_not_attach_is_killed(sim_device):
    await preinstall(sim_device, MAIN)
    await sim_device.faults.add("delay 11s from=app method=AttachApplication times=1")
    with pytest.raises(systemserver.DeadObjectError, match="start timeout"):
        await sim_device.apps.start_activity(OPEN)
    assert await sim_device.apps.tasks() == []
    assert (await sim_device.apps.start_activity(OPEN)).cold


async def test_a_paused_app_does_not_keep_its_user_from_stopping(device):
    await preinstall(device, SYNC)
    ada = await second_user(device)
    await device.apps.start_service(START, user=ada)
    await device.pause(f"{APP}@{ada}")
    with pytest.raises(systemserver.TimedOutError, match=f"{APP}@{ada} is paused"):
        await device.wait_until_idle(timeout_s=0.1)
    await device.activity.stop_user(ada)
    assert await running(device) == {}


@with_probe
async def test_an_activity_can_start_a_service_finish_itself_and_hang(sim_device):
    device, main = sim_device, f"{PROBE}/.Main"
    await device.apps.start_activity(Intent(component=main, extras={"then": f"{PROBE}/.Listener"}))
    await device.apps.start_activity(Intent(component=main, extras={"finish": True}))
    assert (await story(device, PROBE))[-4:] == [
        "Listener on_create",
        "Listener on_intent",
        "Main on_intent",
        "Main on_destroy",
    ]
    assert await device.apps.tasks() == []
    with pytest.raises(systemserver.TimedOutError, match="took over 20 s starting"):
        await device.apps.start_activity(Intent(component=main, extras={"hang": True}))
    assert await running(device) == {}


async def test_suspending_disabling_and_uninstalling_end_what_they_rule_out(sim_device):
    device = sim_device
    await preinstall(device, MAIN, SYNC)
    await device.apps.start_activity(OPEN)
    await device.apps.start_service(START)
    await device.shell(f"pm suspend {APP}")
    assert (await story(device))[-1] == "Main on_destroy"
    with pytest.raises(IllegalStateError, match="suspended"):
        await device.apps.start_activity(OPEN)
    await device.shell(f"pm uninstall --user 0 {APP}")
    assert await device.apps.running() == await device.apps.tasks() == []
    with pytest.raises(IllegalArgumentError, match="has no service"):
        await device.apps.start_service(START)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("kill com.example.app to=user", "name an app with its user"),
        ("disk-full to=app", "an app has no disk"),
        ("drop to=aap", "did you mean 'app'"),
    ],
)
async def test_a_rule_about_apps_that_cannot_work_is_refused(sim_device, rule, message):
    with pytest.raises(IllegalArgumentError, match=message):
        await sim_device.faults.add(rule)


async def test_killing_an_app_that_does_not_run_says_so(sim_device):
    with pytest.raises(IllegalArgumentError, match="no app is running"):
        await sim_device.kill(f"{APP}@0")
