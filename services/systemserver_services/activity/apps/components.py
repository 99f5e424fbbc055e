"""Activities and services: starting them, and ending those that may no longer run."""

from collections.abc import Awaitable, Callable, Iterator
from functools import partial
from typing import TypeVar

from systemserver_binder.errors import TimedOutError
from systemserver_binder.identity import app_process_name
from systemserver_binder.work import waiting_for
from systemserver_protos.app_info_pb2 import (
    COMPONENT_KIND_ACTIVITY,
    COMPONENT_KIND_SERVICE,
    AppInfo,
)
from systemserver_protos.intent_pb2 import Intent
from systemserver_protos.window_pb2 import Task
from systemserver_services.activity.apps import rules
from systemserver_services.activity.apps.processes import AppThread
from systemserver_services.activity.apps.tables import component_of, components_of
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.state import AppProcess, LiveComponent
from systemserver_services.api import (
    Backoff,
    IllegalStateError,
    SystemServerError,
    describe,
    move_on_after,
    repeat,
)
from systemserver_services.api.app_intents import short_name

ResultT = TypeVar("ResultT")
_Chore = Callable[[], Awaitable[None]]


class Components:
    """The state says what should be alive. A process that differs from it is given chores."""

    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._ctx = parts.ctx
        self._state = parts.state
        self._ledger = parts.ledger
        self._processes = parts.app_processes
        self._tended: set[str] = set()

    def recover(self) -> None:
        self._ctx.work.start_background(self._hand_out_chores)

    async def start_activity(self, user_id: int, intent: Intent) -> None:
        """The intent is explicit."""
        app = self._require_startable(user_id, intent, LiveComponent(COMPONENT_KIND_ACTIVITY))
        task = Task(
            user_id=user_id, owner_id=self._state.parents.get(user_id, user_id), intent=intent
        )
        window = self._parts.peers.window
        show = partial(
            window.move_task_to_front, user_id=user_id, owner_id=task.owner_id, intent=intent
        )
        await repeat(self._ctx, "bringing a task to the front", show)
        try:
            await self._start(user_id, intent, LiveComponent(COMPONENT_KIND_ACTIVITY))
        except SystemServerError:
            await self.remove_tasks([task])
            raise
        process = self._processes.living.get(app_process_name(app.package, user_id))
        if process and not process.kill_reason and process.generation != app.generation:
            # A force-stop came in between, and took the task away.
            await repeat(self._ctx, "bringing a task to the front", show)

    async def restore_activity(self, task: Task) -> None:
        """For a task that `window` has in front already."""
        await self._start(task.user_id, task.intent, LiveComponent(COMPONENT_KIND_ACTIVITY))

    async def start_service(self, user_id: int, intent: Intent, *, is_foreground: bool) -> None:
        await self._start(user_id, intent, LiveComponent(COMPONENT_KIND_SERVICE, is_foreground))

    async def stop(self, process: AppProcess, name: str, *, wait: bool) -> None:
        """With `wait`, returns once the component has ended, or has been started again."""
        live = process.components[name]
        live.is_ending = True
        self._ledger.commit()
        if live.kind == COMPONENT_KIND_ACTIVITY:
            intent = Intent(package=process.package, component=name)
            await self.remove_tasks([Task(user_id=process.user_id, intent=intent)])
        if not wait:
            return
        with waiting_for(f"{short_name(process.package, name)} to end"):
            await self._ledger.changed.wait_for(
                lambda: (
                    process.components.get(name) is not live or self._processes.has_ended(process)
                )
            )

    async def remove_tasks(self, tasks: list[Task]) -> None:
        remove = partial(self._parts.peers.window.remove_tasks, tasks=tasks)
        await repeat(self._ctx, "removing tasks", remove)

    async def call(self, thread: AppThread, what: str, call: Awaitable[ResultT]) -> ResultT:
        """Gives an app its time for one callback."""
        process, timeouts = thread.process, self._parts.config.timeouts
        with move_on_after(self._ctx, timeouts, "app_callback", process.name):
            return await call
        self._ctx.log.event("am_anr", process.user_id, process.pid, process.name, 0, what)
        self._ctx.log.error(f"ANR in {process.name}: {what}")
        self._processes.report_anr(process.name)
        raise TimedOutError(f"{process.name} took over {timeouts.app_callback:g} s {what}")

    async def _start(self, user_id: int, intent: Intent, live: LiveComponent) -> None:
        self._require_startable(user_id, intent, live)
        async with self._processes.working(user_id, intent.package, intent.component) as thread:
            self._require_startable(user_id, intent, live)
            await self._create(thread, intent.component, live, intent)

    def _require_startable(self, user_id: int, intent: Intent, live: LiveComponent) -> AppInfo:
        app, _ = self._processes.require_runnable(user_id, intent.package, intent.component)
        if why := self._why_not_shown(user_id, app, live):
            raise IllegalStateError(
                f"{short_name(app.package, intent.component)} cannot run: {why}"
            )
        return app

    def _why_not_shown(self, user_id: int, app: AppInfo, live: LiveComponent) -> str:
        if live.kind == COMPONENT_KIND_ACTIVITY and app.suspended:
            return "its app is suspended"
        is_visible = self._parts.visibility.mediator.is_visible(user_id)
        if rules.needs_a_screen(live, app) and not is_visible:
            return f"user {user_id} is not visible"
        return ""

    async def _create(
        self, thread: AppThread, name: str, live: LiveComponent, intent: Intent | None
    ) -> None:
        live.number = self._state.next_app_number()
        thread.process.components[name] = live
        self._ledger.commit()
        app = self._parts.app_tables.app(thread.process.user_id, thread.process.package)
        declared = component_of(app, name) if app else None
        start = thread.app.start_component(
            kind=live.kind,
            name=name,
            intent=intent,
            number=live.number,
            alias_target=declared.alias_target if declared else "",
        )
        await self.call(thread, f"starting {name}", start)
        if name not in thread.process.ever_created:
            thread.process.ever_created.append(name)
        self._ledger.commit()

    async def _destroy(self, thread: AppThread, name: str, live: LiveComponent) -> None:
        live.is_ending = True
        number = self._state.next_app_number()
        self._ledger.commit()
        destroy = thread.app.destroy_component(kind=live.kind, name=name, number=number)
        await self.call(thread, f"ending {name}", destroy)
        if thread.process.components.get(name) is live:
            del thread.process.components[name]
            self._ledger.commit()

    def _chores(self, process: AppProcess) -> Iterator[_Chore]:
        thread = self._processes.thread_of(process)
        app = self._parts.app_tables.app(process.user_id, process.package)
        if thread is None or app is None:
            return
        for name, live in process.components.items():
            is_enabled = component_of(app, name) is not None
            if live.is_ending or not is_enabled or self._why_not_shown(process.user_id, app, live):
                yield partial(self._destroy, thread, name, live)
        for service in components_of(app, COMPONENT_KIND_SERVICE) if app.persistent else ():
            is_aware = service.direct_boot_aware
            may_run = not rules.is_job_service(service) and not rules.why_not_runnable(
                self._state, process.user_id, direct_boot_aware=is_aware
            )
            if may_run and service.name not in process.ever_created:
                yield partial(self._create, thread, service.name, LiveComponent(service.kind), None)

    def _neglected(self) -> list[AppProcess]:
        untended = (
            each for each in self._processes.living.values() if each.name not in self._tended
        )
        return [process for process in untended if any(self._chores(process))]

    async def _hand_out_chores(self) -> None:
        while True:
            await self._ledger.changed.wait_for(self._neglected)
            for process in self._neglected():
                self._tended.add(process.name)
                self._ctx.work.start(
                    f"the components of {process.name}", partial(self._tend, process)
                )

    async def _tend(self, process: AppProcess) -> None:
        backoff = Backoff()
        while chore := next(self._chores(process), None):
            try:
                await chore()
            except TimedOutError:
                self._processes.kill_as_stuck(process, "anr")
                self._ledger.commit()
            except SystemServerError as error:
                self._ctx.trace.emit("retry", what=f"tending {process.name}", error=describe(error))
                await backoff.pause(describe(error))
        self._tended.remove(process.name)
        self._ledger.changed.notify()
