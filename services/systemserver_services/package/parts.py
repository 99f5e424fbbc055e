"""What the parts of `package` share."""

from systemserver_binder.identity import SHELL_UID
from systemserver_services.api import (
    USER_ALL,
    Config,
    Context,
    IllegalArgumentError,
    Peers,
    current_caller,
)
from systemserver_services.api.restriction_keys import in_force, require_shell_access
from systemserver_services.package.allowlist import Allowlist
from systemserver_services.package.app_lists import AppLists
from systemserver_services.package.catalog import Package, system_image
from systemserver_services.package.changes import Changes
from systemserver_services.package.epoch import Epoch
from systemserver_services.package.publisher import Publisher
from systemserver_services.package.store import Store


class Parts:
    def __init__(self, ctx: Context, config: Config, peers: Peers) -> None:
        self.ctx = ctx
        self.config = config
        self.peers = peers
        self.allowlist = Allowlist(config)
        self.store = Store(ctx, system_image(config))
        self.epoch = Epoch(ctx)
        self.epoch.state.incarnation += 1
        self.epoch.save()
        self.apps = AppLists(self.store, self.epoch)
        self.publisher = Publisher(ctx, peers, self.epoch, self.apps)
        self.changes = Changes(ctx, peers, self.store, self.epoch, self.publisher)

    async def check_access(
        self, user_id: int, action: str, permission: str = "INTERACT_ACROSS_USERS_FULL"
    ) -> None:
        """For a handler: may the caller act on that user, or with -1 on all?"""
        caller = current_caller().identity
        if user_id != caller.user_id:
            caller.require(permission, action)
        await require_shell_access(self.peers.restrictions, user_id)

    async def restriction_against(self, user_id: int, key: str) -> str:
        """Why the caller may not do in that user what the key restricts, or "" if it may."""
        try:
            layers = await self.peers.restrictions.get_user_restrictions(user_id=user_id)
        except IllegalArgumentError:
            # It is being removed.
            return ""
        is_shell = current_caller().identity.app_id == SHELL_UID
        keys = (key, "no_debugging_features") if is_shell else (key,)
        return next((f"user {user_id} has {each}" for each in keys if each in in_force(layers)), "")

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
