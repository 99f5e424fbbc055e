"""Android's JobScheduler, from an app or from outside."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from systemserver_binder.binder import Binder, TokenSource
from systemserver_protos.jobscheduler_pb2 import JobList
from systemserver_protos.jobscheduler_rpc import JobSchedulerProxy
from systemserver_services.api.app_intents import short_name, split_component
from systemserver_services.api.intents import ExtraValue, pack_extras, unpack_extras


@dataclass(frozen=True)
class JobParameters:
    """A job, as its `JobService` sees it."""

    id: int
    extras: Mapping[str, ExtraValue]


@dataclass(frozen=True)
class Job:
    user_id: int
    package: str
    # "com.example/.Sync"
    service: str
    id: int
    # "active", "pending" (for a free place), "waiting", "user-locked" or "user-stopped".
    state: str
    # What is left of its delay, or of its back-off.
    delay_s: float
    requires_idle: bool
    persisted: bool
    failures: int
    extras: Mapping[str, ExtraValue]


class Jobs:
    """Without `user`, an app acts in its own user, and a `Device` in the current one.

    Without `package`, an app means its own.
    """

    def __init__(self, binder: Binder, token_source: TokenSource | None = None) -> None:
        self._service = binder.proxy(JobSchedulerProxy, "jobscheduler", token_source)

    async def schedule(
        self,
        service: str,
        job_id: int,
        *,
        delay_s: float = 0,
        requires_idle: bool = False,
        persisted: bool = False,
        extras: Mapping[str, ExtraValue] | None = None,
        user: int | None = None,
    ) -> None:
        """`service` is as in "com.example/.Sync". It replaces the app's job with that id."""
        package, name = split_component(service)
        await self._service.schedule_job(
            user_id=user,
            package=package,
            service=name,
            job_id=job_id,
            delay_s=delay_s,
            requires_idle=requires_idle,
            persisted=persisted,
            extras=pack_extras(extras or {}),
        )

    async def list(self, *, package: str = "", user: int | None = None) -> Sequence[Job]:
        """Those that have not finished. Without `package`, a `Device` gets every app's."""
        return _jobs(await self._service.get_jobs(user_id=user, package=package))

    async def cancel(
        self, job_id: int | None = None, *, package: str = "", user: int | None = None
    ) -> Sequence[Job]:
        """One of an app's jobs, or all. Returns those that there were."""
        return _jobs(await self._service.cancel_jobs(user_id=user, package=package, job_id=job_id))

    async def force(self, job_id: int, *, package: str, user: int | None = None) -> bool:
        """Runs it in spite of its constraints, if its user is unlocked. False if there is none."""
        found = await self._service.force_jobs(user_id=user, package=package, job_id=job_id)
        return bool(found.jobs)

    async def set_idle(self, idle: bool = True) -> None:
        """It lasts until the next boot. Returns once the jobs that this stops have stopped."""
        await self._service.set_device_idle(idle=idle)


def _jobs(found: JobList) -> list[Job]:
    return [
        Job(
            job.user_id,
            job.package,
            short_name(job.package, job.service),
            job.job_id,
            job.state,
            job.delay_s,
            job.requires_idle,
            job.persisted,
            job.failures,
            unpack_extras(job.extras),
        )
        for job in found.jobs
    ]
