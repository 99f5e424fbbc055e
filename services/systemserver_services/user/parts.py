"""The parts of `user` that its workflows and handlers work with."""

from collections import defaultdict

import anyio
from msgspec import Struct

from systemserver_protos.user_rpc import UserLifecycleListenerProxy
from systemserver_services.api import CallbackList, Conditions, Config, Context, Listeners, Peers
from systemserver_services.api.journeys import Journeys
from systemserver_services.api.vendor_types import user_types_of
from systemserver_services.user import boot_rules
from systemserver_services.user.followups import Followups
from systemserver_services.user.population import Population
from systemserver_services.user.record import UserRecord
from systemserver_services.user.store import UserStore


class Epoch(Struct):
    """What `user` remembers until the next boot. Lists and keys are user ids."""

    has_applied_boot_rules: bool = False
    owes_user_added: list[int] = []
    # With the uptime at which each removal began.
    owes_user_removed: dict[int, int] = {}
    # Ephemeral users that have stopped.
    owes_eviction: list[int] = []
    # Not given to a new user.
    retired_ids: list[int] = []
    started_ms: dict[int, int] = {}
    unlocked_ms: dict[int, int] = {}
    boot_user_id: int | None = None
    is_in_call: bool = False


class Parts:
    def __init__(self, ctx: Context, config: Config, peers: Peers) -> None:
        self.ctx = ctx
        self.config = config
        self.peers = peers
        self.types = user_types_of(config)
        self.store = UserStore(ctx, self.types)
        # The users on their way out, with those who wait for each.
        self.dying: dict[int, Listeners] = {}
        self.users = Population(config, self.types.by_name, self.store.users, self.dying)
        self.listeners = CallbackList(ctx, UserLifecycleListenerProxy)
        self.followups = Followups(ctx, self.store, self.users, self._tell_changed)
        self.journeys = Journeys(ctx)
        self.changed = Conditions()
        # One creation or removal at a time looks at a user. Each lock is held across queries and
        # steps, never across a broadcast or another workflow.
        self.user_locks: defaultdict[int, anyio.Lock] = defaultdict(anyio.Lock)
        # Held by a creation that has a key, from the moment when its call begins.
        self.keyed_creation = anyio.Lock()
        self._journal = ctx.journal("epoch", Epoch)
        self.epoch = self._journal.load() or Epoch()

    def recover(self) -> None:
        store = self.store
        if not self.epoch.has_applied_boot_rules:
            version = store.stored_type_version
            store.amend(*boot_rules.changes_at_boot(store.users, self.config, self.types, version))
            self.epoch.has_applied_boot_rules = True
            self.commit()
        orphans = [
            user
            for user in self.users.whole
            if user.parent_id is not None and self.users.find(user.parent_id) is None
        ]
        store.amend(*(user.condemned() for user in orphans))
        store.on_change = self._on_records_changed
        self.followups.review()

    def commit(self) -> None:
        self._journal.save(self.epoch)

    def tell_listeners(self, callback: str, user: UserRecord) -> None:
        fields = {field.name: value for field, value in self.users.info(user).ListFields()}
        self.listeners.tell(lambda listener: getattr(listener, callback)(**fields))

    def _tell_changed(self, user: UserRecord) -> None:
        self.tell_listeners("on_user_changed", user)

    def _on_records_changed(self) -> None:
        self.followups.review()
        self.changed.notify()
