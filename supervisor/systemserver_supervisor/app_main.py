"""The life of an app's process, on any host."""

import sys
from functools import partial
from importlib.machinery import SourceFileLoader
from types import ModuleType

from systemserver_binder.dispatch import APP_POOL_SIZE
from systemserver_binder.identity import verify_token
from systemserver_binder.platform import Platform
from systemserver_binder.process import open_process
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
    """Runs the file afresh, so that simulated processes share no globals either."""
    if not launch.directory:
        return {}
    module = ModuleType(f"{launch.package}.handlers")
    path = module.__file__ = f"{launch.directory}/{HANDLERS_FILE}"
    try:
        source = SourceFileLoader(module.__name__, path).get_data(path)
    except FileNotFoundError:
        return {}
    # A dataclass looks its module up while it is being defined.
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, path, "exec"), vars(module))
    finally:
        del sys.modules[module.__name__]
    return vars(module)
