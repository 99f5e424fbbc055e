"""Starting activities and services, from an app or from outside."""

from dataclasses import dataclass

from systemserver_services.api.app_intents import Intent, short_name
from systemserver_services.api.peers import Peers


@dataclass(frozen=True)
class StartedActivity:
    # Not the one that was asked for, if a cross-profile filter forwarded the intent.
    user_id: int
    # "com.example/.Main"
    component: str
    # Its process had to be started.
    cold: bool
    # It was running already, and was handed the intent.
    was_running: bool


class AppStarter:
    """Without `user`, an app acts in its own user, and a `Device` in the current one."""

    def __init__(self, peers: Peers, default_user_id: int) -> None:
        self._apps = peers.apps
        self._default_user_id = default_user_id

    async def start_activity(self, intent: Intent, *, user: int | None = None) -> StartedActivity:
        """Returns once the app has created it. Its user must be visible."""
        started = await self._apps.start_activity(
            intent=intent.to_proto(), user_id=self._user(user)
        )
        found = started.activity
        component = short_name(found.package, found.component)
        return StartedActivity(found.user_id, component, started.is_cold, started.was_running)

    async def start_service(
        self, intent: Intent, *, user: int | None = None, foreground: bool = False
    ) -> str:
        """Returns the service's name. A foreground one ends when its user is no longer visible."""
        started = await self._apps.start_service(
            intent=intent.to_proto(), user_id=self._user(user), foreground=foreground
        )
        return short_name(started.package, started.name)

    async def stop_service(self, intent: Intent, *, user: int | None = None) -> bool:
        """Whether it was running."""
        stopped = await self._apps.stop_component(
            intent=intent.to_proto(), user_id=self._user(user)
        )
        return stopped.was_running

    def _user(self, user_id: int | None) -> int:
        return self._default_user_id if user_id is None else user_id
