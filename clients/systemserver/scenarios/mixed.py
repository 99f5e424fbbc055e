"""`mixed`: concurrent clients, with slow and dying observers and receivers, picked by the seed."""

from collections.abc import Awaitable, Callable, Sequence
from contextlib import AbstractAsyncContextManager, AsyncExitStack, suppress

import anyio
from anyio.abc import TaskGroup, TaskStatus

from systemserver.device.device import Device
from systemserver.device.users import User
from systemserver.scenarios.workload import Operation, make_workload
from systemserver_binder import errors
from systemserver_services.api import Broadcast, UserSwitchObserver
from systemserver_services.api.intents import PROTECTED_ACTIONS

PING = "systemserver.mixed.PING"
FILE_NAME = "diary"
SLOW_CALLBACKS = 3
# With other clients and faults about, each of these is a fair answer. A handler's bug is not.
FAIR_ERRORS = (
    errors.DeadObjectError,
    errors.DiskError,
    errors.IllegalArgumentError,
    errors.IllegalStateError,
    errors.InjectedFaultError,
    errors.OperationCancelledError,
    errors.ServiceSpecificError,
)


async def mixed(device: Device) -> None:
    await Player(device, make_workload(device.seed)).play()


class Player:
    def __init__(self, device: Device, operations: Sequence[Operation]) -> None:
        self._device = device
        self._operations = operations
        # For each user's serial, what its file may hold. None stands for no file.
        self._possible_contents: dict[int, set[bytes | None]] = {}
        self._writes = 0
        self._write_lock = anyio.Lock()

    async def play(self) -> None:
        async with anyio.create_task_group() as listeners:
            async with anyio.create_task_group() as clients:
                for client in sorted({operation.client for operation in self._operations}):
                    clients.start_soon(self._play_client, client, listeners)
            listeners.cancel_scope.cancel()
        with suppress(errors.TimedOutError):
            await self._device.wait_until_idle(self._device.config.timeouts.report)
        await self._device.faults.clear()
        await self._device.wait_until_idle()
        await self._check_files()
        await self._check_that_a_switch_works()

    async def _play_client(self, client: int, listeners: TaskGroup) -> None:
        for operation in self._operations:
            if operation.client != client:
                continue
            await anyio.sleep(operation.pause_s)
            if operation.do in ("observe", "receive"):
                await listeners.start(self._listen, operation)
                continue
            with suppress(*FAIR_ERRORS):
                await self._perform(operation)

    async def _perform(self, operation: Operation) -> None:
        device, wait = self._device, not operation.hurry
        match operation.do:
            case "create":
                await device.users.create("Somebody")
            case "create-guest":
                await device.users.create_guest()
            case "remove":
                await device.users.remove((await self._pick(operation)).id, wait=wait)
            case "switch":
                await device.activity.switch_user((await self._pick(operation)).id, wait=wait)
            case "start":
                await device.activity.start_user((await self._pick(operation)).id, wait=wait)
            case "stop":
                await device.activity.stop_user((await self._pick(operation)).id, wait=wait)
            case "broadcast" | "ordered-broadcast":
                await device.activity.broadcast(
                    PING, ordered=operation.do != "broadcast", wait=wait
                )
            case "write":
                await self._write(operation)
            case "lock-screen":
                await device.screen.lock()
            case "reboot":
                # The faults that are in force may keep it from finishing for a long while.
                with suppress(errors.TimedOutError):
                    await device.reboot()
            case unknown:
                raise ValueError(f"a workload has no operation {unknown!r}")

    async def _pick(self, operation: Operation) -> User:
        users = await self._device.users.list()
        return users[-1 - operation.user % len(users)]

    async def _write(self, operation: Operation) -> None:
        async with self._write_lock:
            user = await self._pick(operation)
            self._writes += 1
            content = f"write {self._writes}".encode()
            self._possible_contents.setdefault(user.serial, {None}).add(content)
            await self._device.storage.write(user.id, FILE_NAME, content, area="de")
            self._possible_contents[user.serial] = {content}

    async def _listen(self, operation: Operation, task_status: TaskStatus[None]) -> None:
        async with self._device.new_client() as client:
            subscription = _subscribe(client, operation)
            async with AsyncExitStack() as stack:
                with suppress(*FAIR_ERRORS):
                    await stack.enter_async_context(subscription)
                task_status.started()
                await anyio.sleep_forever()

    async def _check_files(self) -> None:
        for user in await self._device.users.list():
            try:
                content = await self._device.storage.read(user.id, FILE_NAME, area="de")
            except errors.IllegalArgumentError:
                content = None
            possible = self._possible_contents.get(user.serial, {None})
            assert content in possible, f"user {user.id}'s file holds {content!r}, not {possible}"

    async def _check_that_a_switch_works(self) -> None:
        activity = self._device.activity
        current = await activity.current_user()
        others = [user.id for user in await self._device.users.list() if user.id != current]
        if others:
            await activity.switch_user(others[0])
            assert await activity.current_user() == others[0], "a switch did not take effect"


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
