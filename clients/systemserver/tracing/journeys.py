"""The journeys that a trace tells of."""

from collections.abc import Iterable
from dataclasses import dataclass

from systemserver.tracing.events import Event
from systemserver.tracing.repeats import without_repeats


@dataclass(frozen=True)
class Journey:
    """How one operation on a user ended, as Android's UserJourneyLogger records it."""

    # create, remove, start, switch, stop, grant_admin, revoke_admin, promote_main_user or
    # demote_main_user.
    kind: str
    # -10000 for a creation that was refused.
    user_id: int
    # success, refused or cancelled.
    outcome: str
    duration_s: float


def journeys_in(events: Iterable[Event]) -> list[Journey]:
    return [
        Journey(event["journey"], event["user"], event["outcome"], event["duration_s"])
        for event in without_repeats(events)
        if event["event"] == "journey"
    ]
