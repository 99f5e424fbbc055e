"""Hands queued deliveries to their receivers, and sees that each one ends."""

from collections.abc import Callable
from functools import partial

import anyio

from systemserver_protos.activity_pb2 import FinishedDelivery
from systemserver_protos.activity_rpc import IntentReceiverProxy
from systemserver_services.activity.apps.processes import AppProcesses
from systemserver_services.activity.broadcast_queue import (
    BroadcastRecord,
    Delivery,
    Lane,
    ProcessQueue,
)
from systemserver_services.activity.registry import Entry
from systemserver_services.activity.state import ManifestReceiver
from systemserver_services.api import (
    Conditions,
    Config,
    Context,
    IntentFlag,
    SystemServerError,
    describe,
    move_on_after,
)
from systemserver_services.api.roster import services_of


class Deliveries:
    def __init__(
        self,
        ctx: Context,
        config: Config,
        apps: AppProcesses,
        on_finished: Callable[[BroadcastRecord], None],
    ) -> None:
        self.changed = Conditions()
        self._ctx = ctx
        self._config = config
        self._services = {spec.name for spec in services_of(config)}
        self._apps = apps
        self._on_finished = on_finished
        self._queues: dict[str, ProcessQueue] = {}
        self._sent: dict[int, Delivery] = {}
        self._busy_processes = 0

    def enqueue(self, broadcast: BroadcastRecord) -> None:
        """Nothing is sent before the caller next waits, so it can commit first."""
        for delivery in broadcast.deliveries:
            if delivery.receiver is None:
                self._end(delivery, "skipped", "the receiver is gone")
                continue
            process = delivery.process
            if process not in self._queues:
                self._queues[process] = ProcessQueue()
                self._ctx.work.start(f"broadcasts to {process}", partial(self._drain, process))
            self._queues[process].push(delivery)
        self.changed.notify()

    def finish(self, finished: FinishedDelivery) -> None:
        delivery = self._sent.get(finished.delivery_id)
        if delivery is None or delivery.has_ended:
            return
        broadcast = delivery.broadcast
        if broadcast.request.ordered and finished.HasField("result"):
            broadcast.result = finished.result
            if broadcast.request.intent.flags & IntentFlag.NO_ABORT:
                broadcast.result.aborted = False
        is_abort = broadcast.request.ordered and broadcast.result.aborted
        self._end(delivery, "delivered", "aborted the broadcast" if is_abort else "")
        if is_abort:
            for later in broadcast.deliveries:
                self._end(later, "skipped", f"aborted by {delivery.receiver_key}")

    def skip_receiver(self, key: str, reason: str) -> None:
        for delivery in [*self._sent.values(), *self._queued()]:
            if delivery.receiver_key == key:
                self._end(delivery, "skipped", f"the receiver {reason}")

    def skip_queued_for_user(self, user_id: int) -> None:
        for delivery in self._queued():
            if delivery.user_id == user_id:
                self._end(delivery, "skipped", "the receiver's user is stopping")

    def _queued(self) -> list[Delivery]:
        return [delivery for queue in self._queues.values() for delivery in queue]

    async def _drain(self, process: str) -> None:
        queue = self._queues[process]
        if self._config.broadcast_delay_s and process not in self._services:
            with anyio.move_on_after(self._config.broadcast_delay_s):
                await self.changed.wait_for(lambda: any(map(_skips_the_delay, queue)))
        while True:
            await self.changed.wait_for(lambda: not queue or self._ready(queue))
            if (delivery := self._ready(queue)) is None:
                break
            queue.take(delivery)
            await self._deliver(delivery)
        del self._queues[process]

    def _ready(self, queue: ProcessQueue) -> Delivery | None:
        delivery = queue.peek()
        if delivery is None:
            return None
        is_urgent = delivery.broadcast.lane is Lane.URGENT
        limit = self._config.broadcast_processes + (1 if is_urgent else 0)
        return delivery if self._busy_processes < limit else None

    async def _deliver(self, delivery: Delivery) -> None:
        receiver = delivery.receiver
        self._busy_processes += delivery.is_awaited
        if isinstance(receiver, Entry):
            assert receiver.proxy is not None, "a blocked delivery is never taken"
            await self._hand_over(delivery, receiver.proxy, receiver.registration.pid)
        elif receiver is not None:
            await self._deliver_to_app(delivery, receiver)
        self._busy_processes -= delivery.is_awaited
        self.changed.notify()

    async def _deliver_to_app(self, delivery: Delivery, receiver: ManifestReceiver) -> None:
        on_death = partial(self._end, delivery, "skipped", "the receiver died")
        working = self._apps.working(receiver.user_id, receiver.package, receiver.component)
        try:
            async with working as thread:
                thread.link.link_to_death(on_death)
                await self._hand_over(
                    delivery, thread.receivers, thread.link.peer.pid, receiver.component
                )
                thread.link.unlink_to_death(on_death)
        except SystemServerError as error:
            self._end(delivery, "skipped", str(error))

    async def _hand_over(
        self, delivery: Delivery, proxy: IntentReceiverProxy, pid: int, component: str = ""
    ) -> None:
        broadcast = delivery.broadcast
        delivery_id = self._ctx.random.getrandbits(52)
        self._sent[delivery_id] = delivery
        self._trace("delivery_began", delivery)
        try:
            await proxy.perform_receive(
                delivery_id=delivery_id,
                intent=broadcast.request.intent,
                user_id=broadcast.request.user_id,
                ordered=broadcast.request.ordered,
                sticky=broadcast.is_sticky_replay,
                repeat=broadcast.is_repeat,
                result=broadcast.result,
                component=component,
            )
        except SystemServerError as error:
            self._end(delivery, "skipped", describe(error))
        delivery.is_sent = True
        if delivery.is_awaited:
            await self._await_end(delivery_id, delivery, pid)
        else:
            # Android counts it as delivered now, and so does the order. We still hear the receiver
            # out, because until then a crash of ours could lose the broadcast.
            broadcast.advance()
            what = f"{broadcast.request.intent.action} to {delivery.receiver_key}"
            self._ctx.work.start(what, partial(self._await_end, delivery_id, delivery, pid))

    async def _await_end(self, delivery_id: int, delivery: Delivery, pid: int) -> None:
        broadcast = delivery.broadcast
        timeout = (
            "broadcast_foreground" if broadcast.lane is Lane.URGENT else "broadcast_background"
        )
        with move_on_after(self._ctx, self._config.timeouts, timeout, delivery.receiver_key):
            await self.changed.wait_for(lambda: delivery.has_ended)
        del self._sent[delivery_id]
        if delivery.has_ended:
            return
        if delivery.is_awaited:
            self._report_anr(delivery, pid)
        self._end(delivery, "timed_out", f"no answer within the {timeout} timeout")

    def _report_anr(self, delivery: Delivery, pid: int) -> None:
        intent = delivery.broadcast.request.intent
        process, _, name = delivery.receiver_key.partition("/")
        reason = f"Broadcast of Intent {{ act={intent.action} flg={intent.flags:#x} }}"
        self._ctx.log.event("am_anr", delivery.user_id, pid, process, 0, reason)
        self._ctx.log.error(f"ANR in {process} (receiver {name}): {reason}")
        self._apps.report_anr(process)

    def _end(self, delivery: Delivery, outcome: str, reason: str) -> None:
        if delivery.has_ended:
            return
        delivery.has_ended = True
        self._trace("delivery_ended", delivery, outcome=outcome, reason=reason)
        broadcast = delivery.broadcast
        broadcast.advance()
        broadcast.unfinished -= 1
        if not broadcast.unfinished:
            self._on_finished(broadcast)
        self.changed.notify()

    def _trace(self, event: str, delivery: Delivery, **fields: object) -> None:
        broadcast = delivery.broadcast
        self._ctx.trace.emit(
            event,
            broadcast=broadcast.id,
            action=broadcast.request.intent.action,
            receiver=delivery.receiver_key,
            repeat=broadcast.is_repeat,
            **fields,
        )


def _skips_the_delay(delivery: Delivery) -> bool:
    broadcast = delivery.broadcast
    is_prioritized = broadcast.deliveries[-1].waits_for > 0
    return delivery.is_awaited or broadcast.lane is Lane.URGENT or is_prioritized
