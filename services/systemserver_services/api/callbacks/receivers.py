"""Receiving broadcasts in any process."""

from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Self

from systemserver_binder.binder import Binder
from systemserver_binder.caller import current_caller
from systemserver_binder.errors import DeadObjectError, IllegalStateError
from systemserver_binder.link import Link
from systemserver_protos import common_pb2
from systemserver_protos.activity_pb2 import Delivery
from systemserver_protos.activity_rpc import ActivityManagerProxy, IntentReceiverServicer
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_services.api.callbacks.subscriptions import Subscription
from systemserver_services.api.intents import (
    ExtraValue,
    pack_extras,
    subject_user_id,
    unpack_extras,
)
from systemserver_services.api.users import USER_ALL


@dataclass
class BroadcastResult:
    """What the receivers of an ordered broadcast hand on, and its sender gets in the end."""

    code: int = 0
    data: str | None = None
    extras: dict[str, ExtraValue] = field(default_factory=dict)
    aborted: bool = False

    @classmethod
    def from_proto(cls, result: common_pb2.BroadcastResult) -> Self:
        data = result.data if result.HasField("data") else None
        return cls(result.code, data, unpack_extras(result.extras), result.aborted)

    def to_proto(self) -> common_pb2.BroadcastResult:
        return common_pb2.BroadcastResult(
            code=self.code, data=self.data, extras=pack_extras(self.extras), aborted=self.aborted
        )


@dataclass(frozen=True)
class Broadcast:
    """A broadcast as one receiver sees it. Change `result` to hand something on."""

    action: str
    # The user that it is about.
    user_id: int
    extras: dict[str, ExtraValue]
    ordered: bool
    result: BroadcastResult
    # It was sent before this receiver registered.
    sticky: bool = False
    # `activity` has restarted since it was sent, so this receiver may have had it already.
    repeat: bool = False
    # Its intent's URI, such as "package:com.example".
    data: str = ""

    @classmethod
    def _from_delivery(cls, delivery: Delivery) -> Self:
        extras = unpack_extras(delivery.intent.extras)
        return cls(
            action=delivery.intent.action,
            user_id=subject_user_id(extras, delivery.user_id),
            extras=extras,
            ordered=delivery.ordered,
            result=BroadcastResult.from_proto(delivery.result),
            sticky=delivery.sticky,
            repeat=delivery.repeat,
            data=delivery.intent.data,
        )

    def abort(self) -> None:
        """Keeps an ordered broadcast from the later receivers."""
        if not self.ordered:
            raise IllegalStateError(f"{self.action} is not ordered, so it cannot be aborted")
        self.result.aborted = True


Receiver = Callable[[Broadcast], Awaitable[None]]


async def receive_and_finish(receiver: Receiver, delivery: Delivery, link: Link) -> None:
    broadcast = Broadcast._from_delivery(delivery)
    await receiver(broadcast)
    result = broadcast.result.to_proto() if broadcast.ordered else None
    # If `activity` has died, its successor sends what must not be lost again.
    with suppress(DeadObjectError):
        activity = link.proxy(ActivityManagerProxy)
        await activity.finish_receiver(delivery_id=delivery.delivery_id, result=result)


class ReceiverSubscription(Subscription, IntentReceiverServicer):
    """Runs the receiver for one broadcast at a time, as an app's main thread would."""

    service = "activity"

    def __init__(
        self,
        binder: Binder,
        name: str,
        actions: Sequence[str],
        receiver: Receiver,
        *,
        priority: int = 0,
        user_id: int = USER_ALL,
        token: str = "",
    ) -> None:
        super().__init__(binder, name, token)
        self._actions = actions
        self._receiver = receiver
        self._priority = priority
        self._user_id = user_id
        self._has_registered = False

    def perform_receive(self, request: Delivery) -> None:
        self._enqueue(partial(receive_and_finish, self._receiver, request, current_caller().link))

    async def _register(self, link: Link, ref: BinderRef) -> None:
        activity = link.proxy(ActivityManagerProxy, token=self._token)
        await activity.register_receiver(
            name=self.name,
            receiver=ref,
            actions=self._actions,
            priority=self._priority,
            user_id=self._user_id,
            resumed=self._has_registered,
        )
        self._has_registered = True

    async def _unregister(self, link: Link) -> None:
        await link.proxy(ActivityManagerProxy).unregister_receiver(name=self.name)
