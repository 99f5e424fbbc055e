"""The parts of `activity` that its workflows work with."""

from systemserver_protos.app_info_pb2 import UserApps
from systemserver_services.activity.apps.processes import AppProcesses
from systemserver_services.activity.apps.tables import AppTables
from systemserver_services.activity.broadcast_rules import FORMS, Kind, lifecycle_request
from systemserver_services.activity.broadcasts import Broadcasts
from systemserver_services.activity.ledger import Ledger
from systemserver_services.activity.observers import Observers
from systemserver_services.activity.service_callbacks import ServiceCallbacks
from systemserver_services.activity.state import Traits
from systemserver_services.activity.visibility import VisibilityService
from systemserver_services.api import Config, Context, Peers, UserFlag
from systemserver_services.api.journeys import Journeys


class Parts:
    def __init__(self, ctx: Context, config: Config, peers: Peers) -> None:
        self.ctx = ctx
        self.config = config
        self.peers = peers
        self.ledger = Ledger(ctx)
        self.state = self.ledger.state
        self.app_tables = AppTables(ctx, self.state)
        self.app_processes = AppProcesses(ctx, config, peers, self.ledger, self.app_tables)
        self.broadcasts = Broadcasts(ctx, config, self.ledger, self.app_tables, self.app_processes)
        self.observers = Observers(ctx, config, self.ledger)
        self.services = ServiceCallbacks(ctx, config, self.state)
        self.visibility = VisibilityService(ctx, config, self.ledger)
        self.journeys = Journeys(ctx, self.ledger.note)

    def are_all_registered(self) -> bool:
        return self.broadcasts.registry.is_complete and self.observers.registry.is_complete

    def accept_apps(self, listed: UserApps) -> None:
        """Kills the processes that the list rules out. The caller commits."""
        self.app_tables.accept(listed)
        for process in self.app_processes.living.values():
            if not self.app_tables.is_current(process.user_id, process.package, process.generation):
                self.app_processes.kill(process, "its package was stopped or changed")

    def send_lifecycle(self, action: str, user: Traits, kind: Kind | None = None) -> int:
        """Queues a broadcast about a user, and returns its id. The caller commits."""
        kind = kind or FORMS[action].kind
        is_ordered = kind is Kind.ORDERED or (
            kind is Kind.COMPLETED and self.config.lifecycle_broadcasts == "ordered"
        )
        self.ctx.log.event("uc_send_user_broadcast", user.user_id, action)
        request = lifecycle_request(action, user, ordered=is_ordered)
        return self.broadcasts.send(
            request, sender=self.ctx.name, is_awaited=kind is not Kind.PLAIN
        )

    def send_to_group(self, action: str, parent: Traits) -> None:
        """To a user, and to each of its enabled profiles. The caller commits."""
        self.send_lifecycle(action, parent)
        for profile in parent.profiles:
            if profile.parent_id == parent.user_id and not profile.has(UserFlag.DISABLED):
                self.send_lifecycle(action, profile)
