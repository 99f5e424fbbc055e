"""`mixed`: concurrent clients, with slow and dying observers and receivers, picked by the seed."""

from collections.abc import Awaitable, Callable, Sequence
from contextlib import AbstractAsyncContextManager, AsyncExitStack, suppress

import anyio
from anyio.abc import TaskGroup, TaskStatus

from systemserver.device.device import Device
from systemserver.scenarios.app_moves import AppMoves
from systemserver.scenarios.expectations import Census, Expectations
from systemserver.scenarios.job_moves import JobMoves
from systemserver.scenarios.moves import VISIT_S, Moves
from systemserver.scenarios.notification_moves import NotificationMoves
from systemserver.scenarios.operation import Operation
from systemserver.scenarios.policy_moves import PolicyMoves
from systemserver.scenarios.sample_apps import PING
from systemserver.scenarios.settings_moves import SettingsMoves
from systemserver.scenarios.workload import make_workload
from systemserver_binder import errors
from systemserver_services.api import Broadcast, UserSwitchObserver, VisibilityListener
from systemserver_services.api.intents import PROTECTED_ACTIONS

SLOW_CALLBACKS = 3
# With other clients and faults about, each of these is a fair answer. A handler's bug is not.
FAIR_ERRORS = (
    errors.DeadObjectError,
    errors.DiskError,
    errors.IllegalArgumentError,
    errors.IllegalStateError,
    errors.InjectedFaultError,
    errors.OperationCancelledError,
    errors.SecurityError,
    errors.ServiceSpecificError,
    errors.UnsupportedOperationError,
)


async def mixed(device: Device) -> None:
    await Player(device, make_workload(device.seed, device.config)).play()


class Player:
    def __init__(self, device: Device, operations: Sequence[Operation]) -> None:
        self._device = device
        self._operations = operations
        self._expectations = Expectations(device)
        self._job_moves = JobMoves(device)
        self._moves = (
            Moves(device, self._expectations),
            AppMoves(device),
            SettingsMoves(device),
            PolicyMoves(device),
            NotificationMoves(device),
            self._job_moves,
        )

    async def play(self) -> None:
        # These listeners keep nobody waiting, so they stay until what they heard has been checked.
        async with anyio.create_task_group() as watchers:
            async with anyio.create_task_group() as listeners:
                async with anyio.create_task_group() as clients:
                    for client in sorted({operation.client for operation in self._operations}):
                        clients.start_soon(self._play_client, client, listeners, watchers)
                listeners.cancel_scope.cancel()
            await self._let_things_settle()
            await self._expectations.check_listeners()
            watchers.cancel_scope.cancel()
        await self._expectations.check_users()

    async def _play_client(self, client: int, listeners: TaskGroup, watchers: TaskGroup) -> None:
        for operation in self._operations:
            if operation.client != client:
                continue
            await anyio.sleep(operation.pause_s)
            if operation.do in ("observe", "receive"):
                await listeners.start(self._listen, operation)
            elif operation.do in ("listen", "watch"):
                await watchers.start(self._watch, operation)
            else:
                with suppress(*FAIR_ERRORS):
                    await self._make(operation)

    async def _make(self, operation: Operation) -> None:
        """An operation's `do` is the name of a move's method, with hyphens."""
        name = operation.do.replace("-", "_")
        owner = next((moves for moves in self._moves if hasattr(moves, name)), None)
        if owner is None or name.startswith("_"):
            raise ValueError(f"a workload has no operation {operation.do!r}")
        await getattr(owner, name)(operation)

    async def _let_things_settle(self) -> None:
        device, kinds = self._device, {operation.do for operation in self._operations}
        with suppress(errors.TimedOutError):
            await device.wait_until_idle(timeout_s=device.config.timeouts.report)
        await device.faults.clear()
        await device.wait_until_idle()
        await self._job_moves.quieten()
        # No timer may stop a user while its files are being looked at.
        if "auto-lock" in kinds:
            await device.users.set_private_space_auto_lock("restart")
        if kinds & {"visit", "auto-lock"}:
            await anyio.sleep(2 * VISIT_S)
            await device.wait_until_idle()

    async def _listen(self, operation: Operation, task_status: TaskStatus[None]) -> None:
        async with self._device.new_client() as client:
            await _stay_subscribed(_subscribe(client, operation), task_status)

    async def _watch(self, operation: Operation, task_status: TaskStatus[None]) -> None:
        if operation.do == "watch":
            await _stay_subscribed(self._device.displays.listen(VisibilityListener()), task_status)
        else:
            self._expectations.censuses.append(census := Census())
            await _stay_subscribed(self._device.users.listen(census), task_status)


async def _stay_subscribed(
    subscription: AbstractAsyncContextManager[None], task_status: TaskStatus[None]
) -> None:
    async with AsyncExitStack() as stack:
        with suppress(*FAIR_ERRORS):
            await stack.enter_async_context(subscription)
        task_status.started()
        await anyio.sleep_forever()


def _subscribe(client: Device, operation: Operation) -> AbstractAsyncContextManager[None]:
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
