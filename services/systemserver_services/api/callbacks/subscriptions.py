"""What observers, receivers and listeners share: a registration that outlives restarts."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from typing import ClassVar

import anyio
from anyio.abc import TaskGroup

from systemserver_binder.binder import Binder
from systemserver_binder.errors import DeadObjectError, IllegalStateError, ungrouped_errors
from systemserver_binder.link import Link
from systemserver_binder.trace import current_cause
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.rpc import Servicer

CALLBACKS_QUEUED_MAX = 4096
UNREGISTER_TIMEOUT_S = 1.0

Callback = Callable[[], Awaitable[None]]


class Subscription(Servicer, ABC):
    service: ClassVar[str]

    def __init__(self, binder: Binder, name: str, token: str = "") -> None:
        self.name = name
        self._binder = binder
        self._token = token
        self._registered: tuple[Link, BinderRef] | None = None
        self._queue, self._queued = anyio.create_memory_object_stream[tuple[Callback, str | None]](
            CALLBACKS_QUEUED_MAX
        )

    @asynccontextmanager
    async def active(self) -> AsyncIterator[None]:
        """Registers for the length of a block, which owns the callbacks and gets their errors."""
        with ungrouped_errors(), self._queue, self._queued:
            try:
                link = await self._binder.connect(self.service)
                await self._register_on(link)
                async with anyio.create_task_group() as tasks:
                    tasks.start_soon(self._run_callbacks, tasks)
                    tasks.start_soon(
                        self._binder.stay_connected, self.service, self._register_on, link
                    )
                    yield
                    tasks.cancel_scope.cancel()
            finally:
                with anyio.move_on_after(UNREGISTER_TIMEOUT_S, shield=True):
                    await self._leave()

    async def keep(self, on_registered: Callback | None = None) -> None:
        """Stays registered for the life of a service.

        `on_registered` runs after each registration, to catch up on what was missed before it.
        """

        async def register(link: Link) -> None:
            await self._register_on(link)
            if on_registered is not None:
                await on_registered()

        with self._queue, self._queued:
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(self._run_callbacks, tasks)
                await self._binder.stay_connected(self.service, register)

    @abstractmethod
    async def _register(self, link: Link, ref: BinderRef) -> None: ...

    @abstractmethod
    async def _unregister(self, link: Link) -> None: ...

    async def _run(self, callback: Callback, tasks: TaskGroup) -> None:
        """Returns when the next callback may begin."""
        await callback()

    def _enqueue(self, callback: Callback) -> None:
        try:
            self._queue.send_nowait((callback, current_cause.get()))
        except anyio.WouldBlock:
            raise IllegalStateError(f"{self.name} is {CALLBACKS_QUEUED_MAX} calls behind") from None

    async def _run_callbacks(self, tasks: TaskGroup) -> None:
        async for callback, cause in self._queued:
            current_cause.set(cause)
            await self._run(callback, tasks)

    async def _register_on(self, link: Link) -> None:
        if self._registered is None or self._registered[0] is not link:
            self._registered = (link, link.export(self))
        await self._register(link, self._registered[1])

    async def _leave(self) -> None:
        if self._registered is None:
            return
        link, ref = self._registered
        try:
            # A dead service has forgotten the registration, or soon will.
            with suppress(DeadObjectError):
                await self._unregister(link)
        finally:
            link.withdraw(ref)


class Names:
    """Keeps the names of one process's subscriptions apart."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def take(self, wanted: str) -> str:
        numbered = (f"{wanted}-{number}" for number in itertools.count(2))
        name = next(n for n in itertools.chain([wanted], numbered) if n not in self._taken)
        self._taken.add(name)
        return name

    def give_back(self, name: str) -> None:
        self._taken.remove(name)
