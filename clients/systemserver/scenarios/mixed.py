"""`mixed`: concurrent clients, with slow and dying observers and receivers, picked by the seed."""

import itertools
from collections.abc import Awaitable, Callable, Sequence
from contextlib import AbstractAsyncContextManager, AsyncExitStack, suppress

import anyio
from anyio.abc import TaskGroup, TaskStatus

from systemserver.device.device import Device
from systemserver.device.storage import Area
from systemserver.device.users import User
from systemserver.scenarios.workload import Operation, make_workload
from systemserver_binder import errors
from systemserver_services.api import Broadcast, UserSwitchObserver, UserType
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
        # For each user's serial and area, what its file may hold. None stands for no file.
        self._possible_contents: dict[tuple[int, Area], set[bytes | None]] = {}
        self._refused_names: set[str] = set()
        self._numbers = itertools.count(1)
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
        await self._check_what_clients_were_told()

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
                await self._create(UserType.SECONDARY)
            case "create-guest":
                await self._create(UserType.GUEST)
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
                await self._write(operation, "de")
            case "write-ce":
                await self._write(operation, "ce")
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

    async def _create(self, user_type: str) -> None:
        name = f"Somebody {next(self._numbers)}"
        try:
            await self._device.users.create(name, type=user_type)
        except (errors.ServiceSpecificError, errors.DiskError):
            self._refused_names.add(name)

    async def _write(self, operation: Operation, area: Area) -> None:
        async with self._write_lock:
            user = await self._pick(operation)
            content = f"write {next(self._numbers)}".encode()
            self._possible_contents.setdefault((user.serial, area), {None}).add(content)
            await self._device.storage.write(user.id, FILE_NAME, content, area=area)
            self._possible_contents[user.serial, area] = {content}

    async def _listen(self, operation: Operation, task_status: TaskStatus[None]) -> None:
        async with self._device.new_client() as client:
            subscription = _subscribe(client, operation)
            async with AsyncExitStack() as stack:
                with suppress(*FAIR_ERRORS):
                    await stack.enter_async_context(subscription)
                task_status.started()
                await anyio.sleep_forever()

    async def _check_what_clients_were_told(self) -> None:
        """The checker covers the users that must exist or be gone, and the lifecycle calls."""
        for user in await self._device.users.list():
            assert user.name not in self._refused_names, f"{user.name} was refused, and exists"
            await self._check_file(user, "de")
            if (user.serial, "ce") in self._possible_contents:
                await self._device.activity.start_user(user.id)
                await self._check_file(user, "ce")

    async def _check_file(self, user: User, area: Area) -> None:
        try:
            content = await self._device.storage.read(user.id, FILE_NAME, area=area)
        except errors.IllegalArgumentError:
            content = None
        possible = self._possible_contents.get((user.serial, area), {None})
        assert content in possible, f"user {user.id}'s {area} file holds {content!r}"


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
