"""Runs a workload's operations, each client's beside the others'."""

from collections.abc import Sequence
from contextlib import AbstractAsyncContextManager, AsyncExitStack, suppress

import anyio
from anyio.abc import TaskGroup, TaskStatus

from systemserver.device.device import Device
from systemserver.scenarios.mixed.expectations import Census, Expectations
from systemserver.scenarios.mixed.listeners import subscribe
from systemserver.scenarios.mixed.moves.apps import AppMoves
from systemserver.scenarios.mixed.moves.credentials import CredentialMoves
from systemserver.scenarios.mixed.moves.jobs import JobMoves
from systemserver.scenarios.mixed.moves.lifecycle import VISIT_S, LifecycleMoves
from systemserver.scenarios.mixed.moves.notifications import NotificationMoves
from systemserver.scenarios.mixed.moves.policy import PolicyMoves
from systemserver.scenarios.mixed.moves.screen import ScreenMoves
from systemserver.scenarios.mixed.moves.settings import SettingsMoves
from systemserver.scenarios.mixed.moves.users import UserMoves
from systemserver.scenarios.mixed.operation import Operation
from systemserver.scenarios.mixed.workload import make_workload
from systemserver_binder import errors
from systemserver_services.api import VisibilityListener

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
            UserMoves(device, self._expectations),
            LifecycleMoves(device, self._expectations),
            CredentialMoves(device, self._expectations),
            ScreenMoves(device, self._expectations),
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
                    await self._make_move(operation)

    async def _make_move(self, operation: Operation) -> None:
        name = operation.do.replace("-", "_")
        owner = next(moves for moves in self._moves if hasattr(moves, name))
        await getattr(owner, name)(operation)

    async def _let_things_settle(self) -> None:
        device, kinds = self._device, {operation.do for operation in self._operations}
        with suppress(errors.TimedOutError):
            await device.wait_until_idle(timeout_s=device.config.timeouts.report)
        await device.faults.clear()
        await device.wait_until_idle()
        await self._job_moves.cancel_timers()
        # No timer may stop a user while its files are being looked at.
        if "auto-lock" in kinds:
            await device.users.set_private_space_auto_lock("restart")
        if kinds & {"visit", "auto-lock"}:
            await anyio.sleep(2 * VISIT_S)
            await device.wait_until_idle()

    async def _listen(self, operation: Operation, task_status: TaskStatus[None]) -> None:
        async with self._device.new_client() as client:
            await _stay_subscribed(subscribe(client, operation), task_status)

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
