"""What `package` must remember across its own restarts, but not across a boot."""

from msgspec import Struct

from systemserver_services.api import Context
from systemserver_services.package.store import IntendedWrite


class UserFacts(Struct, frozen=True, array_like=True):
    serial: int
    type: str


class Notice(Struct):
    """What others have yet to hear of one change."""

    number: int
    user_ids: list[int]
    # Serialized BroadcastRequests.
    broadcasts: list[bytes] = []
    # The apps, by user and package, that get a new generation if the change is made.
    ending: list[tuple[int, str]] = []
    # Set while it is not known whether the change reached the disk.
    write: IntendedWrite | None = None


class EpochState(Struct):
    # Counts the processes that have been `package` in this epoch.
    incarnation: int = 0
    has_scanned: bool = False
    users: dict[int, UserFacts] = {}
    changes: int = 0
    # By user and package: the number of the last change that ended its process.
    generations: dict[int, dict[str, int]] = {}
    notices: list[Notice] = []
    # The users whose app data `storage` could not put right.
    unprepared: list[int] = []


class Epoch:
    def __init__(self, ctx: Context) -> None:
        self._journal = ctx.journal("state", EpochState)
        self.state = self._journal.load() or EpochState()

    def save(self) -> None:
        self._journal.save(self.state)
