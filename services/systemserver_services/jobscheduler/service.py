"""The `jobscheduler` process. Each handler checks a request, changes the table and reviews it."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from google.protobuf.empty_pb2 import Empty
from msgspec import structs

from systemserver_protos.app_info_pb2 import COMPONENT_KIND_SERVICE, AppInfo
from systemserver_protos.common_pb2 import Extra
from systemserver_protos.jobscheduler_pb2 import (
    IdleJobCount,
    Idleness,
    JobList,
    JobRequest,
    JobSelector,
    JobStatus,
)
from systemserver_protos.jobscheduler_rpc import JobSchedulerServicer
from systemserver_services.jobscheduler.orphans import Orphans
from systemserver_services.jobscheduler.runner import Runner
from systemserver_services.jobscheduler.table import Job, JobTable
from systemserver_services.sdk import (
    SHELL_UID,
    USER_CURRENT,
    Identity,
    IllegalArgumentError,
    IllegalStateError,
    SecurityError,
    SystemService,
    User,
    current_caller,
)

# Android's MAX_JOBS_PER_APP. The next two keep a user's list within one transaction.
JOBS_PER_APP_MAX = 150
JOBS_PER_USER_MAX = 500
EXTRAS_BYTES_MAX = 1024
DELAY_MAX_S = 10**9
BIND_JOB_SERVICE = "android.permission.BIND_JOB_SERVICE"
RECEIVE_BOOT_COMPLETED = "android.permission.RECEIVE_BOOT_COMPLETED"


class JobSchedulerService(SystemService, JobSchedulerServicer):
    log_tag = "JobScheduler"

    async def on_start(self) -> None:
        self._table = JobTable(self)
        self._table.load()
        self._orphans = Orphans(self, self._table, lambda: self._runner.review())
        self._runner: Runner = Runner(self, self._table, self._orphans.sweep_soon)
        self.ctx.work.start_background(self._runner.keep_time)
        if self._table.user_ids():
            self._orphans.listen()

    async def on_user_starting(self, user: User) -> None:
        self._orphans.sweep_soon(user)

    async def on_user_unlocked(self, user: User) -> None:
        self._runner.set_unlocked(user, True)

    async def on_user_relocked(self, user: User) -> None:
        self._runner.set_unlocked(user, False)

    async def on_user_stopping(self, user: User) -> None:
        self._runner.set_unlocked(user, False)

    async def on_user_removed(self, user: User) -> None:
        self._table.forget(user)
        self._runner.review()

    async def schedule_job(self, request: JobRequest) -> None:
        if not 0 <= request.delay_s <= DELAY_MAX_S:
            raise IllegalArgumentError(f"a job cannot be delayed by {request.delay_s} s")
        if JobStatus(extras=request.extras).ByteSize() > EXTRAS_BYTES_MAX:
            raise IllegalArgumentError(f"a job's extras may take {EXTRAS_BYTES_MAX} bytes at most")
        caller, user = current_caller().identity, await self._user_of(request)
        await self._orphans.sweep(user)
        apps = (await self.peers.package.get_user_apps(user_id=user.id, serial=user.serial)).apps
        app = _require_schedulable(caller, user, apps, request)
        if app.stopped:
            # Only an app that runs could have scheduled it, so it counts as launched.
            await self.peers.package.set_package_stopped(user_id=user.id, package=app.package)
        job = Job(
            app.package,
            app.uid,
            request.job_id,
            request.service,
            self.ctx.clock.wall_ms() + math.ceil(request.delay_s * 1000),
            request.requires_idle,
            request.persisted,
            tuple(extra.SerializeToString() for extra in request.extras),
        )
        _require_room([each for each in self._table.of(user) if each.key != job.key], job)
        self._table.change(user, add=[job])
        self._orphans.listen()
        self._runner.review()

    async def cancel_jobs(self, request: JobSelector) -> JobList:
        user, jobs = await self._select(request, needs_package=True)
        cancelled = self._listing(user, jobs)
        self._table.change(user, drop=jobs)
        self._runner.review()
        return cancelled

    async def get_jobs(self, request: JobSelector) -> JobList:
        return self._listing(*await self._select(request, needs_package=False))

    async def force_jobs(self, request: JobSelector) -> JobList:
        user, jobs = await self._select(request, needs_package=True)
        if jobs and not self._runner.is_unlocked(user):
            raise IllegalStateError(f"user {user.id} is not unlocked, so its jobs cannot run")
        self._runner.force(jobs)
        return self._listing(user, jobs)

    async def set_device_idle(self, request: Idleness) -> None:
        await self._runner.set_idle(structs.replace(self._runner.idle, asked=request.idle))

    async def set_garage_idle(self, request: Idleness) -> None:
        await self._runner.set_idle(structs.replace(self._runner.idle, garage=request.idle))

    def count_idle_jobs(self, request: Empty) -> IdleJobCount:
        states = Counter(
            self._runner.state_of(u, job) for u, job in self._table if job.requires_idle
        )
        return IdleJobCount(active=states["active"], pending=states["pending"])

    async def dump(self, args: Sequence[str]) -> str:
        idle, jobs = self._runner.idle, list(self._table)
        lines = [
            f"Idle: {str(idle.asked or idle.garage).lower()}",
            f"Garage mode: {str(idle.garage).lower()}",
            f"Registered {len(jobs)} jobs:",
        ]
        for user, job in jobs:
            status = self._status(user, job)
            lines += [
                f"  JOB #{Identity(job.uid).name}/{job.id}: {job.package}/{job.service}",
                f"    {status.state} delay={status.delay_s:g}s idle={job.requires_idle} "
                f"persisted={job.persisted} failures={job.failures}".lower(),
            ]
        return "\n".join(lines) + "\n"

    async def audit(self) -> Mapping[str, object]:
        return {
            "user_ids": self._table.user_ids(),
            "garage": self._runner.idle.garage,
            "jobs": [
                {
                    "user": u.id,
                    "package": j.package,
                    "id": j.id,
                    "state": self._runner.state_of(u, j),
                }
                for u, j in self._table
            ],
        }

    async def _user_of(self, request: JobRequest | JobSelector) -> User:
        caller = current_caller().identity
        default = USER_CURRENT if _reaches_every_app(caller) else caller.user_id
        user_id = request.user_id if request.HasField("user_id") else default
        if user_id == USER_CURRENT:
            user_id = self.users.current_id
        return await self.users.require_for_caller(user_id)

    async def _select(self, request: JobSelector, *, needs_package: bool) -> tuple[User, list[Job]]:
        caller, user = current_caller().identity, await self._user_of(request)
        if needs_package and not request.package and _reaches_every_app(caller):
            raise IllegalArgumentError("name the package whose jobs are meant")
        await self._orphans.sweep(user)
        return user, [
            job
            for job in self._table.of(user)
            if job.uid == caller.uid or _reaches_every_app(caller)
            if request.package in ("", job.package)
            if job.id == request.job_id or not request.HasField("job_id")
        ]

    def _listing(self, user: User, jobs: list[Job]) -> JobList:
        in_order = sorted(jobs, key=lambda job: (job.package, job.id))
        return JobList(jobs=[self._status(user, job) for job in in_order])

    def _status(self, user: User, job: Job) -> JobStatus:
        return JobStatus(
            user_id=user.id,
            package=job.package,
            service=job.service,
            job_id=job.id,
            delay_s=max(job.due_ms - self.ctx.clock.wall_ms(), 0) / 1000,
            requires_idle=job.requires_idle,
            persisted=job.persisted,
            extras=map(Extra.FromString, job.extras),
            state=self._runner.state_of(user, job),
            failures=job.failures,
        )


def _reaches_every_app(caller: Identity) -> bool:
    return caller.is_system or caller.app_id == SHELL_UID


def _require_schedulable(
    caller: Identity, user: User, apps: Sequence[AppInfo], request: JobRequest
) -> AppInfo:
    name = f"{request.package[:250]}/{request.service[:250]}"
    app = next((each for each in apps if each.package == request.package), AppInfo(uid=-1))
    if app.uid != caller.uid and not _reaches_every_app(caller):
        raise SecurityError(f"uid {caller.uid} cannot schedule a job for {name} in user {user.id}")
    services = (each for each in app.components if each.kind == COMPONENT_KIND_SERVICE)
    service = next((each for each in services if each.name == request.service), None)
    if service is None:
        raise IllegalArgumentError(f"user {user.id} has no service {name}")
    if service.permission != BIND_JOB_SERVICE:
        raise IllegalArgumentError(f"{name} does not require {BIND_JOB_SERVICE}")
    if request.persisted and RECEIVE_BOOT_COMPLETED not in app.permissions:
        raise IllegalArgumentError(f"a persisted job's app needs {RECEIVE_BOOT_COMPLETED}")
    return app


def _require_room(others: list[Job], job: Job) -> None:
    if sum(each.uid == job.uid for each in others) >= JOBS_PER_APP_MAX:
        raise IllegalStateError(f"an app may not have more than {JOBS_PER_APP_MAX} jobs")
    if len(others) >= JOBS_PER_USER_MAX:
        raise IllegalStateError(f"a user may not have more than {JOBS_PER_USER_MAX} jobs")
