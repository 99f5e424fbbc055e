"""The base class of the core services, and of the host of any other."""

from collections.abc import Mapping, Sequence
from enum import IntFlag
from typing import ClassVar

from systemserver_binder.context import Context
from systemserver_protos.common_pb2 import UserKey
from systemserver_protos.rpc import Servicer
from systemserver_services.api.config import Config
from systemserver_services.api.peers import Peers
from systemserver_services.api.roster import BootPhase


class UserEvent(IntFlag):
    STARTING = 1
    UNLOCKED = 2
    SWITCHING = 4


class Service(Servicer):
    """Android's `SystemService`. Inherit a generated servicer as well, to offer its methods.

    There is one way to start, which is to recover: the constructor loads what an earlier process
    left, if anything. Any hook may be called again after a crash, so each must bear repeating.
    """

    log_tag: ClassVar[str] = "SystemService"
    # The servicers that it hands to `ctx.binder.serve`, so that fault rules can name their methods.
    more_interfaces: ClassVar[tuple[type[Servicer], ...]] = ()

    def __init__(self, ctx: Context, config: Config) -> None:
        self.ctx = ctx
        self.config = config
        self.peers = Peers(ctx.binder)

    async def on_start(self) -> None:
        """Start your tasks. Calls arrive once this has returned."""

    async def on_boot_phase(self, phase: BootPhase) -> None:
        """The boot waits for this. After a restart it is called for each phase reached."""

    async def on_user_starting(self, user: UserKey) -> None:
        """The user has started. Only its DE storage can be used."""

    async def on_user_switching(self, from_user_id: int, user: UserKey) -> None:
        """The user has come to the foreground."""

    async def on_user_unlocking(self, user: UserKey) -> None:
        """The user's CE storage is open. Apps have not been told."""

    async def on_user_unlocked(self, user: UserKey) -> None:
        """The user is unlocked."""

    async def on_user_relocked(self, user: UserKey) -> None:
        """The user's CE key is lost."""

    async def on_user_stopping(self, user: UserKey) -> None:
        """The stop can no longer be cancelled. This is the last chance to use CE storage."""

    async def on_user_stopped(self, user: UserKey) -> None:
        """The user has stopped."""

    async def on_user_completed_event(self, user: UserKey, events: UserEvent) -> None:
        """Comes a while after those events, for work that should not slow them down."""

    async def dump(self, args: Sequence[str]) -> str:
        """The service's part of `dumpsys`."""
        return ""

    async def audit(self) -> Mapping[str, object]:
        return {}

    @property
    def servicer(self) -> Servicer:
        return self

    def has_own(self, hook: str) -> bool:
        return getattr(type(self), hook) is not getattr(Service, hook)
