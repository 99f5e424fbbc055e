"""Starts the jobs whose constraints are met, and stops those whose constraints no longer are."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import anyio
from anyio.abc import TaskGroup
from msgspec import Struct, structs

from systemserver_protos.apps_rpc import AppManagerProxy
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.common_pb2 import Extra
from systemserver_services.jobscheduler.table import Job, JobTable
from systemserver_services.sdk import (
    Conditions,
    DeadObjectError,
    InjectedFaultError,
    Link,
    SystemServerError,
    SystemService,
    User,
    await_operation,
    describe_error,
    move_on_after,
    repeat,
)

ACTIVE_JOBS_MAX = 8
# Android's MAX_BACKOFF_DELAY_MILLIS.
BACKOFF_MAX_S = 5 * 3600
_DOUBLINGS_MAX = 40
_LOST_CALLS = (DeadObjectError, InjectedFaultError)


class IdleReasons(Struct):
    asked: bool = False
    garage: bool = False


@dataclass(eq=False)
class Run:
    user: User
    job: Job
    stop_reason: str = ""
    # `activity` has said that it is over, one way or the other.
    has_ended: bool = False
    is_finished: bool = False
    # Why it did not finish, unless it was stopped in good order or `activity` died.
    failure: str = ""


class Runner:
    def __init__(
        self, service: SystemService, table: JobTable, on_failure: Callable[[User], None]
    ) -> None:
        self._ctx = service.ctx
        self._timeouts = service.config.timeouts
        self._users = service.users
        self._table = table
        self._on_failure = on_failure
        self._journal = service.ctx.journal("idle", IdleReasons)
        self.idle = self._journal.load() or IdleReasons()
        self.runs: dict[tuple[int, int], Run] = {}
        self._unlocked_serials: set[int] = set()
        self._forced: dict[tuple[int, int], Job] = {}
        self._next_due_ms = math.inf
        self._changed = Conditions()

    def state_of(self, user: User, job: Job) -> str:
        if job.key in self.runs and self.runs[job.key].job is job:
            return "active"
        if not self.is_unlocked(user):
            return "user-locked" if self._users.is_running(user) else "user-stopped"
        is_due = job.due_ms <= self._ctx.clock.wall_ms() or self._is_forced(job)
        return "pending" if is_due and not self._why_stop(user, job) else "waiting"

    def is_unlocked(self, user: User) -> bool:
        return user.serial in self._unlocked_serials

    def set_unlocked(self, user: User, is_unlocked: bool) -> None:
        if is_unlocked:
            self._unlocked_serials.add(user.serial)
        else:
            self._unlocked_serials.discard(user.serial)
        self.review()

    async def set_idle(self, idle: IdleReasons) -> None:
        self.idle = idle
        self._journal.save(idle)
        self.review()
        stopping = [run for run in self.runs.values() if run.stop_reason == "device-busy"]
        await self._changed.wait_for(lambda: not any(run in stopping for run in self.runs.values()))

    def force(self, jobs: list[Job]) -> None:
        self._forced |= {job.key: job for job in jobs}
        self.review()

    def review(self) -> None:
        """After every change."""
        jobs, now_ms = list(self._table), self._ctx.clock.wall_ms()
        self._forced = {job.key: job for _, job in jobs if self._is_forced(job)}
        for run in self.runs.values():
            run.stop_reason = run.stop_reason or self._why_stop(run.user, run.job)
        for user, job in sorted(jobs, key=lambda pair: pair[1].due_ms):
            has_room = len(self.runs) < ACTIVE_JOBS_MAX and job.key not in self.runs
            if has_room and self.state_of(user, job) == "pending":
                run = self.runs[job.key] = Run(user, job)
                self._ctx.work.start_background(partial(self._see_through, run))
        times = (job.due_ms for user, job in jobs if self.is_unlocked(user))
        self._next_due_ms = min((each for each in times if each > now_ms), default=math.inf)
        self._changed.notify()

    async def keep_time(self) -> None:
        while True:
            if await self._wait_until(self._next_due_ms):
                self.review()

    async def _wait_until(self, due_ms: float) -> bool:
        """False if another time is now the next. The extra millisecond covers rounding."""
        with anyio.move_on_after((due_ms + 1 - self._ctx.clock.wall_ms()) / 1000):
            await self._changed.wait_for(lambda: self._next_due_ms != due_ms)
            return False
        return True

    def _is_forced(self, job: Job) -> bool:
        return self._forced.get(job.key) is job

    def _why_stop(self, user: User, job: Job) -> str:
        if not self._table.has(user, job):
            return "cancelled"
        if not self.is_unlocked(user):
            return "user-stopped"
        is_idle = self.idle.asked or self.idle.garage or self._is_forced(job)
        return "device-busy" if job.requires_idle and not is_idle else ""

    async def _see_through(self, run: Run) -> None:
        connect = partial(self._ctx.binder.connect, "activity")
        with self._ctx.work.begin(f"starting job {run.job.id} of {run.job.package}"):
            link = await repeat(self._ctx, "reaching activity", connect, after=_LOST_CALLS)
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(self._perform, run, link, tasks)
        del self.runs[run.job.key]
        if self._table.has(run.user, run.job):
            self._settle(run)
        self.review()

    async def _perform(self, run: Run, link: Link, tasks: TaskGroup) -> None:
        job = run.job

        async def begin(listener: BinderRef) -> None:
            try:
                with self._ctx.work.begin(f"starting job {job.id} of {job.package}"):
                    await link.proxy(AppManagerProxy).run_job(
                        uid=job.uid,
                        job_id=job.id,
                        package=job.package,
                        service=job.service,
                        extras=map(Extra.FromString, job.extras),
                        listener=listener,
                    )
            finally:
                # Only now, so that no stop can overtake the start.
                tasks.start_soon(self._stop_when_due, run, link, tasks.cancel_scope)

        try:
            await await_operation(link, begin)
            run.has_ended = run.is_finished = True
        except SystemServerError as error:
            if link.is_open and not run.stop_reason:
                run.failure = describe_error(error)
            # After one of these it may run all the same.
            run.has_ended = not isinstance(error, _LOST_CALLS)
            run.stop_reason = run.stop_reason or "restart"
        self._changed.notify()

    async def _stop_when_due(self, run: Run, link: Link, whole: anyio.CancelScope) -> None:
        job = run.job
        name = f"job {job.id} of {job.package}@{run.user.id}"

        async def stop() -> None:
            if link.is_open and not run.has_ended:
                apps = link.proxy(AppManagerProxy)
                stopped = await apps.stop_job(uid=job.uid, job_id=job.id, reason=run.stop_reason)
                run.is_finished |= stopped.has_finished

        with move_on_after(self._ctx, self._timeouts, "job_execution", name) as timer:
            await self._changed.wait_for(lambda: run.stop_reason or run.has_ended)
        if timer.cancelled_caught:
            run.stop_reason, run.failure = "timeout", "it took too long"
        with self._ctx.work.begin(f"ending {name}"):
            await repeat(self._ctx, f"stopping {name}", stop, after=SystemServerError)
        whole.cancel()

    def _settle(self, run: Run) -> None:
        user, job = run.user, run.job
        if run.is_finished:
            self._table.record(user, drop=[job])
        elif run.failure:
            pause_s = self._timeouts.job_backoff * 2 ** min(job.failures, _DOUBLINGS_MAX)
            due_ms = self._ctx.clock.wall_ms() + math.ceil(min(pause_s, BACKOFF_MAX_S) * 1000)
            self._ctx.log.warning(f"Job {job.id} of {job.package}@{user.id} failed: {run.failure}")
            later = structs.replace(job, due_ms=due_ms, failures=job.failures + 1)
            self._table.record(user, add=[later])
            self._on_failure(user)
