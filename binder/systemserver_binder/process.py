"""Assembles what every process has, be it a service, the supervisor or a client."""

import traceback
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass

import anyio
from google.protobuf.empty_pb2 import Empty

from systemserver_binder.binder import Binder, Credentials
from systemserver_binder.errors import describe, ungrouped_errors
from systemserver_binder.identity import verify_token
from systemserver_binder.platform import Platform
from systemserver_binder.trace import Tracer, current_cause
from systemserver_binder.work import Work
from systemserver_protos.faults_pb2 import FaultRules, FaultStatusList
from systemserver_protos.process_pb2 import Barrier, WorkReport
from systemserver_protos.process_rpc import ProcessServicer


@dataclass(frozen=True)
class Process(ProcessServicer):
    platform: Platform
    tracer: Tracer
    work: Work
    binder: Binder

    def get_work(self, request: Empty) -> WorkReport:
        return self.work.report()

    async def await_idle(self, request: Empty) -> WorkReport:
        while True:
            await self.work.wait_until_idle()
            begun = self.work.begun
            await self.binder.flush()
            if self.work.begun == begun:
                return self.work.report()

    def set_fault_rules(self, request: FaultRules) -> None:
        self.binder.faults.replace_rules(request)

    def get_write_faults(self, request: Empty) -> FaultStatusList:
        return FaultStatusList(rules=self.binder.faults.write_statuses())

    def pass_barrier(self, request: Barrier) -> None:
        self.tracer.witness(request.clock)


@asynccontextmanager
async def open_process(
    platform: Platform,
    name: str,
    incarnation: int,
    credentials: Credentials,
    *,
    pool_size: int,
    service_wait_s: float,
) -> AsyncIterator[Process]:
    """Leaving the block ends the process's links and cancels its tasks."""
    current_cause.set(None)
    tracer = Tracer(name, incarnation, platform.clock, platform.trace_sink)
    uid = verify_token(credentials.public_key, credentials.token).uid
    tracer.emit("process_started", pid=platform.pid, uid=uid, pool=pool_size)
    with _traced_crash(tracer), ungrouped_errors():
        async with anyio.create_task_group() as tasks:
            work = Work(tasks, platform.clock)
            binder = Binder(
                platform,
                tracer,
                work,
                credentials,
                pool_size=pool_size,
                service_wait_s=service_wait_s,
            )
            process = Process(platform, tracer, work, binder)
            binder.serve(process)
            try:
                yield process
            finally:
                tasks.cancel_scope.cancel()
                binder.close()


@contextmanager
def _traced_crash(tracer: Tracer) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        lines = "".join(traceback.format_exception(error))
        tracer.emit("process_failed", error=describe(error), traceback=lines)
        raise
