"""What steers a user's intents: preferred activities and cross-profile filters."""

from dataclasses import dataclass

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
