"""Running cases on all cores."""

import gc
import itertools
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack
from dataclasses import dataclass

from systemserver.chaos.case import Case
from systemserver.chaos.plan import CampaignError, NumberedCase, Results, ResultT
from systemserver_supervisor.real.nursery import keeping_warm
from systemserver_supervisor.real.zygote import die_with_parent

SUBMITTED_PER_JOB = 3
_FOR_THE_WORKERS_LIFE = ExitStack()


def default_jobs() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


@dataclass(frozen=True)
class Pool:
    jobs: int
    real: bool

    def run_all(
        self, work: Callable[[Case], ResultT], cases: Iterator[NumberedCase], count: int
    ) -> Results[ResultT]:
        """Closing it waits only for the cases that are running."""
        if self.jobs == 1:
            with keeping_warm():
                yield from ([(number, work(case))] for number, case in cases)
            return
        # gRPC does not survive a fork, and this process may have used it. A simulation needs none.
        context = multiprocessing.get_context("spawn" if self.real else "fork")
        executor = ProcessPoolExecutor(min(self.jobs, count), context, _prepare_worker)
        running: dict[Future[ResultT], int] = {}
        try:
            while True:
                room = self.jobs * SUBMITTED_PER_JOB - len(running)
                for number, case in itertools.islice(cases, room):
                    running[executor.submit(work, case)] = number
                if not running:
                    return
                done, _ = wait(running, return_when=FIRST_COMPLETED)
                yield [(running.pop(future), future.result()) for future in done]
        except BrokenProcessPool:
            raise CampaignError("a process that ran cases died; run this again to resume") from None
        finally:
            executor.shutdown(cancel_futures=True)


def _prepare_worker() -> None:
    # Ctrl-C is for the parent, which lets the runs under way end and clean up.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    die_with_parent()
    gc.freeze()
    _FOR_THE_WORKERS_LIFE.enter_context(keeping_warm())
