"""Starts apps' processes for `activity`, which alone decides when they are to live."""

from functools import partial

from systemserver_binder.errors import IllegalArgumentError, IllegalStateError
from systemserver_binder.identity import Identity, app_process_name
from systemserver_binder.process import Process
from systemserver_protos.supervisor_pb2 import AppExit, AppExitQuery, AppStart, AppStartId
from systemserver_services.api import Config
from systemserver_supervisor.child import App
from systemserver_supervisor.fault_rules import APP_NAME
from systemserver_supervisor.host import AppLaunch, Host
from systemserver_supervisor.init import Init


class AppSpawner:
    def __init__(self, process: Process, host: Host, config: Config, init: Init) -> None:
        self._process = process
        self._host = host
        self._init = init
        self._directories = {app.package: app.directory for app in config.apps}
        self._service_wait_s = config.timeouts.service_wait

    async def start(self, request: AppStart) -> App:
        name, start = request.id.name, _start_of(request.id)
        identity = Identity(request.uid, name, tuple(request.permissions))
        if name != app_process_name(request.package, identity.user_id) or not APP_NAME.fullmatch(
            name
        ):
            raise IllegalArgumentError(f"{name[:300]!r} is not the process of that package and uid")
        if not self._init.is_in_epoch(request.id.epoch):
            raise IllegalStateError(f"epoch {request.id.epoch} is over")
        app = self._init.apps.setdefault(name, App(name=name))
        if start > app.start:
            if app.is_alive:
                raise IllegalStateError(f"{name} is running already")
            app.start, app.uid, app.error = start, request.uid, ""
            app.begin_process()
            launch = AppLaunch(
                name,
                app.incarnation,
                request.package,
                self._directories.get(request.package, ""),
                self._init.credentials_for(identity),
                self._service_wait_s,
            )
            self._process.work.start_background(partial(self._run, app, launch))
        await self._init.changed.wait_for(lambda: app.process is not None or not app.is_alive)
        return app

    async def kill(self, start_id: AppStartId) -> None:
        if app := self._living(start_id):
            await self._init.kill(app)

    async def exit_of(self, query: AppExitQuery) -> AppExit:
        if query.wait:
            await self._init.changed.wait_for(lambda: self._living(query.id) is None)
        app = self._init.apps.get(query.id.name)
        if app is None or app.start < _start_of(query.id):
            return AppExit(has_ended=False)
        return AppExit(has_ended=self._living(query.id) is None, error=app.error)

    def _living(self, start_id: AppStartId) -> App | None:
        app = self._init.apps.get(start_id.name)
        return app if app and app.is_alive and app.start == _start_of(start_id) else None

    async def _run(self, app: App, launch: AppLaunch) -> None:
        app.process = await self._host.spawn(launch)
        self._process.tracer.emit("spawned", name=app.name, incarnation=app.incarnation)
        self._init.changed.notify()
        exit_ = await app.process.wait()
        app.error = "" if exit_.was_killed else exit_.description
        self._init.record_death(app, exit_, app.error, is_expected=app.is_dying)
        self._init.changed.notify()


def _start_of(start_id: AppStartId) -> tuple[int, int]:
    return start_id.epoch, start_id.number
