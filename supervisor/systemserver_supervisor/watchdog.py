"""Android's Watchdog: reports a service that is paused or stuck, and then kills it."""

from dataclasses import dataclass

import anyio

from systemserver_binder.dispatch import SERVICE_POOL_SIZE
from systemserver_binder.process import Process
from systemserver_binder.trace import Log, current_cause
from systemserver_binder.work import is_arming_backstop
from systemserver_protos.process_pb2 import WorkItem, WorkReport
from systemserver_supervisor.child import Child
from systemserver_supervisor.host import Signal
from systemserver_supervisor.idleness import ask_all, describe_item, service_links
from systemserver_supervisor.init import Init

# As on Android, the first report comes at a quarter of the timeout.
ROUNDS_PER_TIMEOUT = 4
ITEMS_REPORTED_MAX = 5


@dataclass
class _Watch:
    incarnation: int
    silent_rounds: int = 0
    has_been_reported: bool = False


def blocked_handlers(report: WorkReport) -> list[WorkItem]:
    """The handlers that the process itself is to blame for, oldest first.

    A process that waits for another is spared, since the fault is further down. Unless every slot
    of its pool waits: that may be a deadlock, which nothing else would end.
    """
    handlers = [item for item in report.items if item.is_handler]
    if len(handlers) >= SERVICE_POOL_SIZE:
        return handlers[SERVICE_POOL_SIZE - 1 :]
    return [] if any(item.waiting_for for item in report.items) else handlers


class Watchdog:
    def __init__(self, process: Process, init: Init, timeout_s: float) -> None:
        self._trace = process.tracer
        self._log = Log(process.tracer, "Watchdog")
        self._init = init
        self._timeout_s = timeout_s
        self._round_s = timeout_s / ROUNDS_PER_TIMEOUT
        self._watches: dict[str, _Watch] = {}

    async def run(self) -> None:
        is_arming_backstop.set(True)
        await anyio.sleep(self._round_s)
        while True:
            current_cause.set(None)
            round_ends = anyio.current_time() + self._round_s
            asked = [(child, child.process) for child in self._init.children.values()]
            links = service_links(self._init)
            reports = await ask_all(links, lambda process: process.get_work(), self._round_s)
            for child, process in asked:
                is_going = child.is_dying or (child.link is not None and not child.link.is_open)
                if process and process.pid and child.process is process and not is_going:
                    self._examine(child, reports)
            await anyio.sleep_until(round_ends)

    def _examine(self, child: Child, reports: dict[str, WorkReport]) -> None:
        watch = self._watches.get(child.name)
        if watch is None or watch.incarnation != child.incarnation:
            watch = self._watches[child.name] = _Watch(child.incarnation)
        if child.name in reports:
            watch.silent_rounds = 0
            blocked = blocked_handlers(reports[child.name])
            blocked_s = blocked[0].age_s if blocked else 0.0
            subject = "Blocked in " + "; ".join(map(describe_item, blocked[:ITEMS_REPORTED_MAX]))
        elif child.link is None and not child.is_paused and not watch.silent_rounds:
            # It has only just been forked, and could not be asked.
            watch.silent_rounds = 1
            return
        else:
            watch.silent_rounds += 1
            blocked_s = watch.silent_rounds * self._round_s
            subject = _silence(child, blocked_s, reports)

        if blocked_s >= self._timeout_s:
            self._report(child, subject, "watchdog")
            self._log.warning(f"*** WATCHDOG KILLING SYSTEM PROCESS: {child.name}: {subject}")
            self._init.signal(child, Signal.KILL)
        elif blocked_s >= self._round_s and not watch.has_been_reported:
            self._report(child, subject, "pre_watchdog")
            self._log.warning(f"{child.name}: {subject}")
        watch.has_been_reported = blocked_s >= self._round_s

    def _report(self, child: Child, subject: str, tag: str) -> None:
        self._log.event(tag, f"{child.name}: {subject}")
        if tag == "watchdog":
            self._trace.emit(
                "timeout", timeout="watchdog", budget_s=self._timeout_s, waiting_for=child.name
            )


def _silence(child: Child, silent_s: float, reports: dict[str, WorkReport]) -> str:
    """One that does not answer cannot say what it was doing, but those who wait for it can."""
    waiting = [
        f"{name}: {describe_item(item)}"
        for name, report in reports.items()
        for item in report.items
        if item.waiting_for.replace(".", " ").partition(" ")[0] == child.name
    ]
    subject = f"{'Paused' if child.is_paused else 'Not answering'} for {silent_s:g} s"
    return "; ".join([subject, *waiting[:ITEMS_REPORTED_MAX]])
