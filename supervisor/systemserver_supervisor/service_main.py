"""The life of a process that the supervisor starts, on any host."""

import importlib

from systemserver_binder.context import Context
from systemserver_binder.dispatch import SERVICE_POOL_SIZE
from systemserver_binder.platform import Platform
from systemserver_binder.process import open_process
from systemserver_services.api import Service
from systemserver_services.api.service import ServiceHooks
from systemserver_supervisor.app_main import run_app
from systemserver_supervisor.host import AppLaunch, Launch


def load_service(implementation: str) -> type[Service]:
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
        service_type = load_service(launch.implementation)
        ctx = Context(
            process,
            epoch=launch.epoch,
            boot_secret=launch.boot_secret,
            log_tag=service_type.log_tag,
        )
        process.binder.serve(ServiceHooks(service_type, ctx, launch.config, launch.address))
        supervisor = await process.binder.attach()
        await supervisor.wait_closed()
