"""The life of a process that the supervisor starts, on any host."""

import importlib
from functools import partial

from systemserver_binder.context import Context
from systemserver_binder.dispatch import SERVICE_POOL_SIZE
from systemserver_binder.platform import Platform
from systemserver_binder.process import open_process
from systemserver_services.api import Service
from systemserver_services.api.roster import CORE_NAMES, ServiceSpec
from systemserver_services.api.service_hooks import ServiceHooks
from systemserver_services.hosting.host import ServiceHost
from systemserver_services.hosting.loading import load_system_service
from systemserver_services.sdk import SystemService
from systemserver_supervisor.app_main import run_app
from systemserver_supervisor.host import AppLaunch, Launch


def load_service(spec: ServiceSpec) -> type[Service] | type[SystemService]:
    if spec.is_core:
        return _load_core_service(spec.implementation)
    return load_system_service(spec.name, spec.implementation)


def _load_core_service(implementation: str) -> type[Service]:
    module, _, class_name = implementation.partition(":")
    service_type: type[Service] = getattr(importlib.import_module(module), class_name)
    return service_type


async def run_process(platform: Platform, launch: Launch | AppLaunch) -> None:
    """Returns when the supervisor is gone. An error that escapes is the process's crash."""
    if isinstance(launch, AppLaunch):
        await run_app(platform, launch)
    else:
        await _run_service(platform, launch)


async def _run_service(platform: Platform, launch: Launch) -> None:
    async with open_process(
        platform,
        launch.name,
        launch.incarnation,
        launch.credentials,
        pool_size=SERVICE_POOL_SIZE,
        service_wait_s=launch.config.timeouts.service_wait,
    ) as process:
        core = _load_core_service(launch.implementation) if launch.name in CORE_NAMES else None
        ctx = Context(
            process,
            epoch=launch.epoch,
            boot_secret=launch.boot_secret,
            log_tag=core.log_tag if core else launch.name,
        )
        make = core or partial(ServiceHost, implementation=launch.implementation)
        process.binder.serve(ServiceHooks(partial(make, ctx, launch.config), ctx, launch.address))
        supervisor = await process.binder.attach()
        await supervisor.wait_closed()
