"""The handlers of `AppManager`."""

import re

from google.protobuf.empty_pb2 import Empty

from systemserver_binder.identity import app_process_name
from systemserver_protos.app_info_pb2 import (
    COMPONENT_KIND_ACTIVITY,
    COMPONENT_KIND_PROVIDER,
    COMPONENT_KIND_SERVICE,
    AppInfo,
    ComponentInfo,
    UserApps,
    UserPackage,
)
from systemserver_protos.apps_pb2 import (
    Attachment,
    ComponentName,
    JobCommand,
    JobRun,
    JobStop,
    MemoryPressure,
    ProviderCall,
    ProviderResult,
    RunningApps,
    StartActivityRequest,
    StartedActivity,
    StartServiceRequest,
    StopComponentRequest,
    StoppedComponent,
    StoppedJob,
)
from systemserver_protos.apps_rpc import AppManagerServicer
from systemserver_protos.intent_pb2 import Intent
from systemserver_protos.window_pb2 import Task
from systemserver_services.activity.apps import rules
from systemserver_services.activity.apps.components import Components
from systemserver_services.activity.apps.jobs import JobRuns
from systemserver_services.activity.apps.memory import Memory, to_running_app
from systemserver_services.activity.apps.sharing import is_shared_by_owner
from systemserver_services.activity.apps.tables import components_of
from systemserver_services.activity.apps.task_restorer import TaskRestorer
from systemserver_services.activity.cross_user import resolve_user
from systemserver_services.activity.parts import Parts
from systemserver_services.api import (
    USER_ALL,
    IllegalArgumentError,
    IllegalStateError,
    SecurityError,
    current_caller,
)
from systemserver_services.api.app_intents import describe_intent
from systemserver_services.api.intent_filters import matches
from systemserver_services.api.restriction_keys import require_shell_access

_CONTENT_URI = re.compile(
    r"content://(?:(?P<user>[0-9]{1,5}|-2)@)?(?P<authority>[^/?#@]+)(?P<rest>[/?#].*)?", re.DOTALL
)
_READS = ("query", "call")
_WRITES = ("insert", "update", "delete")


class AppManager(AppManagerServicer):
    def __init__(self, parts: Parts) -> None:
        self.memory = Memory(parts)
        self._parts = parts
        self._ledger = parts.ledger
        self._tables = parts.app_tables
        self._processes = parts.app_processes
        self._components = Components(parts)
        self._jobs = JobRuns(parts, self._components)

    def recover(self) -> None:
        self._processes.recover()
        self._components.recover()
        self._parts.ctx.work.start_background(TaskRestorer(self._parts, self._components).run)
        self._parts.ctx.work.start_background(self.memory.limit_cached_processes)

    async def set_user_apps(self, request: UserApps) -> None:
        user_id = request.user_id
        before = list(self._tables.apps(user_id))
        self._parts.accept_apps(request)
        self._ledger.commit()
        if gone := [task for app in before for task in self._lost_tasks(user_id, app)]:
            await self._components.remove_tasks(gone)
        living = self._processes.living.values()
        await self._processes.await_ends(
            [p for p in living if p.user_id == user_id and p.kill_reason]
        )

    def attach_application(self, request: Attachment) -> None:
        self._processes.attach(current_caller(), request.thread)
        self._ledger.changed.notify()

    async def start_activity(self, request: StartActivityRequest) -> StartedActivity:
        uid = current_caller().identity.uid
        user_id = self._user(request.user_id, "starting an activity")
        found = await self._parts.peers.resolver.resolve_activity(
            intent=request.intent, user_id=user_id, asker_uid=uid
        )
        intent = _explicit(request.intent, found.package, found.component)
        self._parts.ctx.log.tagged("ActivityTaskManager").info(
            f"START u{found.user_id} {describe_intent(intent)} from uid {uid}"
        )
        process = self._processes.living.get(app_process_name(found.package, found.user_id))
        was_running = process is not None and found.component in process.components
        await self._components.start_activity(found.user_id, intent)
        return StartedActivity(activity=found, is_cold=process is None, was_running=was_running)

    async def start_service(self, request: StartServiceRequest) -> ComponentName:
        user_id = self._user(request.user_id, "starting a service")
        app, service = self._find_service(user_id, request.intent)
        self._require_reachable(app, service, service.permission)
        if rules.is_job_service(service):
            raise IllegalArgumentError(f"{service.name} is a JobService; schedule a job for it")
        intent = _explicit(request.intent, app.package, service.name)
        await self._components.start_service(user_id, intent, is_foreground=request.foreground)
        return ComponentName(package=app.package, name=service.name)

    async def stop_component(self, request: StopComponentRequest) -> StoppedComponent:
        user_id, intent = self._user(request.user_id, "stopping a component"), request.intent
        process = self._processes.living.get(app_process_name(intent.package, user_id))
        live = process.components.get(intent.component) if process else None
        if process and live and live.kind == COMPONENT_KIND_ACTIVITY:
            caller, name = current_caller().identity, intent.component
            if caller.uid != process.uid:
                caller.require("SYSTEM", "finishing another app's activity")
        else:
            app, service = self._find_service(user_id, intent)
            self._require_reachable(app, service, service.permission)
            name = service.name
        if process is None or name not in process.components:
            return StoppedComponent(was_running=False)
        # The app may be asking from a callback of that component, which the end waits for.
        is_own = current_caller().identity.process == process.name
        await self._components.stop(process, name, wait=not is_own)
        return StoppedComponent(was_running=True)

    async def call_content_provider(self, request: ProviderCall) -> ProviderResult:
        caller, uri = current_caller().identity, _CONTENT_URI.fullmatch(request.uri)
        if uri is None:
            raise IllegalArgumentError(
                f"{request.uri[:200]!r} is no content://[USER@]AUTHORITY/PATH"
            )
        if request.operation not in (*_READS, *_WRITES):
            raise IllegalArgumentError(f"a provider has no operation {request.operation[:50]!r}")
        user_id = int(uri["user"] or caller.user_id)
        if not await is_shared_by_owner(
            self._parts, caller, user_id, uri["authority"], request.operation
        ):
            user_id = self._user(user_id, "calling a content provider")
        app, provider = self._find_provider(user_id, uri["authority"])
        is_write = request.operation in _WRITES
        self._require_reachable(
            app, provider, provider.write_permission if is_write else provider.permission
        )
        async with self._processes.working(user_id, app.package, provider.name) as thread:
            call = thread.app.call_provider(
                uri=f"content://{uri['authority']}{uri['rest'] or ''}",
                operation=request.operation,
                method=request.method,
                values=request.values,
                component=provider.name,
                calling_uid=caller.uid,
            )
            return await self._components.call(thread, f"answering a {request.operation}", call)

    def run_job(self, request: JobRun) -> None:
        self._jobs.start(request)

    async def stop_job(self, request: JobStop) -> StoppedJob:
        return await self._jobs.stop(request)

    def finish_job(self, request: JobCommand) -> None:
        self._jobs.finish(current_caller().identity.uid, request)

    async def force_stop_package(self, request: UserPackage) -> None:
        """`package` marks it, and the list that it then sends rules the process out."""
        user_id = self._user(request.user_id, "force-stopping an app", may_be_all=True)
        await require_shell_access(self._parts.peers.restrictions, user_id)
        self._parts.ctx.log.info(f"Force stopping {request.package[:300]} user={user_id}")
        await self._parts.peers.package.set_package_stopped(
            user_id=user_id, package=request.package, stopped=True
        )

    def get_running_apps(self, request: Empty) -> RunningApps:
        return RunningApps(apps=[to_running_app(*pair) for pair in self.memory.ranking()])

    async def apply_memory_pressure(self, request: MemoryPressure) -> RunningApps:
        victims = self.memory.press(request.kills)
        self._ledger.commit()
        await self._processes.await_ends([process for process, _ in victims])
        return RunningApps(apps=[to_running_app(*pair) for pair in victims])

    def _lost_tasks(self, user_id: int, before: AppInfo) -> list[Task]:
        now = self._tables.app(user_id, before.package)
        if now is None or now.generation != before.generation:
            return [Task(user_id=user_id, intent=Intent(package=before.package))]
        enabled = {component.name for component in now.components}
        return [
            Task(user_id=user_id, intent=Intent(package=before.package, component=activity.name))
            for activity in components_of(before, COMPONENT_KIND_ACTIVITY)
            if activity.name not in enabled
        ]

    def _user(self, user_id: int, action: str, *, may_be_all: bool = False) -> int:
        if user_id == USER_ALL and not may_be_all:
            raise IllegalArgumentError(f"{action} takes one user, not all")
        current_id = self._parts.state.announced_user_id
        return resolve_user(current_caller().identity, user_id, current_id, action)

    def _find_service(self, user_id: int, intent: Intent) -> tuple[AppInfo, ComponentInfo]:
        if not intent.package:
            raise IllegalArgumentError(
                f"Service Intent must be explicit: {describe_intent(intent)}"
            )
        self._require_running(user_id)
        if app := self._tables.app(user_id, intent.package):
            for service in components_of(app, COMPONENT_KIND_SERVICE):
                is_filtered = any(matches(each, intent) for each in service.filters)
                if service.name == intent.component or (is_filtered and not intent.component):
                    return app, service
        raise IllegalArgumentError(f"user {user_id} has no service for {describe_intent(intent)}")

    def _find_provider(self, user_id: int, authority: str) -> tuple[AppInfo, ComponentInfo]:
        self._require_running(user_id)
        for app in self._tables.apps(user_id):
            for provider in components_of(app, COMPONENT_KIND_PROVIDER):
                if authority in provider.authorities:
                    return app, provider
        raise IllegalArgumentError(f"user {user_id} has no provider for {authority[:200]}")

    def _require_running(self, user_id: int) -> None:
        if why := rules.why_not_runnable(self._parts.state, user_id, direct_boot_aware=True):
            raise IllegalStateError(why)

    def _require_reachable(self, app: AppInfo, component: ComponentInfo, permission: str) -> None:
        caller = current_caller().identity
        if why := rules.why_not_reachable(caller, app, component, permission, self._tables.holds):
            raise SecurityError(why)


def _explicit(intent: Intent, package: str, component: str) -> Intent:
    explicit = Intent()
    explicit.CopyFrom(intent)
    explicit.package, explicit.component = package, component
    return explicit
