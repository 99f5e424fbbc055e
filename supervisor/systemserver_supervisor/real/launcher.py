"""Starting and ending a device's supervisor from outside. It imports little, to be quick."""

import os
import signal
import subprocess
import sys
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress

import anyio
import msgspec

from systemserver_binder.errors import DeviceError
from systemserver_supervisor.real.directory import LOCK_POLL_S, DeviceDirectory

SHUTDOWN_TIMEOUT_S = 10.0
BOOTED = "booted"

Companions = dict[str, list[str]]


class Order(msgspec.Struct, frozen=True):
    """The one line on the supervisor's stdin. It answers in JSON: `BOOTED`, or an error."""

    directory: str
    config: dict[str, object]
    # Fault rules that are in force from the first moment of the boot.
    faults: list[str]
    # The device ends when its stdin does, which is when its owner has.
    is_owned: bool
    # Nobody else will be there to delete the directory if the owner is killed.
    is_throwaway: bool
    # The descriptor of the device's lock, which the supervisor has inherited.
    lock: int
    # The arguments for Python that start each companion.
    companions: dict[str, list[str]]


async def start_detached(
    directory: DeviceDirectory, config: msgspec.Struct, companions: Companions | None = None
) -> None:
    """Returns once the device has booted, and leaves it running."""
    supervisor = _spawn(directory, config, (), companions, is_owned=False, is_throwaway=False)
    try:
        await _await_boot(supervisor, directory)
    except BaseException:
        await _end(supervisor, directory)
        raise
    finally:
        _close_pipes(supervisor)
    # It is meant to outlive us, which Popen would otherwise warn of.
    supervisor.returncode = 0


@asynccontextmanager
async def run_owned(
    directory: DeviceDirectory,
    config: msgspec.Struct,
    faults: Sequence[str] = (),
    companions: Companions | None = None,
    *,
    is_throwaway: bool = False,
) -> AsyncIterator[subprocess.Popen[bytes]]:
    """A booted device that ends with the block, or with this process however that ends."""
    supervisor = _spawn(
        directory, config, faults, companions, is_owned=True, is_throwaway=is_throwaway
    )
    try:
        await _await_boot(supervisor, directory)
        yield supervisor
    finally:
        await _end(supervisor, directory)
        _close_pipes(supervisor)


async def wait_for_end(supervisor: subprocess.Popen[bytes], directory: DeviceDirectory) -> None:
    """Returns when someone else has shut an owned device down."""
    assert supervisor.stdout is not None
    await anyio.wait_readable(supervisor.stdout)
    await _end(supervisor, directory)
    if supervisor.returncode:
        raise DeviceError(
            f"the supervisor died (status {supervisor.returncode}); see {directory.log}"
        )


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


def _spawn(
    directory: DeviceDirectory,
    config: msgspec.Struct,
    faults: Sequence[str],
    companions: Companions | None,
    *,
    is_owned: bool,
    is_throwaway: bool,
) -> subprocess.Popen[bytes]:
    try:
        lock = directory.claim()
    except OSError as error:
        raise DeviceError(f"cannot keep a device in {directory.path}: {error.strerror}") from error
    try:
        with directory.log.open("wb") as log:
            supervisor = subprocess.Popen(
                # -P: a file in the working directory must not stand in for one of our imports.
                [sys.executable, "-P", "-m", "systemserver_supervisor.real"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                bufsize=0,
                pass_fds=[lock],
                start_new_session=True,
            )
    finally:
        os.close(lock)
    order = Order(
        str(directory.path),
        msgspec.to_builtins(config),
        list(faults),
        is_owned,
        is_throwaway,
        lock,
        companions or {},
    )
    assert supervisor.stdin is not None
    supervisor.stdin.write(msgspec.json.encode(order) + b"\n")
    return supervisor


async def _await_boot(supervisor: subprocess.Popen[bytes], directory: DeviceDirectory) -> None:
    """The supervisor bounds this wait with the `boot` timeout."""
    assert supervisor.stdout is not None
    await anyio.wait_readable(supervisor.stdout)
    line = supervisor.stdout.readline()
    answer = msgspec.json.decode(line) if line else ""
    if answer != BOOTED:
        raise DeviceError(f"the boot failed: {answer or f'see {directory.log}'}")


async def _end(supervisor: subprocess.Popen[bytes], directory: DeviceDirectory) -> None:
    for request in (signal.SIGTERM, signal.SIGKILL):
        supervisor.send_signal(request)
        with anyio.move_on_after(SHUTDOWN_TIMEOUT_S, shield=True):
            while supervisor.poll() is None:
                await anyio.sleep(LOCK_POLL_S)
            # After a clean end the lock is free, or already another device's.
            if supervisor.returncode:
                await wait_until_gone(directory)
            return


def _close_pipes(supervisor: subprocess.Popen[bytes]) -> None:
    for pipe in (supervisor.stdin, supervisor.stdout):
        assert pipe is not None
        pipe.close()
