"""Who gets a broadcast, and what must be remembered of it."""

from systemserver_binder.identity import SYSTEM
from systemserver_protos.activity_pb2 import BroadcastRequest
from systemserver_protos.activity_rpc import IntentReceiverProxy
from systemserver_protos.common_pb2 import BroadcastResult
from systemserver_protos.common_rpc import OperationListenerProxy
from systemserver_services.activity.apps.processes import AppProcesses
from systemserver_services.activity.apps.receivers import ManifestReceivers
from systemserver_services.activity.apps.tables import AppTables
from systemserver_services.activity.broadcast_queue import BroadcastRecord, Receiver, priority_of
from systemserver_services.activity.deliveries import Deliveries
from systemserver_services.activity.ledger import Ledger
from systemserver_services.activity.registry import Entry, Registration, Registry
from systemserver_services.activity.state import ManifestReceiver, OwedBroadcast
from systemserver_services.api import (
    USER_ALL,
    Action,
    Config,
    Context,
    Identity,
    IllegalStateError,
    Listeners,
)
from systemserver_services.api.intents import PROTECTED_ACTIONS, subject_user_id, unpack_extras

BROADCAST_FAILED_USER_STOPPED = -2
BROADCASTS_PENDING_MAX = 4096
PENDING_BYTES_MAX = 64 * 1024 * 1024
STICKY_INTENTS_MAX = 256
STICKY_BYTES_MAX = 4 * 1024 * 1024
ONCE_KEYS_KEPT = 64
_REACH_STOPPED_USERS = (Action.SHUTDOWN, Action.PRE_BOOT_COMPLETED)


class Broadcasts:
    def __init__(
        self, ctx: Context, config: Config, ledger: Ledger, tables: AppTables, apps: AppProcesses
    ) -> None:
        self._ctx = ctx
        self._ledger = ledger
        self._state = ledger.state
        self._tables = tables
        self._manifests = ManifestReceivers(ctx, ledger.state, tables)
        self.deliveries = Deliveries(ctx, config, apps, self._on_finished)
        self.registry = Registry[IntentReceiverProxy](
            ctx, "receiver", self._on_registry_changed, self._on_receiver_removed
        )
        self.pending: dict[int, BroadcastRecord] = {}
        self._pending_bytes = 0
        self._sticky_journal = ctx.journal("sticky", list[bytes])
        self._sticky = [BroadcastRequest.FromString(r) for r in self._sticky_journal.load() or []]

    def recover(self) -> None:
        for broadcast_id, owed in list(self._state.owed_broadcasts.items()):
            request = BroadcastRequest.FromString(owed.request)
            broadcast = self._new_record(broadcast_id, request, owed.is_awaited)
            broadcast.is_repeat = True
            self._enqueue(broadcast, owed.receivers)

    def is_finished(self, broadcast_id: int) -> bool:
        return broadcast_id not in self.pending

    def send(
        self,
        request: BroadcastRequest,
        *,
        sender: str,
        is_awaited: bool,
        identity: Identity = SYSTEM,
        listener: OperationListenerProxy | None = None,
    ) -> int:
        """Queues a broadcast and returns its id. The caller commits."""
        if request.once_key in self._state.once_keys:
            return self._join(self._state.once_keys[request.once_key], listener)
        is_protected = request.intent.action in PROTECTED_ACTIONS
        if self._is_full and not is_protected:
            raise IllegalStateError(
                f"{len(self.pending)} broadcasts of {self._pending_bytes} bytes are pending; "
                "a receiver is stuck, see `dumpsys activity broadcasts`"
            )
        is_dropped = not self._can_reach(request)
        if request.sticky and not is_dropped:
            self._keep_sticky(request)
        receivers = [] if is_dropped else self._receivers_of(request, identity)

        broadcast = self._begin(request, sender, is_awaited, receivers, is_dropped=is_dropped)
        broadcast.listeners.add(listener)
        if request.once_key:
            self._remember_key(request.once_key, broadcast.id)
        if is_dropped:
            broadcast.result = BroadcastResult(code=BROADCAST_FAILED_USER_STOPPED)
        if not receivers:
            self._finish(broadcast)
            return broadcast.id
        if is_protected:
            owed = OwedBroadcast(request.SerializeToString(), is_awaited, receivers)
            self._state.owed_broadcasts[broadcast.id] = owed
        self._enqueue(broadcast, receivers)
        return broadcast.id

    def replay_sticky(self, receiver: Registration) -> None:
        for request in self._sticky:
            if self._matches(receiver, request):
                broadcast = self._begin(request, "sticky", False, [receiver.key], is_dropped=False)
                broadcast.is_sticky_replay = True
                self._enqueue(broadcast, [receiver.key])
                self._ledger.commit()

    def forget_sticky(self, user_id: int) -> None:
        self._set_sticky([kept for kept in self._sticky if kept.user_id != user_id])

    @property
    def _is_full(self) -> bool:
        return (
            len(self.pending) >= BROADCASTS_PENDING_MAX or self._pending_bytes >= PENDING_BYTES_MAX
        )

    def _receivers_of(
        self, request: BroadcastRequest, sender: Identity
    ) -> list[str | ManifestReceiver]:
        """In falling priority. On a tie the registered come first."""
        found: list[Receiver] = [e for e in self.registry if self._matches(e.registration, request)]
        found += self._manifests.of(request, sender)
        found.sort(key=lambda receiver: -priority_of(receiver))
        return [each.registration.key if isinstance(each, Entry) else each for each in found]

    def _matches(self, receiver: Registration, request: BroadcastRequest) -> bool:
        intent, identity = request.intent, Identity(receiver.uid)
        if intent.action not in receiver.actions or intent.component:
            return False
        if intent.package:
            app = self._tables.app(identity.user_id, intent.package)
            if app is None or app.uid != receiver.uid:
                return False
        is_for_its_user = (
            USER_ALL in (receiver.user_id, request.user_id) or receiver.user_id == request.user_id
        )
        return is_for_its_user and self._tables.holds(
            identity, request.receiver_permission or "NONE"
        )

    def _begin(
        self,
        request: BroadcastRequest,
        sender: str,
        is_awaited: bool,
        receivers: list[str | ManifestReceiver],
        *,
        is_dropped: bool,
    ) -> BroadcastRecord:
        self._state.broadcast_count += 1
        self._ledger.note(
            "broadcast_sent",
            broadcast=self._state.broadcast_count,
            action=request.intent.action,
            user=subject_user_id(unpack_extras(request.intent.extras), request.user_id),
            sender=sender,
            to_user=request.user_id,
            ordered=request.ordered,
            awaited=is_awaited,
            protected=request.intent.action in PROTECTED_ACTIONS,
            dropped=is_dropped,
            receivers=[each if isinstance(each, str) else each.key for each in receivers],
        )
        return self._new_record(self._state.broadcast_count, request, is_awaited)

    def _new_record(
        self, broadcast_id: int, request: BroadcastRequest, is_awaited: bool
    ) -> BroadcastRecord:
        listeners = Listeners(self._ctx)
        return BroadcastRecord(broadcast_id, request, is_awaited, listeners, request.initial_result)

    def _enqueue(self, broadcast: BroadcastRecord, receivers: list[str | ManifestReceiver]) -> None:
        for receiver in receivers:
            if isinstance(receiver, str):
                broadcast.add(receiver, self.registry.get(receiver))
            else:
                broadcast.add(receiver.key, receiver)
        self.pending[broadcast.id] = broadcast
        self._pending_bytes += broadcast.request.ByteSize()
        self.deliveries.enqueue(broadcast)

    def _join(self, broadcast_id: int, listener: OperationListenerProxy | None) -> int:
        broadcast = self.pending.get(broadcast_id)
        listeners = broadcast.listeners if broadcast else Listeners(self._ctx)
        listeners.add(listener)
        if broadcast is None:
            listeners.finish()
        return broadcast_id

    def _remember_key(self, once_key: str, broadcast_id: int) -> None:
        keys = self._state.once_keys
        keys[once_key] = broadcast_id
        if len(keys) > ONCE_KEYS_KEPT:
            del keys[next(iter(keys))]

    def _can_reach(self, request: BroadcastRequest) -> bool:
        if request.user_id == USER_ALL or request.intent.action in _REACH_STOPPED_USERS:
            return True
        parent_id = self._state.parents.get(request.user_id, request.user_id)
        return self._state.is_running(request.user_id) or self._state.is_running(parent_id)

    def _keep_sticky(self, request: BroadcastRequest) -> None:
        same = (request.user_id, request.intent.action)
        others = [kept for kept in self._sticky if (kept.user_id, kept.intent.action) != same]
        if len(others) >= STICKY_INTENTS_MAX:
            raise IllegalStateError(f"there are {STICKY_INTENTS_MAX} sticky intents already")
        kept = BroadcastRequest(intent=request.intent, user_id=request.user_id)
        if sum(each.ByteSize() for each in (*others, kept)) > STICKY_BYTES_MAX:
            raise IllegalStateError(f"sticky intents take {STICKY_BYTES_MAX} bytes at most, in all")
        self._set_sticky([*others, kept])

    def _set_sticky(self, requests: list[BroadcastRequest]) -> None:
        self._sticky = requests
        self._sticky_journal.save([kept.SerializeToString() for kept in self._sticky])

    def _finish(self, broadcast: BroadcastRecord) -> None:
        if self.pending.pop(broadcast.id, None) is not None:
            self._pending_bytes -= broadcast.request.ByteSize()
        self._state.owed_broadcasts.pop(broadcast.id, None)
        action = broadcast.request.intent.action
        self._ledger.note("broadcast_finished", broadcast=broadcast.id, action=action)
        broadcast.listeners.finish(result=broadcast.result)

    def _on_finished(self, broadcast: BroadcastRecord) -> None:
        self._finish(broadcast)
        self._ledger.commit()

    def _on_registry_changed(self) -> None:
        self.deliveries.changed.notify()
        self._ledger.changed.notify()

    def _on_receiver_removed(self, entry: Entry[IntentReceiverProxy], reason: str) -> None:
        self.deliveries.skip_receiver(entry.registration.key, reason)
