"""Starting and ending a device's supervisor from outside. It imports little, to be quick."""

import os
import select
import signal
from collections.abc import AsyncIterator, Sequence
from contextlib import ExitStack, asynccontextmanager, suppress

import anyio
import msgspec

from systemserver_binder.errors import DeviceError
from systemserver_supervisor.real.directory import LOCK_POLL_S, DeviceDirectory
from systemserver_supervisor.real.nursery import Nursery, find_nursery

SHUTDOWN_TIMEOUT_S = 10.0
# A supervisor answers in lines of JSON: its pid, then `BOOTED` or an error, and at last `ENDED`.
BOOTED = "booted"
ENDED = "ended"

Companions = dict[str, list[str]]


class Order(msgspec.Struct, frozen=True):
    """The one line on the owner's pipe."""

    directory: str
    config: dict[str, object]
    # Fault rules that are in force from the first moment of the boot.
    faults: list[str] = []
    # The arguments for Python that start each companion.
    companions: Companions = {}
    # The device ends when the pipe does, which is when its owner has.
    is_owned: bool = False
    # Nobody else will be there to delete the directory if the owner is killed.
    is_throwaway: bool = False
    # As the system's bytes, since neither need be valid text.
    environment: list[tuple[bytes, bytes]] = msgspec.field(
        default_factory=lambda: list(os.environb.items())
    )
    working_directory: bytes = msgspec.field(default_factory=os.getcwdb)


class Launched:
    """A supervisor, which need not be our child. Its pipe's end tells of its own."""

    def __init__(self, directory: DeviceDirectory, nursery: Nursery) -> None:
        self._directory = directory
        self._answers: list[str | int] = []
        self._unfinished = b""
        self._has_ended = False
        try:
            lock = directory.claim()
        except OSError as error:
            reason = error.strerror
            raise DeviceError(f"cannot keep a device in {directory.path}: {reason}") from error
        orders, self._order_pipe = os.pipe()
        self._answer_pipe, answers = os.pipe()
        with ExitStack() as theirs:
            for descriptor in (orders, answers, lock):
                theirs.callback(os.close, descriptor)
            log = theirs.enter_context(directory.log.open("wb"))
            # If it has died, the end of the answers' pipe says so.
            with suppress(BrokenPipeError, ConnectionResetError):
                nursery.order([orders, answers, lock, log.fileno()])

    async def boot(self, order: Order) -> None:
        """The supervisor bounds this wait with the `boot` timeout."""
        await self._await_answers(1)
        if not self._answers:
            raise DeviceError(
                "the boot failed: Python could not start a supervisor; see its stderr"
            )
        with suppress(BrokenPipeError), open(self._order_pipe, "wb", closefd=False) as pipe:
            pipe.write(msgspec.json.encode(order) + b"\n")
        await self._await_answers(2)
        answer = self._answers[1] if len(self._answers) > 1 else f"see {self._directory.log}"
        if answer != BOOTED:
            raise DeviceError(f"the boot failed: {answer}")

    async def wait_for_end(self) -> None:
        """Returns when someone else has shut the device down."""
        await self._await_answers(None)
        await self.end()
        if ENDED not in self._answers:
            raise DeviceError(f"the supervisor died; see {self._directory.log}")

    async def end(self) -> None:
        for request in (signal.SIGTERM, signal.SIGKILL):
            with anyio.move_on_after(SHUTDOWN_TIMEOUT_S, shield=True):
                await self._await_answers(1)
                self._signal(request)
                await self._await_answers(None)
                # After a clean end the lock is free, or already another device's.
                if ENDED not in self._answers:
                    await wait_until_gone(self._directory)
                return

    def close(self) -> None:
        os.close(self._order_pipe)
        os.close(self._answer_pipe)

    def _signal(self, request: signal.Signals) -> None:
        """Not once its pipe has ended, because its pid may be a stranger's by then."""
        while not self._has_ended and _is_readable(self._answer_pipe):
            self._read()
        if not self._has_ended:
            with suppress(ProcessLookupError):
                os.kill(int(self._answers[0]), request)

    async def _await_answers(self, count: int | None) -> None:
        while not self._has_ended and (count is None or len(self._answers) < count):
            await anyio.wait_readable(self._answer_pipe)
            self._read()

    def _read(self) -> None:
        received = os.read(self._answer_pipe, 65536)
        self._has_ended = not received
        *lines, self._unfinished = (self._unfinished + received).split(b"\n")
        self._answers += map(msgspec.json.decode, lines)


async def start_detached(
    directory: DeviceDirectory,
    config: msgspec.Struct,
    companions: Companions | None = None,
    nursery: Nursery | None = None,
) -> None:
    """Returns once the device has booted, and leaves it running."""
    order = Order(str(directory.path), msgspec.to_builtins(config), [], companions or {})
    nursery = nursery or Nursery()
    with ExitStack() as stack:
        stack.callback(nursery.close)
        supervisor = Launched(directory, nursery)
        stack.callback(supervisor.close)
        try:
            await supervisor.boot(order)
        except BaseException:
            await supervisor.end()
            raise
    # It is meant to outlive us, which Popen would otherwise warn of.
    nursery.process.returncode = 0


@asynccontextmanager
async def run_owned(
    directory: DeviceDirectory,
    config: msgspec.Struct,
    faults: Sequence[str] = (),
    companions: Companions | None = None,
    *,
    is_throwaway: bool = False,
    nursery: Nursery | None = None,
) -> AsyncIterator[Launched]:
    """A booted device that ends with the block, or with this process however that ends."""
    order = Order(
        str(directory.path),
        msgspec.to_builtins(config),
        list(faults),
        companions or {},
        is_owned=True,
        is_throwaway=is_throwaway,
    )
    nursery = nursery or find_nursery()
    with ExitStack() as stack:
        if not nursery.is_reusable:
            stack.callback(nursery.dismiss)
        supervisor = Launched(directory, nursery)
        stack.callback(supervisor.close)
        try:
            await supervisor.boot(order)
            yield supervisor
        finally:
            await supervisor.end()


async def shut_down(directory: DeviceDirectory) -> None:
    """Returns when every process of the device is gone."""
    pid = directory.running().pid
    for request in (signal.SIGTERM, signal.SIGKILL):
        with suppress(ProcessLookupError):
            os.kill(pid, request)
        with anyio.move_on_after(SHUTDOWN_TIMEOUT_S):
            await wait_until_gone(directory)
            return
    raise DeviceError(f"a process of the device in {directory.path} will not end")


async def wait_until_gone(directory: DeviceDirectory) -> None:
    while directory.is_locked():
        await anyio.sleep(LOCK_POLL_S)


def _is_readable(descriptor: int) -> bool:
    poller = select.poll()
    poller.register(descriptor, select.POLLIN)
    return bool(poller.poll(0))
