"""Running jobs in apps' processes, for `jobscheduler`.

Nothing is journalled: a run ends with either of its links, and its owner then asks again.
"""

import itertools
from dataclasses import dataclass
from functools import partial

from systemserver_binder.errors import InjectedFaultError, TimedOutError
from systemserver_binder.work import waiting_for
from systemserver_protos.apps_pb2 import JobCommand, JobRun, JobStop, StoppedJob
from systemserver_services.activity.apps import rules
from systemserver_services.activity.apps.components import Components
from systemserver_services.activity.apps.processes import AppThread
from systemserver_services.activity.parts import Parts
from systemserver_services.api import (
    DeadObjectError,
    Identity,
    IllegalArgumentError,
    IllegalStateError,
    Link,
    Listeners,
    OperationCancelledError,
    SystemServerError,
    UserState,
    callers_listener,
    current_caller,
    repeat,
)


@dataclass(eq=False)
class _Run:
    request: JobRun
    number: int
    owner: Link
    listeners: Listeners
    stop_reason: str = ""
    is_finished: bool = False
    has_ended: bool = False

    @property
    def why_stop(self) -> str:
        return self.stop_reason or ("" if self.owner.is_open else "restart")


class JobRuns:
    def __init__(self, parts: Parts, components: Components) -> None:
        self._ctx = parts.ctx
        self._state = parts.state
        self._changed = parts.ledger.changed
        self._processes = parts.app_processes
        self._components = components
        # The latest of each, by uid and job id.
        self._runs: dict[tuple[int, int], _Run] = {}
        self._numbers = itertools.count(1)

    def start(self, request: JobRun) -> None:
        owner, key = current_caller().link, (request.uid, request.job_id)
        owner.link_to_death(self._changed.notify)
        listeners = Listeners(self._ctx, callers_listener(request.listener))
        earlier = self._runs.get(key)
        run = self._runs[key] = _Run(request, next(self._numbers), owner, listeners)
        self._ctx.work.start_background(partial(self._run_and_report, run, earlier))

    async def stop(self, request: JobStop) -> StoppedJob:
        if run := self._runs.get((request.uid, request.job_id)):
            await self._stop(run, request.reason or "cancelled")
        return StoppedJob(has_finished=run is not None and run.is_finished)

    def finish(self, uid: int, request: JobCommand) -> None:
        run = self._runs.get((uid, request.job_id))
        if run is not None and run.number == request.number:
            run.is_finished = True
            self._changed.notify()

    async def _stop(self, run: _Run, reason: str) -> None:
        run.stop_reason = run.stop_reason or reason
        self._changed.notify()
        with waiting_for(f"{run.request.package} to stop job {run.request.job_id}"):
            await self._changed.wait_for(lambda: run.has_ended)

    async def _run_and_report(self, run: _Run, earlier: _Run | None) -> None:
        key = (run.request.uid, run.request.job_id)
        if earlier is not None:
            await self._stop(earlier, "restart")
        try:
            await self._perform(run)
        except SystemServerError as error:
            run.listeners.finish(error)
        else:
            run.listeners.finish()
        run.has_ended = True
        if self._runs[key] is run:
            del self._runs[key]
        self._changed.notify()

    async def _perform(self, run: _Run) -> None:
        request, work = run.request, self._ctx.work
        user_id, what = Identity(request.uid).user_id, f"job {request.job_id}"
        self._require_runnable(run)
        starting = work.begin(f"starting {what} of {request.package}")
        try:
            async with self._processes.working(user_id, request.package, request.service) as thread:
                self._require_runnable(run)
                try:
                    begin = thread.app.begin_job(
                        job_id=request.job_id,
                        number=run.number,
                        service=request.service,
                        extras=request.extras,
                    )
                    await self._components.call(thread, f"starting {what}", begin)
                except (DeadObjectError, InjectedFaultError):
                    # It may have begun all the same.
                    await self._end_in_app(run, thread)
                    raise
                starting.end()
                await self._await_the_end(run, thread)
        finally:
            starting.end()

    async def _await_the_end(self, run: _Run, thread: AppThread) -> None:
        await self._changed.wait_for(
            lambda: run.is_finished or run.why_stop or not thread.link.is_open
        )
        if run.is_finished:
            return
        if not run.why_stop:
            raise DeadObjectError(f"{thread.process.name} died during the job")
        await self._end_in_app(run, thread)
        if not run.is_finished:
            raise OperationCancelledError(f"the job was stopped: {run.why_stop}")

    async def _end_in_app(self, run: _Run, thread: AppThread) -> None:
        job_id, reason = run.request.job_id, run.why_stop or "restart"
        what = f"stopping job {job_id}"

        async def end() -> None:
            if thread.link.is_open:
                call = thread.app.end_job(job_id=job_id, number=run.number, reason=reason)
                await self._components.call(thread, what, call)

        with self._ctx.work.begin(f"{what} of {run.request.package}"):
            try:
                await repeat(self._ctx, what, end, after=(DeadObjectError, InjectedFaultError))
            except TimedOutError:
                await self._processes.await_ends([thread.process])

    def _require_runnable(self, run: _Run) -> None:
        request, user_id = run.request, Identity(run.request.uid).user_id
        if run.why_stop:
            raise OperationCancelledError(f"the job was stopped: {run.why_stop}")
        life = self._state.runs.get(user_id)
        if life is None or life.state is not UserState.RUNNING_UNLOCKED:
            raise IllegalStateError(f"user {user_id} is not unlocked")
        app, service = self._processes.require_runnable(user_id, request.package, request.service)
        if app.stopped or app.uid != request.uid:
            raise IllegalArgumentError(f"{request.package} has been force-stopped or reinstalled")
        if not rules.is_job_service(service):
            raise IllegalArgumentError(f"{request.service} is no JobService")
