"""The supervisor process: its RPCs, and how a host starts it."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import anyio
import msgspec
from google.protobuf.empty_pb2 import Empty

from systemserver_binder.binder import CLIENT_NAME, SUPERVISOR, Credentials
from systemserver_binder.caller import current_caller
from systemserver_binder.dispatch import SERVICE_POOL_SIZE
from systemserver_binder.errors import (
    DeadObjectError,
    IllegalArgumentError,
    IllegalStateError,
    UnsupportedOperationError,
)
from systemserver_binder.hints import nearest
from systemserver_binder.identity import ROOT_UID, SYSTEM_UID, Identity, TokenSigner
from systemserver_binder.link import Link
from systemserver_binder.platform import Platform
from systemserver_binder.process import Process, open_process
from systemserver_protos.faults_pb2 import (
    FaultId,
    FaultPoint,
    FaultRules,
    FaultStatus,
    FaultStatusList,
    FaultText,
    Verdict,
)
from systemserver_protos.process_pb2 import Barrier
from systemserver_protos.process_rpc import ProcessProxy
from systemserver_protos.supervisor_pb2 import (
    AppExit,
    AppExitQuery,
    AppStart,
    AppStartId,
    IdleRequest,
    ProcessInfo,
    ProcessList,
    ProcessName,
    Property,
    PropertyList,
    PropertyNames,
    ServiceInfo,
    ServiceList,
    Token,
    TokenRequest,
)
from systemserver_protos.supervisor_rpc import SupervisorServicer
from systemserver_services.api import Config
from systemserver_services.api.roster import OPTIONAL_SERVICES, Restart, services_of
from systemserver_supervisor import idleness
from systemserver_supervisor.app_spawner import AppSpawner
from systemserver_supervisor.child import Child, Supervised
from systemserver_supervisor.fault_board import FaultBoard
from systemserver_supervisor.host import Host, Signal
from systemserver_supervisor.init import Init
from systemserver_supervisor.properties import require_may_set
from systemserver_supervisor.watchdog import Watchdog


class Supervisor(SupervisorServicer):
    def __init__(self, process: Process, host: Host, config: Config, signer: TokenSigner) -> None:
        self.init = Init(process, host, config, signer)
        self.address = host.address_of(SUPERVISOR)
        self.client_credentials = Credentials(
            signer.sign(Identity(SYSTEM_UID)), signer.public_key, self.address
        )
        self.process = process
        self._host = host
        self._timeouts = config.timeouts
        self._signer = signer
        self._apps = AppSpawner(process, host, config, self.init)
        self._idle = idleness.IdleDetector(self.init, config.timeouts.report)
        self._clients: dict[str, Link] = {}
        self.faults = FaultBoard(process, self.init, self._awake_links, config)

    async def wait_for_boot(self) -> None:
        await self._idle.wait(self._timeouts.boot)

    async def attach(self, request: Empty) -> FaultRules:
        caller = current_caller()
        if CLIENT_NAME.fullmatch(caller.name):
            caller.link.link_to_death(lambda: self._on_client_gone(caller.name))
            self._clients[caller.name] = caller.link
            return self.faults.rules_in_force()
        child, faults = self._supervised(caller.name), self.faults.rules_in_force()
        if faults.rules:
            # OnStart would otherwise follow our reply so closely as to get there before the rules.
            process = caller.link.proxy(ProcessProxy)
            await process.set_fault_rules(version=faults.version, rules=faults.rules)
        # The process may have been killed while this call was on its way.
        if child.is_alive and caller.link.rank[0] == child.incarnation:
            child.link = caller.link
            self.init.changed.notify()
        return self.faults.rules_in_force()

    async def wait_for_service(self, request: ProcessName) -> ProcessInfo:
        child = self._child(request.name)
        if not child.is_listening:
            with anyio.move_on_after(self._timeouts.service_wait):
                await self.init.changed.wait_for(lambda: child.is_listening or child.failure)
        if not child.is_listening:
            raise DeadObjectError(child.failure or f"{child.name} is still {child.state}")
        return child.to_info()

    def list_services(self, request: Empty) -> ServiceList:
        services = [
            ServiceInfo(name=name, interface=interface, process=child.name)
            for child in self.init.children.values()
            if child.is_listening
            for name, interface in child.spec.android_names.items()
        ]
        return ServiceList(services=sorted(services, key=lambda service: service.name))

    def list_processes(self, request: Empty) -> ProcessList:
        pid = self.process.platform.pid
        own = ProcessInfo(
            name=SUPERVISOR, pid=pid, uid=ROOT_UID, state="running", address=self.address
        )
        services = (child.to_info() for child in self.init.children.values())
        apps = (app.to_info() for app in self.init.living_apps())
        return ProcessList(processes=[own, *services, *apps])

    async def kill(self, request: ProcessName) -> None:
        await self.init.kill(await self._living(request.name))

    async def pause(self, request: ProcessName) -> None:
        self.init.require_pausable()
        self.init.signal(await self._living(request.name), Signal.STOP)
        await self.init.flush_signals()

    def resume(self, request: ProcessName) -> None:
        self.init.require_pausable()
        self.init.signal(self._supervised(request.name), Signal.CONTINUE)

    async def start_app(self, request: AppStart) -> ProcessInfo:
        return (await self._apps.start(request)).to_info()

    async def kill_app(self, request: AppStartId) -> None:
        await self._apps.kill(request)

    async def get_app_exit(self, request: AppExitQuery) -> AppExit:
        return await self._apps.exit_of(request)

    def get_properties(self, request: PropertyNames) -> PropertyList:
        states = {f"init.svc.{name}": _init_state(c) for name, c in self.init.children.items()}
        values = sorted((self.init.properties.values | states).items())
        return PropertyList(
            properties=[
                Property(name=name, value=value)
                for name, value in values
                if name in request.names or not request.names
            ]
        )

    def set_property(self, request: Property) -> None:
        require_may_set(current_caller().identity, request.name)
        self.init.properties.set(request.name, request.value)

    def issue_token(self, request: TokenRequest) -> Token:
        if request.uid < 0:
            raise IllegalArgumentError(f"{request.uid} is not a uid")
        return Token(token=self._signer.sign(Identity(request.uid)))

    async def wait_until_idle(self, request: IdleRequest) -> None:
        timeout_s = request.timeout_s if request.HasField("timeout_s") else self._timeouts.idle
        await self._idle.wait(timeout_s)

    async def take_barrier(self, request: Barrier) -> Barrier:
        tracer = self.process.tracer
        tracer.witness(max(request.clock, self.process.platform.clock.uptime_ns()))
        clock = tracer.lamport
        await idleness.ask_all(
            self._awake_links(), lambda p: p.pass_barrier(clock=clock), self._timeouts.report
        )
        await self._host.gather_traces()
        return Barrier(clock=clock)

    async def reboot(self, request: Empty) -> None:
        epoch = self.init.epoch
        self.init.forgive()
        self.init.restart(Restart.DEVICE)
        await self.init.changed.wait_for(lambda: self.init.epoch > epoch)

    async def cut_power(self, request: Empty) -> None:
        epoch = self.init.epoch
        self.init.forgive()
        self.init.cut_power()
        await self.init.changed.wait_for(lambda: self.init.epoch > epoch)

    async def add_fault(self, request: FaultText) -> FaultStatus:
        status = self.faults.add(request.text)
        await self.faults.publish()
        return status

    async def remove_fault(self, request: FaultId) -> None:
        self.faults.remove(request.id)
        await self.faults.publish()

    async def clear_faults(self, request: Empty) -> None:
        self.faults.clear()
        await self.faults.publish()

    async def list_faults(self, request: Empty) -> FaultStatusList:
        return FaultStatusList(rules=await self.faults.statuses())

    async def await_fault(self, request: FaultId) -> None:
        await self.faults.await_firing(request.id)

    async def reach_fault_point(self, request: FaultPoint) -> Verdict:
        return await self.faults.decide(request, current_caller())

    def _awake_links(self) -> dict[str, Link]:
        links = idleness.service_links(self.init) | idleness.app_links(self.init) | self._clients
        return {name: link for name, link in links.items() if not self._is_paused(name)}

    def _is_paused(self, name: str) -> bool:
        found = self.init.find(name)
        return found is not None and found.is_paused

    def _supervised(self, name: str) -> Supervised:
        if name in self.init.apps:
            return self.init.apps[name]
        if "." in name:
            running = [app.name for app in self.init.living_apps()]
            hint = nearest(name, running) if running else "no app is running"
            raise IllegalArgumentError(f"no app's process is named {name[:300]!r}; {hint}")
        return self._child(name)

    def _child(self, name: str) -> Child:
        if name == SUPERVISOR:
            raise IllegalArgumentError("the supervisor is not a service; to end it, use `down`")
        if name not in self.init.children and name in OPTIONAL_SERVICES:
            reason = "it is in disabled_services" + ", or this is no car" * (name == "car")
            raise UnsupportedOperationError(f"this device has no {name} service: {reason}")
        if name not in self.init.children:
            hint = nearest(name, self.init.children)
            raise IllegalArgumentError(f"no service is named {name!r}; {hint}")
        return self.init.children[name]

    async def _living(self, name: str) -> Supervised:
        """Between two of a service's processes, waits for the next."""
        child = self._supervised(name)
        if not isinstance(child, Child):
            await self.init.changed.wait_for(lambda: child.process or not child.is_alive)
            if child.process is None:
                raise IllegalStateError(f"{name} is not running")
            return child
        with anyio.move_on_after(self._timeouts.service_wait):
            await self.init.changed.wait_for(lambda: child.process is not None or child.failure)
        if child.process is None:
            raise IllegalStateError(child.failure or f"{name} has no process")
        return child

    def _on_client_gone(self, name: str) -> None:
        self._clients.pop(name, None)
        self.process.tracer.emit("client_left", name=name)


def _init_state(child: Child) -> str:
    if child.is_listening:
        return "running"
    return "restarting" if child.is_wanted else "stopped"


@asynccontextmanager
async def open_supervisor(
    platform: Platform, host: Host, config: Config
) -> AsyncIterator[Supervisor]:
    """The supervisor, listening. The host calls its `init.run()`."""
    signer = TokenSigner(platform.random.randbytes(32))
    address = host.address_of(SUPERVISOR)
    token = signer.sign(Identity(ROOT_UID, SUPERVISOR))
    async with open_process(
        platform,
        SUPERVISOR,
        1,
        Credentials(token, signer.public_key, address),
        pool_size=SERVICE_POOL_SIZE,
        service_wait_s=config.timeouts.service_wait,
    ) as process:
        services = services_of(config)
        power_on_ms = platform.clock.wall_ms() - platform.clock.uptime_ns() // 1_000_000
        process.tracer.emit(
            "device_started",
            wall_ms=power_on_ms,
            config=msgspec.to_builtins(config),
            services=[spec.name for spec in services],
            user_callbacks=[spec.name for spec in services if spec.gets_user_callbacks],
        )
        supervisor = Supervisor(process, host, config, signer)
        process.binder.serve(supervisor)
        await process.binder.listen(address)
        watchdog = Watchdog(process, supervisor.init, config.timeouts.watchdog)
        process.work.start_background(watchdog.run)
        yield supervisor
