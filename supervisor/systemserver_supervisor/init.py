"""Boots the services in order, keeps them alive, and takes them down again."""

import hmac
from collections.abc import Awaitable, Callable
from functools import partial

import anyio

from systemserver_binder.backoff import Backoff
from systemserver_binder.binder import SUPERVISOR, Credentials
from systemserver_binder.conditions import Conditions
from systemserver_binder.errors import (
    DeadObjectError,
    DeviceError,
    InjectedFaultError,
    SystemServerError,
    UnsupportedOperationError,
    describe,
)
from systemserver_binder.identity import Identity, TokenSigner
from systemserver_binder.process import Process
from systemserver_binder.trace import Log
from systemserver_protos.system_service_rpc import SystemServiceProxy
from systemserver_services.api import Config, Disk
from systemserver_services.api.roster import BootPhase, Restart, services_of
from systemserver_services.api.tunables import config_at_boot
from systemserver_supervisor.child import CRASH_WINDOW_S, App, Child, Supervised
from systemserver_supervisor.host import Exit, Host, Launch, Signal
from systemserver_supervisor.properties import Properties


class Init:
    """Two kinds of task share the children's records.

    `run` decides how far the boot has come. Each child's `_keep` brings whatever process the child
    has up to that point, so a restart takes the same path as a boot.
    """

    def __init__(self, process: Process, host: Host, config: Config, signer: TokenSigner) -> None:
        self.children = {
            spec.name: Child(name=spec.name, spec=spec, address=host.address_of(spec.name))
            for spec in services_of(config)
        }
        # Every app that has had a process, since the trace numbers an app's processes.
        self.apps: dict[str, App] = {}
        self.properties = Properties(
            Disk(process.platform.data, process.tracer, process.binder.faults)
        )
        self.properties.begin_boot(config)
        self.changed = Conditions()
        self.epoch = 0
        self.has_booted = self.has_ever_booted = False
        self._process = process
        self._trace = process.tracer
        self._log = Log(process.tracer, "init")
        self._host = host
        self._built_config = self._config = config
        self._signer = signer
        self._framework_starts = 0
        self._boot_secret = b""
        self._epoch_scope = anyio.CancelScope()
        self._next_restart: Restart | None = None
        self._is_shutting_down = False
        self._has_lost_power = False

    async def run(self) -> None:
        """Returns after `shut_down`, once every service has ended."""
        for child in self.children.values():
            self._process.work.start_background(partial(self._keep, child))
        restart: Restart | None = Restart.DEVICE
        while restart is not None and not self._is_shutting_down:
            self._begin_epoch(restart)
            with self._epoch_scope:
                await self._boot()
                await anyio.sleep_forever()
            restart = await self._end_epoch()

    def restart(self, scope: Restart) -> None:
        """Ends the epoch. A reboot outranks a framework restart."""
        if self._next_restart is not Restart.DEVICE:
            self._next_restart = scope
        self.has_booted = False
        self._epoch_scope.cancel()

    def cut_power(self) -> None:
        self._trace.emit("power_cut")
        self._has_lost_power = True
        self.restart(Restart.DEVICE)
        for child in self.children.values():
            child.is_wanted = False
            self.signal(child, Signal.KILL)
        for app in self.living_apps():
            self.signal(app, Signal.KILL)

    def is_in_epoch(self, epoch: int) -> bool:
        return epoch == self.epoch and self._next_restart is None

    def living_apps(self) -> list[App]:
        return [app for app in self.apps.values() if app.is_alive]

    def find(self, name: str) -> Supervised | None:
        return self.children.get(name) or self.apps.get(name)

    def credentials_for(self, identity: Identity) -> Credentials:
        token = self._signer.sign(identity)
        return Credentials(token, self._signer.public_key, self._host.address_of(SUPERVISOR))

    def forgive(self) -> None:
        """For a reboot that someone asked for. One that a crash brings about must not do this."""
        for child in self.children.values():
            child.failure = ""
            child.crash_times.clear()

    def shut_down(self) -> None:
        self._is_shutting_down = True
        self.restart(Restart.DEVICE)

    def raise_if_failed(self) -> None:
        for child in self.children.values():
            if child.failure:
                raise DeviceError(child.failure)

    @property
    def has_failed(self) -> bool:
        return any(child.failure for child in self.children.values())

    def require_pausable(self) -> None:
        if not self._host.is_local:
            raise UnsupportedOperationError(
                "only a local device can pause a process; use a `hold` or `delay` rule"
            )

    def signal(self, child: Supervised, signal: Signal) -> None:
        if child.process is None:
            return
        self._trace.emit("signal", name=child.name, signal=signal.value)
        child.process.signal(signal)
        if signal is not Signal.KILL:
            child.is_paused = signal is Signal.STOP
        else:
            child.is_dying = True
        self.changed.notify()

    async def flush_signals(self) -> None:
        await self._host.flush_signals()

    async def kill(self, child: Supervised) -> None:
        """Returns once the death is recorded."""
        await self.changed.wait_for(lambda: child.process is not None or not child.is_alive)
        victim = child.process
        if not child.is_dying:
            self.signal(child, Signal.KILL)
        await self.changed.wait_for(lambda: victim is None or child.process is not victim)

    def record_death(
        self, child: Supervised, exit_: Exit, error: str, *, is_expected: bool
    ) -> None:
        self._trace.emit(
            "death",
            name=child.name,
            incarnation=child.incarnation,
            reason=error or exit_.description,
            crashed=bool(error),
            expected=is_expected,
        )
        child.end_process()

    def _begin_epoch(self, restart: Restart) -> None:
        self.epoch += 1
        self._epoch_scope = anyio.CancelScope()
        self._next_restart = None
        if restart is Restart.DEVICE:
            self._config = config_at_boot(self._built_config, self.properties.values)
            self.properties.begin_boot(self._config)
            self._framework_starts = 0
            self._boot_secret = self._process.platform.random.randbytes(32)
        self._framework_starts += 1
        self.properties.set("sys.system_server.start_count", str(self._framework_starts))
        self._trace.emit("epoch_began", epoch=self.epoch, restart=restart.value)
        for child in self.children.values():
            child.begin_epoch()
        self.changed.notify()

    async def _boot(self) -> None:
        """The processes are forked together, and then started and given each phase in order."""
        timing = self._log.tagged("SystemServerTiming")
        for phase in BootPhase:
            for child in self.children.values():
                if child.spec.first_phase == phase:
                    timing.info(f"Start {child.name}")
                    child.may_start = True
                    await self._await_up_to_date(child)
            if phase is BootPhase.BOOT_ANNOUNCED:
                for name in ("service.bootanim.exit", "sys.boot_completed", "dev.bootcomplete"):
                    self.properties.set(name, "1")
            else:
                self._log.tagged("SystemServiceManager").info(f"Starting phase {phase.value}")
            for child in self.children.values():
                if child.spec.first_phase <= phase:
                    child.give_phase(phase)
                    await self._await_up_to_date(child)
        self.has_booted = self.has_ever_booted = True
        self.changed.notify()

    async def _await_up_to_date(self, child: Child) -> None:
        self.changed.notify()
        await self.changed.wait_for(lambda: child.is_up_to_date)

    async def _end_epoch(self) -> Restart | None:
        """Services keep nothing that a kill would lose, so a kill is how they are stopped."""
        self._trace.emit("epoch_ending", epoch=self.epoch)
        while doomed := [child for child in self.children.values() if self._is_doomed(child)]:
            for child in doomed:
                child.is_wanted = False
            if self._is_shutting_down:
                # Without waiting for each, over which the kernel takes some milliseconds.
                for child in reversed(doomed):
                    self.signal(child, Signal.KILL)
            for child in reversed(doomed):
                await self.kill(child)
        # After `activity`, so that it does not take their deaths for news.
        for app in self.living_apps():
            await self.kill(app)
        if self._has_lost_power:
            self._host.lose_unsynced_writes()
            self._has_lost_power = False
        return self._next_restart

    def _is_doomed(self, child: Child) -> bool:
        if self._next_restart is Restart.FRAMEWORK and child.spec.survives_framework_restart:
            return False
        return child.is_wanted or child.is_alive

    async def _keep(self, child: Child) -> None:
        while True:
            await self.changed.wait_for(lambda: child.is_wanted)
            child.begin_process()
            child.process = await self._host.spawn(self._launch(child))
            self._trace.emit("spawned", name=child.name, incarnation=child.incarnation)
            self.changed.notify()
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(self._bring_up, child)
                exit_ = await child.process.wait()
                tasks.cancel_scope.cancel()
            self._on_death(child, exit_)

    def _launch(self, child: Child) -> Launch:
        return Launch(
            child.name,
            child.spec.implementation,
            child.incarnation,
            self.epoch,
            hmac.digest(self._boot_secret, child.name.encode(), "sha256"),
            child.address,
            self.credentials_for(Identity(child.spec.uid, child.name)),
            self._config,
        )

    async def _bring_up(self, child: Child) -> None:
        await self.changed.wait_for(lambda: child.link is not None and child.may_start)
        assert child.link is not None
        service = child.link.proxy(SystemServiceProxy)
        try:
            await self._insist(service.on_start)
            child.has_started = True
            while True:
                self.changed.notify()
                await self.changed.wait_for(lambda: child.phases_due)
                due = child.phases_due
                await self._insist(partial(service.on_boot_phase, phase=due[0]))
                due.popleft()
        except SystemServerError as error:
            child.error = str(error)
            # A bug in its code would only happen again.
            child.is_hopeless = isinstance(error, DeviceError) and not self.has_ever_booted
            self.signal(child, Signal.KILL)

    async def _insist(self, call: Callable[[], Awaitable[None]]) -> None:
        """Ends at the latest with the process, whose death cancels this task."""
        backoff = Backoff()
        while True:
            try:
                return await call()
            except (DeadObjectError, InjectedFaultError) as error:
                self._trace.emit("retry", what="booting", error=describe(error))
                await backoff.pause(describe(error))

    def _on_death(self, child: Child, exit_: Exit) -> None:
        error = child.error or ("" if exit_.was_killed else exit_.description)
        self.record_death(child, exit_, error, is_expected=not child.is_wanted)
        if exit_.lost_power:
            self.cut_power()
        elif child.is_wanted:
            self._log.warning(f"Service '{child.name}' died: {error or exit_.description}")
            self._react(child, error)
        self.changed.notify()

    def _react(self, child: Child, error: str) -> None:
        if child.is_hopeless or (error and child.count_crash(anyio.current_time())):
            child.is_wanted = False
            child.failure = (
                error
                if child.is_hopeless
                else (
                    f"{child.name} crashed {len(child.crash_times)} times in {CRASH_WINDOW_S:g} s "
                    f"and was given up; its last error: {error}"
                )
            )
            self._log.error(child.failure)
            self._trace.emit("service_failed", name=child.name, error=error)
            return
        child.restarts += 1
        scope = child.spec.android_restart
        if self._config.restart_policy == "android" and scope is not Restart.ALONE:
            child.is_wanted = False
            self.restart(scope)
