"""The observers and receivers of a workload, which are slow or die."""

from collections.abc import Awaitable, Callable
from contextlib import AbstractAsyncContextManager

import anyio

from systemserver.device.device import Device
from systemserver.scenarios.mixed.operation import Operation
from systemserver.scenarios.sample_apps import PING
from systemserver_services.api import Broadcast, UserSwitchObserver
from systemserver_services.api.intents import PROTECTED_ACTIONS

SLOW_CALLBACKS = 3


def subscribe(client: Device, operation: Operation) -> AbstractAsyncContextManager[None]:
    """An observer for `observe`, and a receiver for `receive`."""
    timeouts, callbacks = client.config.timeouts, 0

    async def react(allowed_s: float) -> None:
        nonlocal callbacks
        callbacks += 1
        if callbacks == operation.dies_at_callback:
            client.disconnect()
        # Only the first few are slow, which keeps a run short.
        await anyio.sleep(operation.slowness * allowed_s if callbacks <= SLOW_CALLBACKS else 0)

    async def receiver(broadcast: Broadcast) -> None:
        broadcast.result.code += 1
        await react(timeouts.broadcast_background)

    if operation.do == "observe":
        return client.activity.observe_switches(_Observer(lambda: react(timeouts.user_switch)))
    actions = [PING, *sorted(PROTECTED_ACTIONS)]
    return client.activity.receive(actions, receiver, priority=operation.client)


class _Observer(UserSwitchObserver):
    def __init__(self, react: Callable[[], Awaitable[None]]) -> None:
        self._react = react

    async def on_before_user_switching(self, user_id: int) -> None:
        await self._react()

    async def on_user_switching(self, user_id: int) -> None:
        await self._react()
