"""Actions on their way.

They run apart from their requests. A browser opens only six connections to a server, and with those
waiting for a paused service, none would be left to resume it.
"""

import itertools
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from anyio.abc import TaskGroup

from systemserver.console.actions import Action
from systemserver.device.device import Device
from systemserver_binder.errors import SystemServerError

# Of each kind, so that stuck switches leave room for a resume.
PENDING_MAX = 16
FINISHED_KEPT = 64


class TooManyErrandsError(SystemServerError):
    pass


@dataclass
class Errand:
    id: int
    action: str
    done: bool = False
    error: str = ""


class Errands:
    def __init__(self, device: Device, tasks: TaskGroup, on_change: Callable[[], None]) -> None:
        self._device = device
        self._tasks = tasks
        self._on_change = on_change
        self._ids = itertools.count(1)
        self._pending: list[Errand] = []
        self._finished: deque[Errand] = deque(maxlen=FINISHED_KEPT)

    def recent(self) -> list[Errand]:
        return [*self._finished, *self._pending]

    def start(self, action: Action) -> Errand:
        kind = type(action).__name__
        if sum(errand.action == kind for errand in self._pending) >= PENDING_MAX:
            raise TooManyErrandsError(f"{PENDING_MAX} of {kind} are still waiting for the device")
        errand = Errand(next(self._ids), kind)
        self._pending.append(errand)
        self._tasks.start_soon(self._run, errand, action)
        self._on_change()
        return errand

    async def _run(self, errand: Errand, action: Action) -> None:
        try:
            await action.run(self._device)
        except SystemServerError as error:
            errand.error = str(error) or type(error).__name__
        errand.done = True
        self._pending.remove(errand)
        self._finished.append(errand)
        self._on_change()
