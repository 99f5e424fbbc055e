"""`device.activity`: Android's ActivityManager."""

from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Mapping
from contextlib import asynccontextmanager
from dataclasses import replace

from systemserver.device.connection import Connection
from systemserver_protos.activity_rpc import ActivityManagerProxy
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_services.api import (
    USER_ALL,
    BroadcastResult,
    IllegalArgumentError,
    ObserverSubscription,
    ReceiverSubscription,
    UserState,
    UserSwitchObserver,
)
from systemserver_services.api.app_intents import Intent
from systemserver_services.api.callbacks.receivers import Receiver
from systemserver_services.api.intents import Action, ExtraValue

_SHORT_ACTIONS = frozenset(name for name in vars(Action) if name.isupper())
_Begin = Callable[[ActivityManagerProxy, BinderRef | None], Awaitable[None]]


class Activity:
    """Lifecycle calls return when the operation has finished; with `wait=False`, on acceptance."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._service = connection.peers.activity

    async def current_user(self) -> int:
        """The id of the user in front. During a switch, it is already the target."""
        return (await self._service.get_current_user()).user_id

    async def user_states(self) -> dict[int, UserState]:
        """The started users, least recently used first."""
        states = await self._service.get_user_states()
        return {user.user_id: UserState(user.state) for user in states.users}

    async def user_state(self, user_id: int) -> UserState | None:
        """The user's running state, or None if it is not started."""
        return (await self.user_states()).get(user_id)

    async def switch_user(self, user_id: int, *, wait: bool = True) -> None:
        """Brings a user to the front. As on Android, it may still be unlocking on return."""
        await self._operate(
            f"the switch to user {user_id}",
            lambda activity, listener: activity.switch_user(user_id=user_id, listener=listener),
            wait,
        )

    async def start_user(
        self,
        user_id: int,
        *,
        display: int | None = None,
        for_s: float | None = None,
        wait: bool = True,
    ) -> None:
        """Starts a user in the background. It has finished once the user is unlocked, or is found
        to need a credential. A stop that overtakes it: `OperationCancelledError`.

        With `display` the user must become visible there; without, a profile does if it can.
        With `for_s` it is stopped again after that long.
        """
        await self._operate(
            f"the start of user {user_id}",
            lambda activity, listener: activity.start_user_in_background(
                user_id=user_id, listener=listener, display_id=display, for_s=for_s
            ),
            wait,
        )

    async def unlock_user(self, user_id: int) -> bool:
        """Unlocks a started user that needs no credential, and says whether it is unlocked.

        `device.locks.verify` unlocks one that has a credential.
        """
        await self._operate(
            f"the unlocking of user {user_id}",
            lambda activity, listener: activity.unlock_user(user_id=user_id, listener=listener),
            wait=True,
        )
        return await self.user_state(user_id) is UserState.RUNNING_UNLOCKED

    async def stop_user(
        self, user_id: int, *, delay_locking: bool = False, force: bool = True, wait: bool = True
    ) -> None:
        """Stops a user and its profiles, unless a start cancels the stop (an error).

        Its storage is locked, unless `delay_locking` asks otherwise and the device or the user's
        type allows that. Without `force`, a profile of user 0 or of the current user is refused.
        """
        await self._operate(
            f"the stop of user {user_id}",
            lambda activity, listener: activity.stop_user(
                user_id=user_id,
                listener=listener,
                spare_related_profile=not force,
                allow_delayed_locking=delay_locking,
            ),
            wait,
        )

    async def logout_user(self, user_id: int, *, wait: bool = True) -> None:
        """Stops a user, after a switch to user 0 if it is in front."""
        await self._operate(
            f"the logout of user {user_id}",
            lambda activity, listener: activity.logout_user(user_id=user_id, listener=listener),
            wait,
        )

    async def set_stop_user_on_switch(self, stop: bool | None) -> None:
        """Whether a user stops on leaving the front, until the next boot. None: as configured."""
        await self._service.set_stop_user_on_switch(stop=stop)

    async def broadcast(
        self,
        action: str | Intent,
        extras: Mapping[str, ExtraValue] | None = None,
        *,
        user: int = USER_ALL,
        ordered: bool = False,
        sticky: bool = False,
        flags: int = 0,
        permission: str = "",
        initial_result: BroadcastResult | None = None,
        wait: bool = True,
    ) -> BroadcastResult:
        """Returns the final result, once every receiver has finished, timed out or died.

        An `Intent` in place of the action can name a package or a component, and carry data.
        With `wait=False` an unordered broadcast is a plain one, whose receivers are not timed.
        Use that inside a receiver, whose process gets no other broadcast until it returns.
        A broadcast to a user that is not running reaches nobody, and its result code is -2.
        """
        if not 0 <= flags < 2**32 or not isinstance(action, str | Intent):
            raise IllegalArgumentError(f"not an action with flags: {action!r}, {flags:#x}")
        given = Intent(action) if isinstance(action, str) else action
        all_extras = {**given.extras, **(extras or {})}
        intent = replace(given, flags=given.flags | flags, extras=all_extras).to_proto()
        initial = initial_result or BroadcastResult()

        async def send(activity: ActivityManagerProxy, listener: BinderRef | None) -> None:
            await activity.broadcast_intent(
                intent=intent,
                user_id=user,
                ordered=ordered,
                sticky=sticky,
                receiver_permission=permission.removeprefix("android.permission."),
                initial_result=initial.to_proto(),
                listener=listener,
            )

        if not wait:
            await send(self._service, None)
            return initial
        what = f"the broadcast of {given.action or given.component}"
        outcome = await self._connection.operate(what, "activity", ActivityManagerProxy, send)
        return BroadcastResult.from_proto(outcome.result)

    @asynccontextmanager
    async def observe_switches(
        self, observer: UserSwitchObserver, *, name: str | None = None
    ) -> AsyncIterator[None]:
        """Observes for the length of the block. Logs know the observer by `name`, or its class."""
        async with self._connection.subscribe(
            name or type(observer).__name__,
            lambda binder, unique, token: ObserverSubscription(binder, unique, observer, token),
        ):
            yield

    @asynccontextmanager
    async def receive(
        self,
        actions: Iterable[str],
        receiver: Receiver,
        *,
        priority: int = 0,
        user: int = USER_ALL,
        name: str | None = None,
    ) -> AsyncIterator[None]:
        """Receives for the length of the block, one broadcast at a time.

        Returning from `receiver` finishes the delivery, and an error in it ends the block.
        """
        wanted = [actions] if isinstance(actions, str) else list(actions)
        for action in _SHORT_ACTIONS.intersection(wanted):
            raise IllegalArgumentError(
                f"{action!r} is not how the system names it; use systemserver.Action.{action}"
            )
        async with self._connection.subscribe(
            name or str(getattr(receiver, "__name__", type(receiver).__name__)),
            lambda binder, unique, token: ReceiverSubscription(
                binder, unique, wanted, receiver, priority=priority, user_id=user, token=token
            ),
        ):
            yield

    async def _operate(self, what: str, begin: _Begin, wait: bool) -> None:
        if wait:
            await self._connection.operate(what, "activity", ActivityManagerProxy, begin)
        else:
            await begin(self._service, None)
