import anyio
import pytest

import systemserver
from apps.kit import APP, manifest, preinstall, second_user
from jobs.kit import FOR_EVER, WORK, WORKER, states, story

pytestmark = pytest.mark.anyio

CHORES = (
    '<service android:name=".Chores" android:permission="android.permission.BIND_JOB_SERVICE"/>'
)


async def test_an_app_runs_a_job_and_schedules_the_next_in_its_own_user(device):
    ada = await second_user(device)
    await device.jobs.schedule(WORK, 1, extras={"then": 2}, user=ada)
    with anyio.fail_after(30):
        while await states(device, ada):
            await anyio.sleep(0.01)
    assert await story(device, ada) == ["start 1", "start 2"]
    assert await story(device, 0) == []


@pytest.mark.parametrize("application", ["", 'android:persistent="true"'])
async def test_a_manifest_alone_records_its_job(sim_device, application):
    await preinstall(sim_device, CHORES, application=application)
    await sim_device.jobs.schedule(f"{APP}/.Chores", 7)
    assert await states(sim_device) == {}
    assert [(e.callback, e.subject) for e in await sim_device.apps.events(APP)] == [
        ("on_start_job", "7")
    ]


async def test_a_job_waits_for_its_delay_and_for_idleness(sim_device):
    jobs = sim_device.jobs
    await jobs.schedule(WORK, 1, delay_s=60)
    await jobs.schedule(WORK, 2, requires_idle=True, extras=FOR_EVER)
    await anyio.sleep(59)
    assert await states(sim_device) == {1: "waiting", 2: "waiting"}
    await anyio.sleep(2)
    await jobs.set_idle()
    assert await states(sim_device) == {2: "active"}
    await jobs.set_idle(False)
    assert await states(sim_device) == {2: "waiting"}
    assert await story(sim_device) == ["start 1", "start 2", "stop 2 device-busy"]


async def test_a_job_runs_only_while_its_user_is_unlocked(sim_device):
    device, ada = sim_device, await second_user(sim_device)
    await device.locks.set_pin(ada, "1234")
    await device.jobs.schedule(WORK, 1, extras=FOR_EVER, user=ada)
    assert await states(device, ada) == {1: "active"}
    await device.activity.stop_user(ada)
    assert await states(device, ada) == {1: "user-stopped"}
    await device.activity.start_user(ada)
    assert await states(device, ada) == {1: "user-locked"}
    with pytest.raises(systemserver.IllegalStateError, match="not unlocked"):
        await device.jobs.force(1, package=WORKER, user=ada)
    await device.locks.verify(ada, "1234")
    assert await story(device) == ["start 1", "stop 1 user-stopped", "start 1"]


async def test_all_jobs_outlive_the_service_and_persisted_ones_a_power_cut(sim_device):
    await sim_device.jobs.schedule(WORK, 1, delay_s=100, persisted=True, extras={"a": 1.5})
    await sim_device.jobs.schedule(WORK, 2, delay_s=100)
    await sim_device.kill("jobscheduler")
    assert await states(sim_device) == {1: "waiting", 2: "waiting"}
    await sim_device.cut_power()
    assert [(job.id, job.extras) for job in await sim_device.jobs.list()] == [(1, {"a": 1.5})]
    await anyio.sleep(100)
    await sim_device.reboot()
    assert await story(sim_device) == ["start 1"]


async def test_a_new_user_inherits_no_job_from_one_removed_while_the_service_was_dead(sim_device):
    ada = await sim_device.users.create("Ada")
    await sim_device.jobs.schedule(WORK, 1, persisted=True, user=ada.id)
    await sim_device.pause("jobscheduler")
    await sim_device.users.remove(ada.id)
    await sim_device.cut_power()
    assert await second_user(sim_device) == ada.id
    assert await states(sim_device, ada.id) == {}
    assert await story(sim_device) == []


@pytest.mark.parametrize("is_running", [True, False])
@pytest.mark.parametrize(
    "command", ["pm uninstall", "pm clear", "pm disable-user", "am force-stop"]
)
async def test_jobs_go_with_their_users_copy_of_the_app(sim_device, command, is_running):
    device, ada = sim_device, await second_user(sim_device)
    for user_id in (0, ada):
        await device.jobs.schedule(WORK, 1, requires_idle=True, persisted=True, user=user_id)
    if not is_running:
        await device.activity.stop_user(ada)
    assert (await device.shell(f"{command} --user {ada} {WORKER}")).exit_code == 0
    await device.activity.start_user(ada)
    await device.wait_until_idle()
    assert "Registered 1 jobs:\n  JOB #u0_" in await device.dump("jobscheduler")


async def test_an_update_keeps_the_jobs(sim_device):
    await sim_device.packages.install(manifest(CHORES))
    await sim_device.jobs.schedule(f"{APP}/.Chores", 1, requires_idle=True)
    await sim_device.packages.install(manifest(CHORES))
    assert await states(sim_device) == {1: "waiting"}


@pytest.mark.parametrize("victim", ["jobscheduler", "activity"])
async def test_a_job_is_stopped_and_run_again_when_a_service_dies(sim_device, victim):
    await sim_device.jobs.schedule(WORK, 1, extras=FOR_EVER | {"stops_in_s": 5})
    await sim_device.wait_until_idle()
    await sim_device.kill(victim)
    assert await story(sim_device) == ["start 1", "stop 1 restart", "start 1"]


@pytest.mark.systemserver(config={"timeouts.job_execution": 100})
async def test_a_job_backs_off_after_its_apps_death_and_after_its_time_is_up(sim_device):
    await sim_device.jobs.schedule(WORK, 1, extras=FOR_EVER)
    await sim_device.wait_until_idle()
    await sim_device.kill(f"{WORKER}@0")
    await sim_device.wait_until_idle()
    assert [(j.failures, round(j.delay_s)) for j in await sim_device.jobs.list()] == [(1, 30)]
    await anyio.sleep(140)
    assert [(j.failures, round(j.delay_s)) for j in await sim_device.jobs.list()] == [(2, 50)]
    assert await story(sim_device) == ["start 1", "start 1", "stop 1 timeout"]


async def test_an_app_that_will_not_stop_its_job_is_killed(sim_device):
    await sim_device.jobs.schedule(WORK, 1, extras=FOR_EVER | {"stops_in_s": 1000})
    await sim_device.wait_until_idle()
    await sim_device.jobs.cancel(package=WORKER)
    assert await story(sim_device) == ["start 1", "stop 1 cancelled"]
    assert await sim_device.apps.running() == []


async def test_eight_jobs_run_at_once_and_a_replacement_stops_the_old_one(sim_device):
    for job_id in range(9):
        await sim_device.jobs.schedule(WORK, job_id, extras=FOR_EVER)
    assert list((await states(sim_device)).values()) == ["active"] * 8 + ["pending"]
    await sim_device.jobs.schedule(WORK, 0, delay_s=1000)
    assert (await story(sim_device))[8:] == ["stop 0 cancelled", "start 8"]


async def test_a_full_disk_refuses_a_persisted_job_and_repeats_none(sim_device):
    await sim_device.jobs.schedule(WORK, 1, requires_idle=True, persisted=True)
    await sim_device.faults.add("disk-full to=jobscheduler")
    with pytest.raises(systemserver.DiskFullError):
        await sim_device.jobs.schedule(WORK, 2, persisted=True)
    await sim_device.jobs.set_idle()
    assert await states(sim_device) == {}
    await sim_device.faults.clear()
    await anyio.sleep(2)
    await sim_device.reboot()
    assert await states(sim_device) == {}
    assert await story(sim_device) == ["start 1"]


async def test_an_app_reaches_only_its_own_jobs(sim_device):
    ada = await second_user(sim_device)
    await preinstall(sim_device, CHORES)
    (uid,) = (each.app_id for each in await sim_device.packages.list(user=0) if each.name == APP)
    other = sim_device.as_uid(uid).jobs
    await sim_device.jobs.schedule(WORK, 1, requires_idle=True)
    await other.schedule(f"{APP}/.Chores", 2, requires_idle=True)
    assert [job.id for job in await other.list()] == [2]
    assert await other.cancel(package=WORKER) == []
    for call in (
        lambda: other.schedule(WORK, 3),
        lambda: other.schedule(f"{APP}/.Chores", 3, user=ada),
        lambda: other.list(user=ada),
        lambda: other.force(2, package=APP),
        other.set_idle,
    ):
        with pytest.raises(systemserver.SecurityError):
            await call()
    assert await states(sim_device) == {1: "waiting", 2: "waiting"}


async def test_a_bad_request_says_what_is_wrong(sim_device):
    await preinstall(sim_device, CHORES)
    for service, options, message in (
        (f"{WORKER}/.Plain", {}, "does not require android.permission.BIND_JOB_SERVICE"),
        (f"{WORKER}/.Missing", {}, "has no service"),
        (f"{APP}/.Chores", {"persisted": True}, "RECEIVE_BOOT_COMPLETED"),
        (WORK, {"delay_s": float("nan")}, "cannot be delayed"),
        (WORK, {"extras": {"text": "x" * 2000}}, "1024 bytes"),
        (WORK, {"user": 99}, "no user 99"),
    ):
        with pytest.raises(systemserver.IllegalArgumentError, match=message):
            await sim_device.jobs.schedule(service, 1, **options)
    with pytest.raises(systemserver.IllegalArgumentError, match="is a JobService"):
        await sim_device.apps.start_service(systemserver.Intent(component=WORK))


async def test_an_app_has_150_jobs_at_most(sim_device):
    for job_id in (*range(150), 0):
        await sim_device.jobs.schedule(WORK, job_id, requires_idle=True)
    with pytest.raises(systemserver.IllegalStateError, match="150"):
        await sim_device.jobs.schedule(WORK, 150)


async def test_the_shell_commands(sim_device):
    ada = await second_user(sim_device)

    async def cmd(line):
        result = await sim_device.as_uid(2000).shell(f"cmd jobscheduler {line}")
        await sim_device.wait_until_idle()
        return (result.stdout + result.stderr).strip(), result.exit_code

    for options, job_id in (("--idle", 1), ("--delay 500 --persisted", 2), ("--delay 500", 3)):
        assert await cmd(f"schedule -u {ada} {options} {WORK} {job_id}") == ("", 0)
    assert await cmd(f"get-job-state -u {ada} {WORKER} 1") == ("waiting", 0)
    assert await cmd(f"run {WORKER} 2") == (
        f"Could not find job 2 in package {WORKER} / user 0",
        23,
    )
    assert await cmd(f"run -f -u {ada} {WORKER} 2") == ("Running job [FORCED]", 0)
    assert await cmd("set-idle true") == ("", 0)
    assert await cmd(f"cancel -u {ada} {WORKER} 3") == (f"Canceling job {WORKER}/#3 in user 10", 0)
    assert await cmd(f"cancel -u {ada} {WORKER}") == ("No matching jobs found.", 0)
    assert await story(sim_device) == ["start 2", "start 1"]
