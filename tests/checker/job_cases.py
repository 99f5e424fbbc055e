from checker.breaking import replace, skip, together
from checker.case import Case
from systemserver.scenarios.sample_apps import APP, job_service_of, manifest_of
from systemserver_services.activity.apps import rules as app_rules
from systemserver_services.activity.apps.jobs import JobRuns
from systemserver_services.car.garage_mode import GarageMode
from systemserver_services.jobscheduler.runner import Runner


async def job_of_a_locked_user(device):
    await device.packages.install(manifest_of(APP), system=True)
    user = await device.users.create("Ada")
    await device.activity.start_user(user.id)
    await device.locks.set_pin(user.id, "1234")
    await device.activity.stop_user(user.id)
    await device.activity.start_user(user.id)
    await device.jobs.schedule(job_service_of(APP), 1, user=user.id)


async def job(device):
    await device.packages.install(manifest_of(APP), system=True)
    await device.jobs.schedule(job_service_of(APP), 1)


async def garage_mode(device):
    await device.activity.switch_user((await device.users.create("Ada")).id)
    await device.wait_until_idle()
    await device.car.enter_garage_mode()


async def do_nothing(*arguments):
    pass


CASES = [
    Case(
        "jobs-need-an-unlocked-user",
        "while user 10 was not unlocked",
        job_of_a_locked_user,
        together(
            replace(Runner, "is_unlocked", lambda self, user: True),
            skip(JobRuns, "_require_runnable"),
            replace(app_rules, "why_not_runnable", lambda *arguments, **options: ""),
        ),
    ),
    Case("jobs-follow-their-user", "is pending", job, skip(Runner, "review")),
    Case(
        "garage-mode-undoes-itself",
        "has not stopped user 10",
        garage_mode,
        replace(GarageMode, "_stop", do_nothing),
        "automotive",
    ),
]
