"""What the parts of `package` share."""

from systemserver_services.api import (
    USER_ALL,
    Config,
    Context,
    IllegalArgumentError,
    Peers,
    current_caller,
)
from systemserver_services.api.restriction_keys import require_shell_access
from systemserver_services.package.allowlist import Allowlist
from systemserver_services.package.app_lists import AppLists
from systemserver_services.package.catalog import Package, system_image
from systemserver_services.package.changes import Changes
from systemserver_services.package.courier import Courier
from systemserver_services.package.epoch import Epoch
from systemserver_services.package.store import Store


class Parts:
    def __init__(self, ctx: Context, config: Config, peers: Peers) -> None:
        self.ctx = ctx
        self.config = config
        self.peers = peers
        self.allowlist = Allowlist(config)
        self.store = Store(ctx, system_image(config))
        self.epoch = Epoch(ctx)
        self.epoch.state.lives += 1
        self.epoch.save()
        self.view = AppLists(self.store, self.epoch)
        self.courier = Courier(ctx, peers, self.epoch, self.view)
        self.changes = Changes(ctx, peers, self.store, self.epoch, self.courier)

    async def check_access(
        self, user_id: int, action: str, permission: str = "INTERACT_ACROSS_USERS_FULL"
    ) -> None:
        """For a handler: may the caller act on that user, or with -1 on all?"""
        caller = current_caller().identity
        if user_id != caller.user_id:
            caller.require(permission, action)
        await require_shell_access(self.peers.restrictions, user_id)

    def user_ids(self, user_id: int) -> list[int]:
        """That user, or with -1 all."""
        if user_id == USER_ALL:
            return sorted(self.store.users)
        self.store.require_user(user_id)
        return [user_id]

    def package(self, name: str) -> Package:
        if name not in self.store.catalog:
            raise IllegalArgumentError(f"Unknown package: {name}")
        return self.store.catalog[name]

    def holders(self, name: str) -> list[int]:
        """The users in which a package is installed."""
        users = sorted(self.store.users)
        return [user_id for user_id in users if self.store.state(user_id, name).installed]
