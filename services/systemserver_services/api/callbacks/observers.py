"""Observing user switches from any process."""

from collections.abc import Awaitable, Callable
from contextlib import suppress

from anyio.abc import TaskGroup, TaskStatus

from systemserver_binder.binder import Binder
from systemserver_binder.caller import current_caller
from systemserver_binder.errors import DeadObjectError
from systemserver_binder.link import Link
from systemserver_protos.activity_pb2 import SwitchCallback
from systemserver_protos.activity_rpc import ActivityManagerProxy, UserSwitchObserverServicer
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.common_pb2 import UserId
from systemserver_services.api.callbacks.overrides import check_overrides
from systemserver_services.api.callbacks.subscriptions import Callback, Subscription


class UserSwitchObserver:
    """Override what you need. Callbacks begin in order, each in a task of its own.

    Returning from one of the first two is the reply, for which the switch waits up to 3 s.
    """

    async def on_before_user_switching(self, user_id: int) -> None:
        """A switch to the user has begun. Nothing on screen has changed yet."""

    async def on_user_switching(self, user_id: int) -> None:
        """The user has been started, and its windows are the ones that show."""

    async def on_user_switch_complete(self, user_id: int) -> None:
        """The switch is over. The user may not be unlocked yet."""

    async def on_locked_boot_complete(self, user_id: int) -> None:
        """The user, in front or not, has reached RUNNING_LOCKED."""


class ObserverSubscription(Subscription, UserSwitchObserverServicer):
    service = "activity"

    def __init__(
        self, binder: Binder, name: str, observer: UserSwitchObserver, token: str = ""
    ) -> None:
        check_overrides(observer, UserSwitchObserver)
        super().__init__(binder, name, token)
        self._observer = observer

    def on_before_user_switching(self, request: SwitchCallback) -> None:
        self._enqueue_with_reply(self._observer.on_before_user_switching, request)

    def on_user_switching(self, request: SwitchCallback) -> None:
        self._enqueue_with_reply(self._observer.on_user_switching, request)

    def on_user_switch_complete(self, request: UserId) -> None:
        self._enqueue(lambda: self._observer.on_user_switch_complete(request.user_id))

    def on_locked_boot_complete(self, request: UserId) -> None:
        self._enqueue(lambda: self._observer.on_locked_boot_complete(request.user_id))

    def _enqueue_with_reply(
        self, callback: Callable[[int], Awaitable[None]], request: SwitchCallback
    ) -> None:
        activity = current_caller().link.proxy(ActivityManagerProxy)

        async def call_and_reply() -> None:
            await callback(request.user_id)
            # If `activity` has died, its successor asks again.
            with suppress(DeadObjectError):
                await activity.finish_user_switch_callback(reply_id=request.reply_id)

        self._enqueue(call_and_reply)

    async def _register(self, link: Link, ref: BinderRef) -> None:
        activity = link.proxy(ActivityManagerProxy, token=self._token)
        await activity.register_user_switch_observer(name=self.name, observer=ref)

    async def _unregister(self, link: Link) -> None:
        await link.proxy(ActivityManagerProxy).unregister_user_switch_observer(name=self.name)

    async def _run(self, callback: Callback, tasks: TaskGroup) -> None:
        async def begin(task_status: TaskStatus[None]) -> None:
            task_status.started()
            await callback()

        await tasks.start(begin)
