"""What intent resolution may ask about packages. It changes none of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from systemserver_protos.app_info_pb2 import AppInfo
from systemserver_protos.intent_pb2 import IntentFilter


@dataclass(frozen=True)
class PreferredActivity:
    package: str
    component: str
    filter: IntentFilter
    # Set by a device policy, so that it outranks a person's choice.
    is_persistent: bool = False


@dataclass(frozen=True)
class CrossProfileFilter:
    target_user_id: int
    filter: IntentFilter
    flags: int = 0
    owner_package: str = ""
    # Android's ACCESS_LEVEL_: 0 for all, 10 for the system, 20 for the system and never removed.
    access_level: int = 0


@dataclass(frozen=True)
class Routes:
    """The part of a user's `package-restrictions.xml` that steers intents."""

    preferred: tuple[PreferredActivity, ...] = ()
    cross_profile: tuple[CrossProfileFilter, ...] = ()


class PackageView(Protocol):
    def apps_of(self, user_id: int) -> Sequence[AppInfo]:
        """The apps that can run in a user. An unknown user has none."""

    def routes_of(self, user_id: int) -> Routes: ...

    def set_routes(self, user_id: int, routes: Routes) -> None:
        """Stores them durably. An unknown user is an illegal argument."""
