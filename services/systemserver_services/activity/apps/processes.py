"""Apps' processes: one for each package and user, started on demand and followed to its death."""

from collections import defaultdict, deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from functools import partial

import anyio

from systemserver_binder.identity import app_process_name
from systemserver_binder.work import waiting_for
from systemserver_protos.activity_rpc import IntentReceiverProxy
from systemserver_protos.app_info_pb2 import AppInfo, ComponentInfo
from systemserver_protos.apps_rpc import ApplicationThreadProxy
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.supervisor_pb2 import AppStartId
from systemserver_services.activity.apps import rules
from systemserver_services.activity.apps.tables import AppTables, component_of
from systemserver_services.activity.ledger import Ledger
from systemserver_services.activity.state import AppProcess
from systemserver_services.api import (
    Caller,
    Config,
    Context,
    DeadObjectError,
    DiskError,
    IllegalArgumentError,
    IllegalStateError,
    Link,
    Peers,
    move_on_after,
    repeat,
)
from systemserver_services.api.app_intents import short_name

# A persistent app that crashes or hangs this often, in this many times the longest wait for it, is
# left dead. With the default timeouts, that covers RescueParty's five crashes in a minute.
CRASHES_MAX = 5
CRASH_WINDOW_WAITS = 6


@dataclass(frozen=True)
class AppThread:
    """Android's `IApplicationThread`: the way into a process, for as long as its link lasts."""

    process: AppProcess
    link: Link
    app: ApplicationThreadProxy
    receivers: IntentReceiverProxy


class AppProcesses:
    """Every plain method changes the state without waiting. The caller commits."""

    def __init__(
        self, ctx: Context, config: Config, peers: Peers, ledger: Ledger, tables: AppTables
    ) -> None:
        self.living = ledger.state.app_processes
        # How many receivers and calls each process is busy with.
        self.busy_counts: dict[str, int] = {}
        self._ctx = ctx
        self._timeouts = config.timeouts
        self._peers = peers
        self._ledger = ledger
        self._state = ledger.state
        self._tables = tables
        self._threads: dict[str, AppThread] = {}
        self._crash_times: defaultdict[tuple[int, str], deque[float]] = defaultdict(
            partial(deque, maxlen=CRASHES_MAX)
        )

    def recover(self) -> None:
        for process in self.living.values():
            self._ctx.work.start_background(partial(self._run_to_death, process))
        self._ctx.work.start_background(self._keep_persistent_apps_running)

    def thread_of(self, process: AppProcess) -> AppThread | None:
        thread = self._threads.get(process.name)
        is_usable = thread and thread.process is process and thread.link.is_open
        return thread if is_usable and not process.kill_reason else None

    def has_ended(self, process: AppProcess) -> bool:
        return self.living.get(process.name) is not process

    def attach(self, caller: Caller, ref: BinderRef) -> None:
        """It may come before the zygote's answer, which has the pid."""
        process, link = self.living.get(caller.identity.process), caller.link
        if process is None or process.pid not in (0, caller.pid):
            raise IllegalStateError(f"{caller.name} is no process that `activity` has started")
        link.link_to_death(self._ledger.changed.notify)
        self._threads[process.name] = AppThread(
            process,
            link,
            link.proxy(ApplicationThreadProxy, ref),
            link.proxy(IntentReceiverProxy, ref),
        )
        self._ctx.log.event("am_proc_bound", process.user_id, caller.pid, process.package)

    def kill(self, process: AppProcess, reason: str) -> None:
        if not process.kill_reason:
            process.kill_reason = reason
            self._ctx.log.info(f"Killing {process.pid}:{process.name}: {reason}")
            self._ctx.log.event("am_kill", process.user_id, process.pid, process.package, reason)

    def kill_user(self, user_id: int, reason: str) -> None:
        for process in self.living.values():
            if process.user_id == user_id:
                self.kill(process, reason)
        for key in [key for key in self._crash_times if key[0] == user_id]:
            del self._crash_times[key]

    def kill_as_stuck(self, process: AppProcess, reason: str) -> None:
        """It counts as a crash, so that a persistent app is not started again for ever."""
        process.is_stuck = True
        self.kill(process, reason)

    def report_anr(self, process_name: str) -> None:
        """Android asks the person about an app that shows. Here the answer is to close it."""
        if process := self.living.get(process_name):
            self.kill(process, "anr" if process.activities else "bg anr")
            self._ledger.commit()

    def require_runnable(
        self, user_id: int, package: str, name: str
    ) -> tuple[AppInfo, ComponentInfo]:
        app = self._tables.app(user_id, package)
        component = component_of(app, name) if app else None
        is_aware = component is None or component.direct_boot_aware
        if why := rules.why_not_runnable(self._state, user_id, direct_boot_aware=is_aware):
            raise IllegalStateError(f"{short_name(package, name)} cannot run: {why}")
        if app is None or component is None:
            raise IllegalArgumentError(f"user {user_id} has no {short_name(package, name)}")
        return app, component

    async def await_ends(self, processes: list[AppProcess]) -> None:
        with waiting_for("killed apps to die"):
            await self._ledger.changed.wait_for(lambda: all(map(self.has_ended, processes)))

    @asynccontextmanager
    async def working(self, user_id: int, package: str, component: str) -> AsyncIterator[AppThread]:
        """The process that is to run a component, started if need be, and spared meanwhile."""
        name = app_process_name(package, user_id)
        self.busy_counts[name] = self.busy_counts.get(name, 0) + 1
        try:
            yield await self._reach(user_id, package, component)
        finally:
            self.busy_counts[name] -= 1
            if not self.busy_counts[name]:
                del self.busy_counts[name]
            self._ledger.changed.notify()

    async def _reach(self, user_id: int, package: str, component: str) -> AppThread:
        """Asks after each wait whether the component may still run."""
        name = app_process_name(package, user_id)
        require = partial(self.require_runnable, user_id, package, component)
        app, generation = require()[0], None
        while app.generation != generation:
            generation = app.generation
            if app.stopped and not app.persistent:
                await self._mark_launched(user_id, app.package)
            if (known := self.living.get(name)) and await self._is_dying(known):
                await self.await_ends([known])
            app, _ = require()
        process = self.living.get(name) or self._start(
            user_id, app, short_name(app.package, component)
        )
        process.last_use = self._state.next_app_number()
        self._ledger.commit()
        await self._await_thread(process)
        require()
        if process.has_crashed:
            raise IllegalStateError(f"{name} crashed as it started: {process.kill_reason}")
        if (thread := self.thread_of(process)) is None:
            raise DeadObjectError(
                f"{name} died before it attached: {process.kill_reason or 'killed'}"
            )
        return thread

    async def _mark_launched(self, user_id: int, package: str) -> None:
        mark = partial(self._peers.package.set_package_stopped, user_id=user_id, package=package)
        try:
            await repeat(self._ctx, f"marking {package} as launched", mark)
        except DiskError as error:
            self._ctx.log.warning(f"{package} stays marked as stopped: {error}")

    async def _is_dying(self, process: AppProcess) -> bool:
        """Android looks in /proc here, so as not to hand work to a process that has just died."""
        await self._await_thread(process)
        found = await self._peers.supervisor.get_app_exit(id=self._id_of(process))
        return found.has_ended or bool(process.kill_reason)

    async def _await_thread(self, process: AppProcess) -> None:
        with waiting_for(f"{process.name} to attach"):
            await self._ledger.changed.wait_for(
                lambda: self.thread_of(process) or self.has_ended(process)
            )

    def _start(self, user_id: int, app: AppInfo, reason: str) -> AppProcess:
        process = AppProcess(
            app.package,
            user_id,
            app.uid,
            app.generation,
            list(app.permissions),
            self._state.next_app_number(),
            is_persistent=app.persistent,
        )
        self.living[process.name] = process
        self._ledger.note(
            "app_started", name=process.name, user=user_id, uid=app.uid, reason=reason
        )
        self._ctx.work.start_background(partial(self._run_to_death, process))
        return process

    async def _run_to_death(self, process: AppProcess) -> None:
        """After a crash of ours it runs again from the top, and finds the same process."""
        supervisor, start_id = self._peers.supervisor, self._id_of(process)
        with self._ctx.work.begin(f"starting {process.name}"):
            try:
                started = await supervisor.start_app(
                    id=start_id,
                    package=process.package,
                    uid=process.uid,
                    permissions=process.permissions,
                )
            except IllegalStateError as refusal:
                self._end(process, str(refusal))
                return
        if not process.pid:
            process.pid = started.pid
            self._ctx.log.info(f"Start proc {process.pid}:{process.name}")
            self._ctx.log.event(
                "am_proc_start", process.user_id, process.pid, process.uid, process.package
            )
            self._ledger.commit()
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(self._kill_when_due, process)
            exit_ = await supervisor.get_app_exit(id=start_id, wait=True)
            tasks.cancel_scope.cancel()
        self._end(process, exit_.error)

    async def _kill_when_due(self, process: AppProcess) -> None:
        changed = self._ledger.changed
        while not process.kill_reason:
            timer = move_on_after(self._ctx, self._timeouts, "app_start", process.name)
            with self._ctx.work.begin(f"waiting for {process.name} to attach"), timer as waited:
                await changed.wait_for(lambda: process.kill_reason or self.thread_of(process))
            if waited.cancelled_caught:
                self.kill_as_stuck(process, "start timeout")
                self._ledger.commit()
            await changed.wait_for(lambda: self.thread_of(process) is None)
        with self._ctx.work.begin(f"killing {process.name}"):
            await self._peers.supervisor.kill_app(
                name=process.name, number=process.number, epoch=self._ctx.epoch
            )
            # The news of the death cancels this.
            await anyio.sleep_forever()

    def _end(self, process: AppProcess, error: str) -> None:
        del self.living[process.name]
        self._threads.pop(process.name, None)
        log = self._ctx.log
        if error:
            process.kill_reason, process.has_crashed = error, True
            log.tagged("AndroidRuntime").error(f"FATAL EXCEPTION in {process.name}: {error}")
            log.event("am_crash", process.user_id, process.pid, process.package, error)
        if error or process.is_stuck:
            self._crash_times[process.user_id, process.package].append(anyio.current_time())
            if process.is_persistent and self._is_given_up(process.user_id, process.package):
                log.error(f"{process.name} has crashed {CRASHES_MAX} times, and is left dead")
        log.info(f"Process {process.name} (pid {process.pid}) has died")
        log.event("am_proc_died", process.user_id, process.pid, process.package)
        self._ledger.note(
            "app_ended", name=process.name, user=process.user_id, reason=process.kill_reason
        )
        self._ledger.commit()

    async def _keep_persistent_apps_running(self) -> None:
        while True:
            await self._ledger.changed.wait_for(self._missing_persistent)
            for user_id, app in self._missing_persistent():
                self._start(user_id, app, "persistent")
            self._ledger.commit()

    def _missing_persistent(self) -> list[tuple[int, AppInfo]]:
        return [
            (user_id, app)
            for user_id, app in self._tables.persistent()
            if app_process_name(app.package, user_id) not in self.living
            and rules.should_be_running(self._state, user_id, app)
            and not self._is_given_up(user_id, app.package)
        ]

    def _is_given_up(self, user_id: int, package: str) -> bool:
        times = self._crash_times.get((user_id, package), ())
        wait_s = self._timeouts.app_start + self._timeouts.app_callback
        return len(times) == CRASHES_MAX and max(times) - min(times) < CRASH_WINDOW_WAITS * wait_s

    def _id_of(self, process: AppProcess) -> AppStartId:
        return AppStartId(name=process.name, number=process.number, epoch=self._ctx.epoch)
