"""A process's tasks, and a list of what they are doing.

The list tells `wait` when a device is idle and, when it is not, who waits for whom.
"""

from collections.abc import Awaitable, Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar, Token
from typing import Self

import anyio
from anyio.abc import TaskGroup

from systemserver_binder.conditions import Conditions
from systemserver_binder.platform import Clock
from systemserver_protos import process_pb2

current_item: ContextVar["WorkItem | None"] = ContextVar("current_item", default=None)
# The events of the two-way calls that wait for this task, outermost first.
waiting_calls: ContextVar[tuple[str, ...]] = ContextVar("waiting_calls", default=())
# True while a timer is armed that is there only to end a hang, or that comes round for ever.
is_arming_backstop: ContextVar[bool] = ContextVar("is_arming_backstop", default=False)


@contextmanager
def backstop(timeout_s: float) -> Iterator[anyio.CancelScope]:
    """`move_on_after`, for a timer that a simulation does not take for a sign of progress."""
    scope = anyio.move_on_after(timeout_s)
    with ExitStack() as stack:
        reset = is_arming_backstop.set(True)
        armed = stack.enter_context(scope)
        is_arming_backstop.reset(reset)
        yield armed


class WorkItem:
    """Counts as work from its making until `end`, or until the `with` block around it ends."""

    __slots__ = ("_reset", "_work", "began_ns", "description", "is_handler", "waiting_for")
    _reset: Token["WorkItem | None"]

    def __init__(self, work: "Work", description: str, began_ns: int) -> None:
        self._work = work
        self.description = description
        self.began_ns = began_ns
        self.waiting_for = ""
        self.is_handler = False

    def restart(self, description: str) -> None:
        """The same task has turned to something new."""
        self.description = description
        self.began_ns = self._work.clock.uptime_ns()

    def end(self) -> None:
        self._work.end(self)

    def __enter__(self) -> Self:
        self._reset = current_item.set(self)
        return self

    def __exit__(self, *error: object) -> None:
        current_item.reset(self._reset)
        self.end()


class Work:
    """Owns the process's tasks. An error that escapes one ends the process."""

    def __init__(self, tasks: TaskGroup, clock: Clock) -> None:
        self._tasks = tasks
        self.clock = clock
        self._items: dict[WorkItem, None] = {}
        self._idle = Conditions()
        self.begun = 0

    def begin(self, description: str) -> WorkItem:
        item = WorkItem(self, description, self.clock.uptime_ns())
        self._items[item] = None
        self.begun += 1
        return item

    def end(self, item: WorkItem) -> None:
        self._items.pop(item, None)
        if not self._items:
            self._idle.notify()

    def start(self, description: str, task: Callable[[], Awaitable[None]]) -> WorkItem:
        """Starts a task. The process is not idle until it ends."""
        item = self.begin(description)

        async def run() -> None:
            with item:
                await task()

        self.start_background(run)
        return item

    def start_background(self, task: Callable[[], Awaitable[None]]) -> None:
        """Starts a task that does not keep the process from being idle, such as a timer."""
        self._tasks.start_soon(_run_detached, task)

    async def wait_until_idle(self) -> None:
        await self._idle.wait_for(lambda: not self._items)

    def report(self) -> process_pb2.WorkReport:
        now_ns = self.clock.uptime_ns()
        items = [
            process_pb2.WorkItem(
                description=item.description,
                age_s=(now_ns - item.began_ns) / 1e9,
                waiting_for=item.waiting_for,
                is_handler=item.is_handler,
            )
            for item in self._items
        ]
        return process_pb2.WorkReport(items=items, begun=self.begun)


async def _run_detached(task: Callable[[], Awaitable[None]]) -> None:
    # Nobody waits for a new task, whoever was waiting for the one that started it.
    waiting_calls.set(())
    current_item.set(None)
    await task()


class waiting_for:  # noqa: N801
    """Says, for the length of a block, what the present task's work is blocked in.

    A class, because every call enters one, and a generator costs three times as much.
    """

    __slots__ = ("_item", "_what")

    def __init__(self, what: str) -> None:
        self._what = what
        self._item = current_item.get()

    def __enter__(self) -> None:
        if self._item is not None:
            self._item.waiting_for = self._what

    def __exit__(self, *error: object) -> None:
        if self._item is not None:
            self._item.waiting_for = ""
