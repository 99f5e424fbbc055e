"""The jobs that run in an app's process. An error that escapes one ends the process."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import anyio

from systemserver_binder.work import Work
from systemserver_protos.apps_pb2 import JobCommand
from systemserver_protos.apps_rpc import AppManagerProxy
from systemserver_services.api import Backoff, Link, SystemServerError, describe
from systemserver_services.api.intents import unpack_extras
from systemserver_services.api.managers.jobs import JobParameters
from systemserver_services.app.components import JobService


@dataclass(eq=False)
class _Run:
    command: JobCommand
    activity: Link
    running: anyio.CancelScope = field(default_factory=anyio.CancelScope)
    ended: anyio.Event = field(default_factory=anyio.Event)
    stop_reason: str = ""

    def stop(self, reason: str = "restart") -> None:
        self.stop_reason = self.stop_reason or reason
        self.running.cancel()


class RunningJobs:
    def __init__(self, work: Work, record: Callable[[str, str, str], None]) -> None:
        self._work = work
        self._record = record
        # The latest run of each job, by its id.
        self._runs: dict[int, _Run] = {}

    def begin(self, command: JobCommand, make: Callable[[], JobService], activity: Link) -> None:
        run, earlier = _Run(command, activity), self._runs.get(command.job_id)
        activity.link_to_death(run.stop)
        self._runs[command.job_id] = run
        self._work.start_background(partial(self._see_through, run, earlier, make))

    async def end(self, command: JobCommand) -> None:
        run = self._runs.get(command.job_id)
        if run is not None and run.command.number == command.number:
            run.stop(command.reason)
            await run.ended.wait()

    async def _see_through(
        self, run: _Run, earlier: _Run | None, make: Callable[[], JobService]
    ) -> None:
        if earlier is not None:
            earlier.stop()
            await earlier.ended.wait()
        if not run.stop_reason:
            await self._perform(run, make())
        run.activity.unlink_to_death(run.stop)
        if self._runs[run.command.job_id] is run:
            del self._runs[run.command.job_id]
        run.ended.set()

    async def _perform(self, run: _Run, service: JobService) -> None:
        command = run.command
        job = JobParameters(command.job_id, unpack_extras(command.extras))
        self._record(command.service, "on_start_job", str(job.id))
        with run.running:
            await service.on_start_job(job)
        with self._work.begin(f"ending job {job.id}"):
            if run.running.cancelled_caught:
                self._record(command.service, "on_stop_job", f"{job.id} {run.stop_reason}")
                await service.on_stop_job(job, run.stop_reason)
            else:
                await self._report_finished(run)

    async def _report_finished(self, run: _Run) -> None:
        manager, backoff = run.activity.proxy(AppManagerProxy), Backoff()
        while run.activity.is_open:
            try:
                await manager.finish_job(job_id=run.command.job_id, number=run.command.number)
                return
            except SystemServerError as error:
                await backoff.pause(describe(error))
