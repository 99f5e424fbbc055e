"""`device.apps`: apps' processes, and what has reached their components."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from systemserver.device.connection import Connection
from systemserver.tracing.trace import Trace
from systemserver_protos import apps_pb2
from systemserver_services.api import USER_ALL, USER_CURRENT
from systemserver_services.api.app_intents import short_name
from systemserver_services.api.managers.app_starter import AppStarter


@dataclass(frozen=True)
class RunningApp:
    """An app's process."""

    # "com.example@10": what `kill`, `pause` and fault rules take.
    name: str
    package: str
    user_id: int
    uid: int
    pid: int
    oom_adj: int
    activities: tuple[str, ...]
    services: tuple[str, ...]


@dataclass(frozen=True)
class AppEvent:
    """One callback that reached an app's component."""

    # Seconds since the device was powered on.
    time: float
    package: str
    user_id: int
    pid: int
    # "com.example/.Main"
    component: str
    # The handler's method: "on_receive", "on_create", "query".
    callback: str
    # The intent's action, or the provider's URI or method.
    subject: str


@dataclass(frozen=True)
class Task:
    """A stack of activities."""

    user_id: int
    # Its top activity.
    component: str


class Apps(AppStarter):
    """Starts and stops apps' components, by default in the current user."""

    def __init__(self, connection: Connection, trace: Callable[[], Awaitable[Trace]]) -> None:
        super().__init__(connection.peers, USER_CURRENT)
        self._window = connection.peers.window
        self._trace = trace

    async def running(self) -> list[RunningApp]:
        """Apps' processes. The one that memory pressure would kill last comes first."""
        return [_running(app) for app in (await self._apps.get_running_apps()).apps]

    async def force_stop(self, package: str, *, user: int = USER_ALL) -> None:
        """Kills an app, which gets no broadcast until it is launched. A persistent one returns."""
        await self._apps.force_stop_package(user_id=user, package=package)

    async def apply_memory_pressure(self, kills: int = 1) -> list[RunningApp]:
        """Kills that many processes, background users' first, and returns them."""
        return [_running(app) for app in (await self._apps.apply_memory_pressure(kills=kills)).apps]

    async def tasks(self, *, user: int = USER_ALL) -> list[Task]:
        """The tasks of a user and its profiles, the front one first."""
        return [
            Task(task.user_id, short_name(task.intent.package, task.intent.component))
            for task in (await self._window.get_tasks(user_id=user)).tasks
        ]

    async def events(self, package: str | None = None, *, user: int = USER_ALL) -> list[AppEvent]:
        """What has reached apps' components so far, oldest first."""
        return [
            AppEvent(
                e["time"],
                e["package"],
                e["user"],
                e["pid"],
                e["component"],
                e["callback"],
                e["subject"],
            )
            for e in (await self._trace()).events("app_event")
            if package in (None, e["package"]) and user in (USER_ALL, e["user"])
        ]


def _running(app: apps_pb2.RunningApp) -> RunningApp:
    return RunningApp(
        app.name,
        app.package,
        app.user_id,
        app.uid,
        app.pid,
        app.oom_adj,
        tuple(app.activities),
        tuple(app.services),
    )
