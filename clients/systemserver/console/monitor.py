"""Keeps the page's state fresh: it follows the trace, and asks again when something happened."""

from collections.abc import Callable, Iterator
from contextlib import aclosing
from typing import cast

import anyio

from systemserver.console import questions
from systemserver.console.questions import Question
from systemserver.console.trace_window import TraceWindow
from systemserver.device.device import Device, ProcessInfo
from systemserver.tracing.events import Event
from systemserver_binder.conditions import Conditions
from systemserver_binder.errors import SystemServerError

ANSWER_TIMEOUT_S = 1.5
# However busy the device is, a question is not repeated sooner.
QUESTION_GAP_S = 0.2
EVENTS_PER_TURN = 500


class Part:
    """The last answer to one question.

    It is asked once at a time, so none pile up at a paused service, and a late answer still counts.
    """

    def __init__(self, device: Device, question: Question, on_change: Callable[[], None]) -> None:
        self.owner = question.owner
        self.value: object = None
        # Why there is no fresh answer.
        self.trouble = ""
        self._device = device
        self._question = question
        self._on_change = on_change
        self._is_stale = anyio.Event()

    def refresh(self) -> None:
        self._is_stale.set()

    async def run(self) -> None:
        while True:
            await self._is_stale.wait()
            self._is_stale = anyio.Event()
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(self._notice_silence)
                try:
                    self._set(await self._question.ask(self._device), "")
                except SystemServerError as error:
                    self._set(None, str(error))
                tasks.cancel_scope.cancel()
            await anyio.sleep(QUESTION_GAP_S)

    async def _notice_silence(self) -> None:
        await anyio.sleep(ANSWER_TIMEOUT_S)
        self._set(None, f"{self.owner} has not answered")

    def _set(self, value: object, trouble: str) -> None:
        if (value, trouble) != (self.value, self.trouble):
            self.value, self.trouble = value, trouble
            self._on_change()


class Monitor:
    """It looks at the device only while a page is waiting for news."""

    def __init__(self, device: Device) -> None:
        self.version = 1
        self.window = TraceWindow()
        self._device = device
        self._changed = Conditions()
        self._is_watched = anyio.Event()
        self._watchers = 0
        self._processes = Part(device, questions.PROCESSES, self.announce)
        self._faults = Part(device, questions.FAULTS, self.announce)
        self._about_the_device = {
            name: Part(device, question, self.announce)
            for name, question in questions.ABOUT_THE_DEVICE.items()
        }
        self._parts = self._about_the_device | {
            "processes": self._processes,
            "faults": self._faults,
        }

    async def run(self) -> None:
        async with (
            anyio.create_task_group() as tasks,
            aclosing(self._device.follow_trace_in_batches()) as batches,
        ):
            for part in self._parts.values():
                tasks.start_soon(part.run)
            while True:
                if not self._watchers:
                    await self._is_watched.wait()
                self._is_watched = anyio.Event()
                await self._take_in(await anext(batches))

    def announce(self) -> None:
        self.version += 1
        self._changed.notify()

    def look_again(self) -> None:
        for part in self._about_the_device.values():
            part.refresh()

    async def wait_for_news(self, seen_version: int) -> None:
        self._watchers += 1
        self._is_watched.set()
        try:
            await self._changed.wait_for(lambda: self.version != seen_version)
        finally:
            self._watchers -= 1

    def state(self) -> dict[str, object]:
        """Each part that is available, and for each of the others why it is not."""
        processes = cast(list[ProcessInfo], self._processes.value or [])
        halted = {p.name: f"{p.name} is {p.state}" for p in processes if p.state != "running"}
        troubles = {name: halted.get(p.owner, p.trouble) for name, p in self._parts.items()}
        return {
            "version": self.version,
            "characteristics": self._device.config.characteristics,
            "unavailable": {name: trouble for name, trouble in troubles.items() if trouble},
            **{name: None if troubles[name] else p.value for name, p in self._parts.items()},
        }

    async def _take_in(self, batch: Iterator[Event]) -> None:
        total_before, has_changed = self.window.total, False
        for count, event in enumerate(batch, start=1):
            has_changed |= self.window.add(event)
            if count % EVENTS_PER_TURN == 0:
                await anyio.lowlevel.checkpoint()
        self._processes.refresh()
        if self.window.total != total_before:
            self._faults.refresh()
            self.announce()
        if has_changed:
            self.look_again()
