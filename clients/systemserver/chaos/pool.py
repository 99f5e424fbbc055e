"""Running cases on all cores."""

import gc
import itertools
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from contextlib import ExitStack
from typing import TypeVar

from systemserver.chaos.case import Case
from systemserver_supervisor.real.nursery import keeping_warm
from systemserver_supervisor.real.zygote import die_with_parent

ResultT = TypeVar("ResultT")

SUBMITTED_PER_JOB = 3
_FOR_THE_WORKERS_LIFE = ExitStack()


def default_jobs() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def run_all(
    work: Callable[[Case], ResultT], cases: Iterable[Case], *, real: bool, jobs: int
) -> Generator[ResultT, None, None]:
    """Yields each result as it comes. Closing it waits only for the cases that are running."""
    if jobs == 1:
        with keeping_warm():
            yield from map(work, cases)
        return
    remaining = iter(cases)
    # gRPC does not survive a fork, and this process may have used it. A simulation needs none.
    context = multiprocessing.get_context("spawn" if real else "fork")
    executor = ProcessPoolExecutor(jobs, context, _prepare_worker)
    running: set[Future[ResultT]] = set()
    try:
        while True:
            for case in itertools.islice(remaining, jobs * SUBMITTED_PER_JOB - len(running)):
                running.add(executor.submit(work, case))
            if not running:
                return
            done, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in done)
    finally:
        executor.shutdown(cancel_futures=True)


def _prepare_worker() -> None:
    # Ctrl-C is for the parent, which lets the runs under way end and clean up.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    die_with_parent()
    gc.freeze()
    _FOR_THE_WORKERS_LIFE.enter_context(keeping_warm())
