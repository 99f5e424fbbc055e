"""Android's ActivityThread: turns `activity`'s commands into calls of an app's handlers.

Each call is recorded in the trace first. As on Android, an error that escapes a receiver, an
activity or a service ends the process.
"""

from collections import defaultdict
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import anyio

from systemserver_binder.process import Process
from systemserver_binder.trace import Log, current_cause
from systemserver_binder.work import waiting_calls
from systemserver_protos.activity_pb2 import Delivery
from systemserver_protos.activity_rpc import IntentReceiverServicer
from systemserver_protos.app_info_pb2 import COMPONENT_KIND_ACTIVITY
from systemserver_protos.apps_pb2 import (
    ComponentCommand,
    JobCommand,
    ProviderCall,
    ProviderResult,
    ProviderRow,
)
from systemserver_protos.apps_rpc import ApplicationThreadServicer, AppManagerProxy
from systemserver_services.api import (
    Broadcast,
    IllegalStateError,
    Link,
    SystemServerError,
    current_caller,
)
from systemserver_services.api.app_intents import Intent, short_name
from systemserver_services.api.callbacks.receivers import receive_and_finish
from systemserver_services.api.intents import pack_extras, unpack_extras
from systemserver_services.app.components import (
    Activity,
    BroadcastReceiver,
    Component,
    ContentProvider,
    JobService,
    Service,
    provider_caller,
)
from systemserver_services.app.context import AppContext
from systemserver_services.app.jobs import RunningJobs

ComponentT = TypeVar("ComponentT", bound=Component)


@dataclass
class _Slot:
    """An activity's or a service's place. Its callbacks run one at a time."""

    lock: anyio.Lock = field(default_factory=anyio.Lock)
    component: Activity | Service | None = None
    running: anyio.CancelScope | None = None
    # The numbers of the latest start and destroy commands, which can arrive out of order.
    started: int = 0
    destroyed: int = 0


class ApplicationThread(ApplicationThreadServicer, IntentReceiverServicer):
    def __init__(
        self, process: Process, context: AppContext, handlers: Mapping[str, object]
    ) -> None:
        self._work = process.work
        self._tracer = process.tracer
        self._log = Log(process.tracer, "ActivityThread")
        self._context = context
        self._handlers = handlers
        self._manager = process.binder.proxy(AppManagerProxy, "activity")
        self._slots: defaultdict[str, _Slot] = defaultdict(_Slot)
        self._providers: dict[str, ContentProvider] = {}
        self._making_providers: defaultdict[str, anyio.Lock] = defaultdict(anyio.Lock)
        self._jobs = RunningJobs(process.work, self._record)

    async def attach(self, activity: Link) -> None:
        await activity.proxy(AppManagerProxy).attach_application(thread=activity.export(self))

    def perform_receive(self, request: Delivery) -> None:
        name, link = request.component, current_caller().link

        async def receive(broadcast: Broadcast) -> None:
            self._record(name, "on_receive", broadcast.action)
            await self._make(name, BroadcastReceiver).on_receive(broadcast)

        self._work.start(f"{name}.on_receive", partial(receive_and_finish, receive, request, link))

    async def start_component(self, request: ComponentCommand) -> None:
        slot = self._slots[request.name]
        async with slot.lock:
            if request.number < slot.destroyed:
                raise IllegalStateError(f"{request.name} was ended before it could start")
            slot.started = max(slot.started, request.number)
            await self._run_fatally(request.name, partial(self._start, slot, request))

    async def destroy_component(self, request: ComponentCommand) -> None:
        slot = self._slots[request.name]
        async with slot.lock:
            slot.destroyed = max(slot.destroyed, request.number)
            if slot.component is None or slot.running is None or request.number < slot.started:
                return
            component, slot.component = slot.component, None
            slot.running.cancel()
            self._record(request.name, "on_destroy")
            await self._run_fatally(request.name, component.on_destroy)

    def begin_job(self, request: JobCommand) -> None:
        make = partial(self._make, request.service, JobService)
        self._jobs.begin(request, make, current_caller().link)

    async def end_job(self, request: JobCommand) -> None:
        await self._jobs.end(request)

    async def call_provider(self, request: ProviderCall) -> ProviderResult:
        provider, uri = await self._provider(request.component), request.uri
        values = unpack_extras(request.values)
        provider_caller.set(request.calling_uid)
        self._record(request.component, request.operation, request.method or uri)
        match request.operation:
            case "insert":
                return ProviderResult(uri=await provider.insert(uri, values))
            case "update":
                return ProviderResult(count=await provider.update(uri, values))
            case "delete":
                return ProviderResult(count=await provider.delete(uri, values))
            case "query":
                rows = await provider.query(uri, values)
            case _:
                rows = [await provider.call(request.method, values) or {}]
        return ProviderResult(rows=[ProviderRow(values=pack_extras(row)) for row in rows])

    async def _start(self, slot: _Slot, request: ComponentCommand) -> None:
        name = request.name
        if slot.component is None:
            is_activity = request.kind == COMPONENT_KIND_ACTIVITY
            base: type[Activity | Service] = Activity if is_activity else Service
            slot.component = self._make(name, base, request.alias_target)
            slot.running = anyio.CancelScope()
            self._record(name, "on_create")
            await slot.component.on_create()
            self._work.start_background(partial(_run_within, slot.running, slot.component))
        if request.HasField("intent"):
            self._record(name, "on_intent", request.intent.action)
            await slot.component.on_intent(Intent.from_proto(request.intent))

    async def _provider(self, name: str) -> ContentProvider:
        async def create() -> None:
            provider = self._make(name, ContentProvider)
            self._record(name, "on_create")
            await provider.on_create()
            self._providers[name] = provider

        async with self._making_providers[name]:
            if name not in self._providers:
                await self._run_fatally(name, create)
        return self._providers[name]

    async def _run_fatally(self, name: str, callback: Callable[[], Awaitable[None]]) -> None:
        """In a task of the process's own, where an error is a crash and not a reply."""
        returned, waiting, causes = anyio.Event(), waiting_calls.get(), []

        async def run() -> None:
            waiting_calls.set(waiting)
            await callback()
            causes.append(current_cause.get())
            returned.set()

        self._work.start(name, run)
        await returned.wait()
        current_cause.set(causes[0])

    def _make(self, name: str, base: type[ComponentT], alias_target: str = "") -> ComponentT:
        class_name = (alias_target or name).rpartition(".")[2].rpartition("$")[2]
        handler = self._handlers.get(class_name, base)
        if not (isinstance(handler, type) and issubclass(handler, base)):
            raise TypeError(
                f"{class_name} in handlers.py must extend systemserver.apps.{base.__name__}"
            )
        return handler(self._context, partial(self._finish, name))

    def _finish(self, name: str) -> None:
        intent = Intent(component=short_name(self._context.package, name)).to_proto()
        ask = partial(self._manager.stop_component, intent=intent, user_id=self._context.user_id)

        async def finish() -> None:
            try:
                await ask()
            except SystemServerError as error:
                self._log.warning(f"{name} could not finish: {error}")

        self._work.start(f"finishing {name}", finish)

    def _record(self, name: str, callback: str, subject: str = "") -> None:
        context = self._context
        component = short_name(context.package, name)
        self._tracer.emit(
            "app_event",
            package=context.package,
            user=context.user_id,
            pid=context.pid,
            component=component,
            callback=callback,
            subject=subject,
        )
        self._log.debug(f"u{context.user_id} {component} {callback} {subject}".rstrip())


async def _run_within(scope: anyio.CancelScope, component: Activity | Service) -> None:
    with scope:
        await component.run()
