"""The class that a service of your own inherits."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, TypeVar

from systemserver_binder.context import Context
from systemserver_binder.link import ProxyT
from systemserver_protos.rpc import Servicer
from systemserver_services.api import BootPhase, Config, Peers, User
from systemserver_services.sdk.stores import Store, UserStore
from systemserver_services.sdk.user_directory import UserDirectory

ValueT = TypeVar("ValueT")


class SystemService(Servicer):
    """Android's `SystemService`. Inherit a generated servicer as well, to offer its methods.

    There is one way to start, which is to recover. Every process of the service gets `on_start`,
    then the callbacks that lead to each running user's present state, then the boot phases so far.
    So a hook that changes anything outside its process must bear repeating.
    """

    # For logcat. By default, the class's name.
    log_tag: ClassVar[str] = ""
    # The other servicers that it hands to `ctx.binder.serve`, so that fault rules can name them.
    more_interfaces: ClassVar[tuple[type[Servicer], ...]] = ()
    # Likewise, the servicers of the callback objects that it calls.
    callback_interfaces: ClassVar[tuple[type[Servicer], ...]] = ()

    def __init__(self, ctx: Context, config: Config, users: UserDirectory) -> None:
        self.ctx = ctx
        self.config = config
        self.users = users
        self.peers = Peers(ctx.binder)
        entries = (entry for entry in config.services if entry.name == ctx.name)
        self.options: Mapping[str, Any] = next((entry.options for entry in entries), {})

    def store(self, name: str, value_type: type[ValueT]) -> Store[ValueT]:
        """A value that outlives reboots. Until it is saved, it is `value_type()`."""
        return Store(self.ctx, name, value_type)

    def user_store(self, name: str, value_type: type[ValueT]) -> UserStore[ValueT]:
        """The same for each user. It is erased with its user, even if the service was dead."""
        return UserStore(self.ctx, name, value_type, self.users)

    def service(self, name: str, proxy_type: type[ProxyT]) -> ProxyT:
        """A typed client of another service, which follows it through its restarts."""
        return self.ctx.binder.proxy(proxy_type, name)

    async def on_start(self) -> None:
        """Load your state, and start your tasks last. `users` is filled; no call has come yet."""

    async def on_boot_phase(self, phase: BootPhase) -> None:
        """The boot waits for this."""

    async def on_user_created(self, user: User) -> None:
        """Before any other callback for the user. A new service gets it for those that exist."""

    async def on_user_changed(self, user: User) -> None:
        """Its name, flags or restrictions may have changed. A restart does not repeat this."""

    async def on_user_starting(self, user: User) -> None:
        """The user has started. Only its DE storage can be used."""

    async def on_user_unlocking(self, user: User) -> None:
        """The user's CE storage is open. Apps have not been told."""

    async def on_user_unlocked(self, user: User) -> None:
        """The user is unlocked."""

    async def on_user_relocked(self, user: User) -> None:
        """The user's CE key has died with `storage`. It may unlock again, or stop."""

    async def on_user_switching(self, from_user_id: int, user: User) -> None:
        """The user has come to the foreground."""

    async def on_user_stopping(self, user: User) -> None:
        """The stop can no longer be cancelled. This is the last chance to use CE storage."""

    async def on_user_stopped(self, user: User) -> None:
        """The user has stopped."""

    async def on_user_removed(self, user: User) -> None:
        """The last callback for the user. If the service was dead, it comes when that is back."""

    async def dump(self, args: Sequence[str]) -> str:
        """The service's part of `dumpsys`."""
        return ""

    async def audit(self) -> Mapping[str, object]:
        """Facts for the checker's rules, as JSON can hold them, when the device has settled.

        Under "user_ids" give the users that you hold anything for, and it checks that they exist.
        """
        return {}
