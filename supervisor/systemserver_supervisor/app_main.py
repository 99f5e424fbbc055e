"""The life of an app's process, on any host."""

from functools import partial

from systemserver_binder.dispatch import APP_POOL_SIZE
from systemserver_binder.identity import verify_token
from systemserver_binder.platform import Platform
from systemserver_binder.process import open_process
from systemserver_services.api.source_files import read_source, run_afresh
from systemserver_services.app.context import AppContext
from systemserver_services.app.thread import ApplicationThread
from systemserver_supervisor.host import AppLaunch

HANDLERS_FILE = "handlers.py"


async def run_app(platform: Platform, launch: AppLaunch) -> None:
    credentials = launch.credentials
    async with open_process(
        platform,
        launch.name,
        launch.incarnation,
        credentials,
        pool_size=APP_POOL_SIZE,
        service_wait_s=launch.service_wait_s,
    ) as process:
        supervisor = await process.binder.attach()
        identity = verify_token(credentials.public_key, credentials.token)
        context = AppContext(process, launch.package, identity)
        thread = ApplicationThread(process, context, _load_handlers(launch))
        process.work.start_background(
            partial(process.binder.stay_connected, "activity", thread.attach)
        )
        await supervisor.wait_closed()


def _load_handlers(launch: AppLaunch) -> dict[str, object]:
    if not launch.directory:
        return {}
    path = f"{launch.directory}/{HANDLERS_FILE}"
    try:
        source = read_source(path)
    except FileNotFoundError:
        return {}
    return vars(run_afresh(f"{launch.package}.handlers", path, source))
