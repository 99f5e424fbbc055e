"""`cmd jobscheduler`."""

from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import ServiceCommands, Subcommand
from systemserver.shell.values import parse_float, parse_int
from systemserver_binder.errors import IllegalArgumentError

# Android's CMD_ERR_NO_JOB, -1001.
EXIT_NO_JOB = 23
_USER = "[-u | --user USER_ID]"


async def schedule(call: Invocation) -> int:
    user_id, options = await _options(call, switches=("--idle", "--persisted"), valued=("--delay",))
    await call.device.jobs.schedule(
        call.args.required(),
        parse_int(call.args.required()),
        delay_s=parse_float(options.get("--delay", "0")),
        requires_idle="--idle" in options,
        persisted="--persisted" in options,
        user=user_id,
    )
    return 0


async def run(call: Invocation) -> int:
    user_id, _ = await _options(call, switches=("-f", "--force"))
    package, job_id = call.args.required(), parse_int(call.args.required())
    if not await call.device.jobs.force(job_id, package=package, user=user_id):
        return await _no_job(call, package, job_id, user_id)
    await call.out.line("Running job [FORCED]")
    return 0


async def cancel(call: Invocation) -> int:
    user_id, _ = await _options(call)
    package, word = call.args.required(), call.args.optional()
    job_id = None if word is None else parse_int(word)
    if not await call.device.jobs.cancel(job_id, package=package, user=user_id):
        await call.out.line("No matching jobs found.")
    elif job_id is None:
        await call.out.line(f"Canceling all jobs for {package} in user {user_id}")
    else:
        await call.out.line(f"Canceling job {package}/#{job_id} in user {user_id}")
    return 0


async def get_job_state(call: Invocation) -> int:
    user_id, _ = await _options(call)
    package, job_id = call.args.required(), parse_int(call.args.required())
    for job in await call.device.jobs.list(package=package, user=user_id):
        if job.id == job_id:
            await call.out.line(job.state)
            return 0
    return await _no_job(call, package, job_id, user_id)


async def set_idle(call: Invocation) -> int:
    word = call.args.required()
    if word not in ("true", "false"):
        raise IllegalArgumentError(f"Expected true or false, not {word}")
    await call.device.jobs.set_idle(word == "true")
    return 0


async def _options(
    call: Invocation, switches: tuple[str, ...] = (), valued: tuple[str, ...] = ()
) -> tuple[int, dict[str, str]]:
    options = call.args.known_options(switches=switches, valued=("-u", "--user", *valued))
    return await call.user(options.get("-u", options.get("--user", "0"))), options


async def _no_job(call: Invocation, package: str, job_id: int, user_id: int) -> int:
    await call.err.line(f"Could not find job {job_id} in package {package} / user {user_id}")
    return EXIT_NO_JOB


COMMANDS = ServiceCommands(
    "jobscheduler",
    "Job scheduler",
    {
        "schedule": Subcommand(
            schedule,
            f"{_USER} [--delay SECONDS] [--idle] [--persisted] PACKAGE/SERVICE JOB_ID",
            "Schedule a job, as its app would.",
        ),
        "run": Subcommand(
            run, f"[-f | --force] {_USER} PACKAGE JOB_ID", "Run a job in spite of its constraints."
        ),
        "cancel": Subcommand(
            cancel, f"{_USER} PACKAGE [JOB_ID]", "Cancel one of a package's jobs, or all."
        ),
        "get-job-state": Subcommand(
            get_job_state,
            f"{_USER} PACKAGE JOB_ID",
            "Print active, pending, waiting, user-locked or user-stopped.",
        ),
        "set-idle": Subcommand(set_idle, "true|false", "Make the device idle, or busy."),
    },
)
