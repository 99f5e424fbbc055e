"""Links in memory. Frames keep their order, and take a seeded time to arrive."""

from collections import deque
from collections.abc import Callable
from contextvars import Context
from typing import Any

from systemserver_binder.platform import Doors, Pipe, PipeReader
from systemserver_supervisor.sim.loop import SimLoop

LATENCY_MIN_S = 50e-6
LATENCY_MEAN_EXTRA_S = 200e-6
# Now and then a process is not scheduled, or collects its garbage.
STALL_CHANCE = 0.005
STALL_RANGE_S = (0.002, 0.1)
# A killed process may not have handed its last frames to the kernel yet.
LOSS_AT_DEATH_CHANCE = 0.3


class Killed(BaseException):
    """Unwinds the code of a process that has died. Nothing that it does from here has effect."""


class Wires:
    """What all the processes of one simulation share."""

    def __init__(self, loop: SimLoop) -> None:
        self.loop = loop
        self.chance = loop.random_stream("links")
        self.listeners: dict[str, tuple[SimNetwork, Doors]] = {}

    def latency_s(self) -> float:
        if self.chance.random() < STALL_CHANCE:
            return self.chance.uniform(*STALL_RANGE_S)
        return LATENCY_MIN_S + self.chance.expovariate(1 / LATENCY_MEAN_EXTRA_S)


class SimNetwork:
    """One process's end of things."""

    def __init__(
        self, wires: Wires, context: Context, on_error: Callable[[Exception], None]
    ) -> None:
        self.wires = wires
        self.is_cut = False
        self.ends: dict[_End, None] = {}
        self._context = context
        self._on_error = on_error

    def dial(self, address: str, reader: PipeReader) -> Pipe:
        near = _End(self, reader)
        listener = None if self.is_cut else self.wires.listeners.get(address)
        if listener is None:
            near.arrive(None)
            return near
        network, doors = listener
        far = _End(network, None, doors)
        near.peer, far.peer = far, near
        return near

    async def listen(self, address: str, doors: Doors) -> None:
        if not self.is_cut:
            self.wires.listeners[address] = (self, doors)

    def cut(self) -> None:
        self.is_cut = True
        wires = self.wires
        wires.listeners = {at: who for at, who in wires.listeners.items() if who[0] is not self}
        for end in list(self.ends):
            if (
                end.peer is not None
                and end.peer.inbox
                and wires.chance.random() < LOSS_AT_DEATH_CHANCE
            ):
                for _ in range(wires.chance.randint(1, len(end.peer.inbox))):
                    end.peer.inbox.pop()
            end.close()

    def call_at(self, when: float, callback: Callable[[], Any]) -> None:
        """Runs it as this process's code, and so not while that is paused."""
        self.wires.loop.call_at(when, self._run, callback, context=self._context)

    def _run(self, callback: Callable[[], Any]) -> None:
        if not self.is_cut:
            try:
                callback()
            except Killed:
                return
            except Exception as error:
                self._on_error(error)


class _End:
    def __init__(
        self, network: SimNetwork, reader: PipeReader | None, doors: Doors | None = None
    ) -> None:
        self.peer: _End | None = None
        # Frames on their way here, with their times of arrival. None is the end of the stream.
        self.inbox: deque[tuple[float, bytes | None]] = deque()
        self._network = network
        self._reader = reader
        self._doors = doors
        self._is_closed = False
        self._has_timer = False
        network.ends[self] = None

    def send(self, frame: bytes) -> None:
        if not self._is_closed and self.peer is not None:
            self.peer.arrive(frame)

    def close(self) -> None:
        if not self._is_closed:
            self._is_closed = True
            del self._network.ends[self]
            if self.peer is not None:
                self.peer.arrive(None)

    def arrive(self, frame: bytes | None) -> None:
        if self._is_closed:
            return
        wires = self._network.wires
        self.inbox.append((wires.loop.time() + wires.latency_s(), frame))
        self._arm()

    def _arm(self) -> None:
        if self.inbox and not self._has_timer:
            self._has_timer = True
            self._network.call_at(self.inbox[0][0], self._deliver)

    def _deliver(self) -> None:
        self._has_timer = False
        if self._is_closed or not self.inbox:
            return
        _, frame = self.inbox.popleft()
        self._arm()
        if self._reader is None:
            assert self._doors is not None
            self._reader = self._doors.accept(self)
        if frame is None:
            self.close()
            self._reader.on_close()
        else:
            self._reader.on_frame(frame)
